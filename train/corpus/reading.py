"""Reading a folder of recordings and transcripts, whatever its layout."""

import os
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from train.corpus.audio import AUDIO_SUFFIXES
from train.corpus.pairing import CREDIT_NAME, LICENCE_NAME, Pairing
from train.corpus.records import Corpus
from train.corpus.speakers import EVERYONE
from train.support.byproducts import is_byproduct
from tts_torch.errors import TTSError
from tts_torch.io.encodings import NO_HINTS, EncodingHints, UnsureEncoding, read_text

_LAYOUT_FIX = (
    "Add a metadata.csv with one `file name|text` line for each recording, or a .txt file of the same name beside each."
)


def read_corpus(
    folder: Path, speaker: str | None = None, *, must_be_named: bool = True, hints: EncodingHints = NO_HINTS
) -> Corpus:
    """Pair the recordings under `folder` with their transcripts. The audio itself is checked by `load_audio`.

    Where these name several speakers, `speaker` chooses one. Elsewhere it is checked only if it `must_be_named`.
    """
    folder = Path(folder).expanduser().absolute()
    return read_files(corpus_files(folder), folder, speaker, must_be_named, hints)


def corpus_files(folder: Path) -> list[Path]:
    if not folder.is_dir():
        problem = "is a file, not a folder" if folder.exists() else "does not exist"
        raise TTSError(f"The corpus {folder} {problem}. Set voice.corpus to a folder of recordings and transcripts.")
    return [file for file in list_files(folder) if not is_byproduct(file)]


def read_files(
    files: list[Path],
    folder: Path,
    speaker: str | None = None,
    must_be_named: bool = True,
    hints: EncodingHints = NO_HINTS,
) -> Corpus:
    """Read the corpus made of `files`, which may lie outside `folder`, as those of an installed package do."""
    pairing = pair_files(files, folder, speaker, must_be_named, hints)
    corpus = pairing.result({}, pairing.ids(()))
    check_usable(corpus, pairing, folder, _LAYOUT_FIX)
    check_speaker(pairing, folder, speaker, must_be_named)
    return with_notices(corpus, pairing, folder, hints)


def pair_files(
    files: list[Path],
    folder: Path,
    speaker: str | None,
    must_be_named: bool,
    hints: EncodingHints,
    expects_books: bool = False,
) -> Pairing:
    pairing = Pairing(files, hints, expects_books)
    if not pairing.audio.paths:
        formats = ", ".join(AUDIO_SUFFIXES)
        raise TTSError(f"The corpus {folder} has no recordings. Set voice.corpus to a folder with {formats} files.")
    pairing.pair(folder, speaker, must_be_named)
    return pairing


def check_usable(corpus: Corpus, pairing: Pairing, folder: Path, fix: str) -> None:
    if not corpus.recordings and not corpus.uncut:
        cause = pairing.unreadable[0] if pairing.unreadable else fix
        count = len(pairing.audio.paths)
        if count == 1:
            raise TTSError(f"The recording in {folder} has no usable transcript. {cause}")
        raise TTSError(f"None of the {count} recordings in {folder} has a usable transcript. {cause}")


def check_speaker(pairing: Pairing, folder: Path, speaker: str | None, must_be_named: bool) -> None:
    if speaker and speaker != EVERYONE and must_be_named and not pairing.by_speaker:
        raise TTSError(
            f"The transcripts in {folder} name no speakers, so {speaker!r} is not one. "
            "Give their table a column headed speaker, or set voice.speaker=null."
        )


def with_notices(corpus: Corpus, pairing: Pairing, folder: Path, hints: EncodingHints) -> Corpus:
    notices = [file for file in pairing.notices if file.parent == folder and file.suffix.lower() not in AUDIO_SUFFIXES]
    licence = _notice_text(notices, LICENCE_NAME, hints)
    return replace(corpus, credit=_notice_text(notices, CREDIT_NAME, hints) or licence, licence=licence)


def list_files(folder: Path) -> Iterator[Path]:
    """The files under `folder` in a fixed order, without hidden ones such as macOS's `._*`. Follows links, once."""
    seen = set()
    for parent, folders, names in os.walk(folder, followlinks=True):
        real = os.path.realpath(parent)
        if real in seen:
            folders.clear()
            continue
        seen.add(real)
        visible = (name for name in folders if not name.startswith(".") and name != "__MACOSX")
        folders[:] = sorted(visible, key=lambda name: (os.path.islink(os.path.join(parent, name)), name))
        yield from (Path(parent, name) for name in sorted(names) if not name.startswith((".", "~$")))


def _read_notice(file: Path, hints: EncodingHints) -> str:
    """It is never spoken, so doubt about one of its letters does not stop a build."""
    try:
        return read_text(file, hints)
    except UnsureEncoding as error:
        return read_text(file, replace(hints, encoding=error.likeliest))


def _notice_text(files: list[Path], name: re.Pattern[str], hints: EncodingHints) -> str:
    return "\n\n".join(_read_notice(file, hints).strip() for file in files if name.fullmatch(file.name))
