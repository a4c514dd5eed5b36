"""Tells a book from a table of transcripts, and from the other text files that lie in a folder."""

import re
from collections.abc import Callable
from functools import cache
from pathlib import Path

from train.corpus.audio import AUDIO_SUFFIXES

LONGEST_CLIP = 30  # seconds; a longer recording is cut into sentences
LEAST_BYTES_A_SECOND = 2  # speech in any script fills 10 or more of UTF-8

_FEW_LINES = 20
_NEARLY_ALL = 0.95
_CELL_END = re.compile(r"[|\t,;]")
_FIRST_WORD = re.compile(r"[^\s|,;]*")
_TABLE_ROW = re.compile(r'.*[|\t]|\(\s*\S+\s+["“].*\)$')
_WORD_OR_NUMBER = re.compile(r"[^\W\d_]+|\d+")
_ABOUT_THE_FOLDER = re.compile(
    r"read[ _-]?me.*|l[eé]eme|liesmich|lisez-?moi|leggimi|leia-?me|leesmij"
    r"|(?:.*[ ._-])?(?:licen[cs]e|credits|play[ _-]?list|track[ _-]?list|checksums?|(?:md5|sha\d*)(?:sums?)?)"
    r"|(?:notes?|changes|changelog|todo|info|about|description|requirements)[\d ._-]*",
    re.IGNORECASE,
)
_CHECK_SUM = re.compile(r"\b[0-9a-f]{32,}\b", re.IGNORECASE)


def could_fill(text: str, seconds: float) -> bool:
    """Whether it is more than a title or a remark, for so much speech."""
    return len(text.encode(errors="replace")) >= LEAST_BYTES_A_SECOND * seconds


def is_about_the_folder(file: Path) -> bool:
    return bool(_ABOUT_THE_FOLDER.fullmatch(file.stem))


def lists_files(text: str) -> bool:
    """As a playlist or a list of check sums does."""
    lines = [line for line in text[:20_000].lower().split("\n") if line and not line.startswith("#")]
    return 2 * sum(line.endswith(AUDIO_SUFFIXES) or bool(_CHECK_SUM.search(line)) for line in lines) > len(lines)


def is_table(text: str, seconds_of: Callable[[str], float | None]) -> bool:
    """`seconds_of` gives the length of the recording that a name means, or None.

    Lines of a book can begin with the name of a file too, if that is a word or a number, but most of them do not.
    """
    seconds_of = cache(seconds_of)
    lines = [line for line in map(str.strip, text.split("\n")) if line and not line.startswith(("#", ";"))]
    if 2 * sum(bool(_TABLE_ROW.match(line)) for line in lines) > len(lines):
        return True

    def name_in(line: str) -> str:
        first = _FIRST_WORD.findall(line.lstrip("( ")[:300])[0].removesuffix(":")
        cells = (cell.strip(' "') for cell in _CELL_END.split(line))
        return next((name for name in (*cells, first) if name and seconds_of(name) is not None), first)

    names = list(map(name_in, lines))
    rows = [(name, line) for name, line in zip(names, lines, strict=True) if name and seconds_of(name) is not None]
    seconds = {name: seconds_of(name) or 0.0 for name, _ in rows}
    clips = [name for name in seconds if seconds[name] <= LONGEST_CLIP]
    if any(not _WORD_OR_NUMBER.fullmatch(name) and " " not in name for name in clips):
        return True
    are_verses = len(rows) > max(_FEW_LINES, 2 * len(seconds)) and all(line.split()[0] == name for name, line in rows)
    if not rows or are_verses:
        return False
    mostly_ids = 2 * sum(name in seconds or any(map(str.isdigit, name)) for name in names) > len(lines)
    if not clips:
        return mostly_ids and could_fill("".join(line for _, line in rows), sum(seconds.values()))
    return mostly_ids or (not any(map(str.isdecimal, clips)) and len(set(names)) >= _NEARLY_ALL * len(names))
