"""Speaks an e-book into a file for each chapter."""

import re
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

from tts_torch.cli.resume_hashes import is_finished, origin_hash, write_origin
from tts_torch.errors import NoWords
from tts_torch.io.atomic import PARTIAL_SUFFIX
from tts_torch.markup.documents.epub import Chapter

if TYPE_CHECKING:
    from tts_torch.output.speech import Speech

LONGEST_NAME = 60  # characters of the title; at four bytes each they still fit a file's name

Stream = Callable[[str], Iterator["Speech"]]


def _one_line(title: str) -> str:
    return "".join(character for character in title if character.isprintable())[:200]


def file_stem(number: int, count: int, title: str) -> str:
    """Sorts in reading order, and is safe in any file system and shell."""
    words = "-".join(re.findall(r"\w+", re.sub("['’]", "", title)))[:LONGEST_NAME]
    return f"{number:0{max(len(str(count)), 3)}}-{words}".rstrip("-")


def _speeches(chapter: Chapter, stream: Stream, label: str) -> Iterator["Speech"] | None:
    speeches = stream(chapter.html())
    try:
        return chain([next(speeches)], speeches)
    except NoWords:
        sys.stderr.write(f"Warning: {label} has no words that this voice can speak, and is left out.\n")
        return None


def _labelled(chapters: Sequence[Chapter]) -> Iterator[tuple[int, Chapter, str]]:
    for number, chapter in enumerate(chapters, 1):
        yield number, chapter, f"[{number}/{len(chapters)}] {_one_line(chapter.title) or 'Untitled'}"


def _nothing_to_speak() -> NoWords:
    return NoWords("The book has no words that this voice can speak. Choose a voice in the book's language.")


def whole_book(chapters: Sequence[Chapter], stream: Stream) -> Iterator["Speech"]:
    is_empty = True
    for _, chapter, label in _labelled(chapters):
        if speeches := _speeches(chapter, stream, label):
            is_empty = False
            sys.stderr.write(f"{label}\n")
            yield from speeches
    if is_empty:
        raise _nothing_to_speak()


def _remove_partial_files(folder: Path, stem: str) -> None:
    """Those of a run that was killed."""
    with suppress(OSError):  # writing says what is wrong with the folder
        for path in folder.glob(f".{stem}.*{PARTIAL_SUFFIX}"):
            path.unlink()


def speak_chapters(
    chapters: Sequence[Chapter],
    stream: Stream,
    save: Callable[[Iterable["Speech"], Path], None],
    folder: Path,
    *,
    suffix: str,
    resume: bool,
    settings: str,
) -> None:
    """`save` must write atomically. `resume` keeps a file unless its chapter or the `settings` have changed."""
    is_empty = True
    for number, chapter, label in _labelled(chapters):
        stem, origin = file_stem(number, len(chapters), chapter.title), origin_hash(settings, chapter.html())
        path, started = folder / f"{stem}{suffix}", time.monotonic()
        _remove_partial_files(folder, stem)
        if resume and is_finished(path, origin):
            sys.stderr.write(f"{label}: kept {path.name}\n")
        elif speeches := _speeches(chapter, stream, label):
            save(speeches, path)
            write_origin(path, origin)
            sys.stderr.write(f"{label}: wrote {path.name} in {time.monotonic() - started:.1f} s\n")
        else:
            continue
        is_empty = False
    if is_empty:
        raise _nothing_to_speak()
