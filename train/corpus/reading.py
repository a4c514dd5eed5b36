"""Reading a folder of recordings and transcripts, whatever its layout."""

import gzip
import os
import re
import unicodedata
import zlib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from train.corpus import asterisk
from train.corpus.audio import AUDIO_SUFFIXES
from train.corpus.audio_index import AudioIndex
from train.corpus.records import NO_WORDS, Corpus, Fault, Recording
from train.corpus.speakers import EVERYONE, choose_speaker, speaker_key
from train.corpus.tables import Row, count_usable, parse_table
from train.support.byproducts import is_check_sentence
from tts_torch.errors import TTSError
from tts_torch.io.encodings import NO_HINTS, EncodingHints, UnsureEncoding, decode_text, read_text

_TABLE_NAME = re.compile(r"text|prompts|.*\.(csv|tsv|psv|tab|txt|list|data)(\.gz)?", re.IGNORECASE)
_LICENCE_NAME = re.compile(r"(copying|copyright|licen[cs]e)([.-].*)?", re.IGNORECASE)
_CREDIT_NAME = re.compile(r"(credits|authors)([.-].*)?", re.IGNORECASE)
_NOTES_NAME = re.compile("readme|notes|changes", re.IGNORECASE)
_SIDECAR_SUFFIXES = (".txt", ".lab")
# Festvox's "end colour phone" and HTK's "start end phone".
_PHONE_LABELS = re.compile(r"(^[ \t]*[\d.]+[ \t]+[\d.]+[ \t]+\S+[ \t]*(\n|\Z)){2}", re.MULTILINE)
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
    if not folder.is_dir():
        problem = "is a file, not a folder" if folder.exists() else "does not exist"
        raise TTSError(f"The corpus {folder} {problem}. Set voice.corpus to a folder of recordings and transcripts.")
    files = [file for file in list_files(folder) if not is_check_sentence(file)]
    return read_files(files, folder, speaker, must_be_named, hints)


def read_files(
    files: list[Path],
    folder: Path,
    speaker: str | None = None,
    must_be_named: bool = True,
    hints: EncodingHints = NO_HINTS,
) -> Corpus:
    """Read the corpus made of `files`, which may lie outside `folder`, as those of an installed package do."""
    audio = AudioIndex(files)
    if not audio.paths:
        formats = ", ".join(AUDIO_SUFFIXES)
        raise TTSError(f"The corpus {folder} has no recordings. Set voice.corpus to a folder with {formats} files.")
    pairing = _Pairing(audio, hints)
    notices = [file for file in files if _LICENCE_NAME.fullmatch(file.name) or _CREDIT_NAME.fullmatch(file.name)]
    sidecars = [file for file in files if file.suffix.lower() in _SIDECAR_SUFFIXES and file.stem in audio]
    pairing.read_tables(sorted({file for file in files if _TABLE_NAME.fullmatch(file.name)} - {*sidecars, *notices}))
    pairing.add_tables(choose_speaker(pairing.by_speaker, speaker, folder, must_be_named))
    pairing.add_sidecars(sidecars)
    pairing.add_orphans({*files} - {*notices, *sidecars})
    recordings, faults = pairing.result()
    if not recordings:
        cause = pairing.unreadable[0] if pairing.unreadable else _LAYOUT_FIX
        raise TTSError(f"None of the {len(audio.paths)} recordings in {folder} has a usable transcript. {cause}")
    if speaker and speaker != EVERYONE and must_be_named and not pairing.by_speaker:
        raise TTSError(
            f"The transcripts in {folder} name no speakers, so {speaker!r} is not one. "
            "Give their table a column headed speaker, or set voice.speaker=null."
        )
    notices = [file for file in notices if file.parent == folder and file.suffix.lower() not in AUDIO_SUFFIXES]
    licence = _notice_text(notices, _LICENCE_NAME, hints)
    return Corpus(recordings, faults, credit=_notice_text(notices, _CREDIT_NAME, hints) or licence, licence=licence)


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


class _Pairing:
    """Collects the texts given for each audio file. The fullest table comes first; later sources only fill gaps."""

    def __init__(self, audio: AudioIndex, hints: EncodingHints) -> None:
        self.unreadable: list[str] = []
        self.by_speaker: dict[str, set[Path]] = defaultdict(set)  # only those who have audio
        self._audio, self._hints = audio, hints
        self._texts: dict[Path, list[str]] = {}
        self._left_out: dict[Path, str] = {}
        self._without_audio: dict[str, str] = {}
        self._tables: dict[Path, list[Row]] = {}
        self._sidecars: set[Path] = set()
        self._speakers: dict[Path, set[str]] = defaultdict(set)  # the keys of those that are named for each file
        self._chosen: str | None = None

    def read_tables(self, files: list[Path]) -> None:
        for file in files:
            try:
                if rows := self._read_rows(file):
                    self._tables[file] = rows
            except TTSError as error:
                self.unreadable.append(str(error))
        spellings: dict[str, str] = {}
        for file, rows in self._tables.items():
            for row in rows:
                for path in self._find(row, file) if row.speaker else ():
                    self._speakers[path].add(key := speaker_key(row.speaker))
                    self.by_speaker[spellings.setdefault(key, row.speaker)].add(path)

    def _read_rows(self, file: Path) -> list[Row]:
        try:
            return _read_table(file, self._audio, self._hints)
        except UnsureEncoding as error:
            if not _read_table(file, self._audio, replace(self._hints, encoding=error.likeliest)):
                return []  # it is no table of these recordings, so its encoding is of no interest
            raise

    def _find(self, row: Row, table: Path) -> list[Path]:
        """Speakers often have a folder each, with the same file names in it."""
        return self._audio.find(row.name, table.parent, within=row.speaker)

    def add_tables(self, speaker: str | None) -> None:
        """`speaker` is the key of the only one to use."""
        self._chosen = speaker

        def rank(file: Path) -> tuple[bool, int]:
            """Common Voice has a table of every clip's duration, which is no transcript."""
            rows = self._tables[file]
            has_words = any(character.isalpha() for row in rows if row.name in self._audio for character in row.text)
            return not has_words, -count_usable(rows, self._audio)

        for file in sorted(self._tables, key=rank):
            own = [row for row in self._tables[file] if not speaker or speaker_key(row.speaker) in ("", speaker)]
            self._add_table(file, own)

    def _add_table(self, file: Path, rows: list[Row]) -> None:
        texts = defaultdict(list)
        depths: dict[Path, int] = {}
        # Longer paths claim their files first, so that a missing "second" does not take "digits/second".
        for row in sorted(rows, key=lambda row: -row.name.count("/")):
            (name, text), paths = row, self._find(row, file)
            if len(paths) > 1:
                self._left_out |= dict.fromkeys(paths, f"duplicate id: {name} fits several audio files; rename them")
            elif paths and depths.setdefault(paths[0], name.count("/")) == name.count("/"):
                texts[paths[0]].append(text)
            else:
                self._without_audio.setdefault(
                    name, f"the audio file is missing; restore it or remove its row from {file.name}"
                )
        self._texts |= {path: given for path, given in texts.items() if not self._has_text(path)}

    def add_sidecars(self, files: list[Path]) -> None:
        hints = self._hints.among(files)
        for file in sorted(files, key=lambda file: _SIDECAR_SUFFIXES.index(file.suffix.lower())):
            paths = self._audio.find(file.with_suffix("").as_posix(), file.parent)
            if len(paths) != 1 or self._has_text(paths[0]):
                continue
            # Beside other recordings, it belongs to one that is gone, not to a namesake in another folder.
            if paths[0].parent != file.parent and file.parent in self._audio.folders:
                continue
            try:
                text = read_text(file, hints)
            except TTSError as error:
                if isinstance(error, UnsureEncoding) and len(hints.shared) > 1:
                    raise  # or the build would go on with only the files that are plain ASCII
                self.unreadable.append(str(error))
                self._left_out[paths[0]] = str(error)
                continue
            if not _PHONE_LABELS.search(text):
                self._texts[paths[0]] = [text]
                self._sidecars.add(file)

    def add_orphans(self, files: set[Path]) -> None:
        """A text file among those that served as transcripts has lost its recording."""
        kinds = {(file.parent, file.suffix) for file in self._sidecars}
        for file in files - self._tables.keys():
            if (file.parent, file.suffix) in kinds and not _NOTES_NAME.match(file.name):
                self._without_audio.setdefault(
                    file.stem, "the audio file is missing; restore it or remove its text file"
                )

    def _has_text(self, path: Path) -> bool:
        return any(text.strip() for text in self._texts.get(path, ()))

    def result(self) -> tuple[list[Recording], list[Fault]]:
        root = Path(os.path.commonpath([path.parent for path in self._texts or self._audio.paths]))
        recordings = []
        faults = [Fault(name, reason) for name, reason in self._without_audio.items()]
        for path in self._audio.paths:
            speakers = self._speakers.get(path, set())
            if self._chosen and speakers and self._chosen not in speakers:
                continue
            name = unicodedata.normalize("NFC", Path(os.path.relpath(path, root)).with_suffix("").as_posix())
            texts = [_tidy(text) for text in self._texts.get(path, ())]
            if not texts:
                hint = f". {self.unreadable[0]}" if self.unreadable else ""
                faults.append(Fault(name, self._left_out.get(path, f"the transcript is missing; add one{hint}"), path))
            elif self._chosen and len(speakers) != 1:
                faults.append(Fault(name, "the speaker is in doubt; name one, and only one, in its row", path))
            elif len(set(texts)) > 1:
                faults.append(Fault(name, f"duplicate id: it has {len(texts)} different transcripts; keep one", path))
            elif not any(character.isalnum() for character in texts[0]):
                faults.append(Fault(name, NO_WORDS, path))
            else:
                recordings.append(Recording(name, path, texts[0]))
                if len(texts) > 1:
                    faults.append(Fault(name, "duplicate id: the row is repeated; only its first copy is used"))
        return sorted(recordings, key=lambda recording: recording.id), sorted(faults, key=lambda fault: fault.id)


def _read_table(file: Path, audio: AudioIndex, hints: EncodingHints) -> list[Row]:
    text = _read_gzipped_text(file, hints) if file.suffix.lower() == ".gz" else read_text(file, hints)
    if match := asterisk.TRANSCRIPT_NAME.fullmatch(file.name):
        return [Row(*prompt) for prompt in asterisk.parse_prompts(text, match["language"].lower())]
    return parse_table(text, audio)


def _read_gzipped_text(file: Path, hints: EncodingHints) -> str:
    try:
        return decode_text(gzip.decompress(file.read_bytes()), hints)
    except UnsureEncoding as error:
        raise UnsureEncoding(f"Cannot read {file}. {error}", error.likeliest) from None
    except (OSError, EOFError, zlib.error, TTSError) as error:
        raise TTSError(f"Cannot read {file}: {error} Replace it with an intact copy.") from None


def _tidy(text: str) -> str:
    return unicodedata.normalize("NFC", " ".join(text.split()))


def _read_notice(file: Path, hints: EncodingHints) -> str:
    """It is never spoken, so doubt about one of its letters does not stop a build."""
    try:
        return read_text(file, hints)
    except UnsureEncoding as error:
        return read_text(file, replace(hints, encoding=error.likeliest))


def _notice_text(files: list[Path], name: re.Pattern[str], hints: EncodingHints) -> str:
    return "\n\n".join(_read_notice(file, hints).strip() for file in files if name.fullmatch(file.name))
