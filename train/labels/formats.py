"""Reads timed phones from Praat's TextGrids and from Festvox's and HTK's label files."""

import math
import re
from collections.abc import Iterator
from itertools import pairwise

from tts_torch.errors import TTSError
from tts_torch.io.textgrid import Interval

# Praat's long form is its short form with remarks between the values, some of which hold a number in brackets.
_PRAAT_VALUE = re.compile(
    r'"((?:[^"]|"")*)"|\[[^\]\n]*\]|![^\n]*|(?<![\w.])([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)'
)
_PHONE_TIER = re.compile(r"\bphon(?!et|ol)|\bsegment|^mau$|\bfonem|\bphonetic$", re.IGNORECASE)
_LABEL_ROW = re.compile(r"^[ \t]*(\d[\d.]*(?:e[-+]?\d+)?)[ \t]+(\d[\d.]*)[ \t]+([^\s;]+)", re.MULTILINE)
_IN_CONTEXT = re.compile(r"-([^-+]+)\+")  # HTK's and HTS's left-phone+right
_HTK_TICKS = 1e7  # in a second
_MOST_SECONDS = 500_000  # 139 hours; as ticks, 50 ms, which is less than any recording


def _values(text: str) -> Iterator[str | float]:
    for found in _PRAAT_VALUE.finditer(text):
        if found[1] is not None:
            yield found[1].replace('""', '"')
        elif found[2]:
            yield float(found[2])


def read_tiers(text: str) -> dict[str, list[Interval]]:
    """The interval tiers of a TextGrid in Praat's long or short text form."""
    values, tiers = _values(text), {}
    try:
        _, kind, _, _, count = (next(values) for _ in range(5))
        if kind != "TextGrid":
            raise ValueError(kind)
        for _ in range(int(count)):
            kind, name, _, _, size = [next(values) for _ in range(5)]
            rows = [[next(values) for _ in range(3 if kind == "IntervalTier" else 2)] for _ in range(int(size))]
            if kind == "IntervalTier":
                tiers[str(name)] = [(float(start), float(end), str(label).strip()) for start, end, label in rows]
    except (StopIteration, RuntimeError, ValueError, OverflowError):
        raise TTSError("the TextGrid is damaged or cut short; save it again from Praat as a text file") from None
    return tiers


def _phone_tier(tiers: dict[str, list[Interval]]) -> list[Interval]:
    named = [name for name in tiers if _PHONE_TIER.search(name)] or (list(tiers) if len(tiers) == 1 else [])
    if not named:
        raise TTSError("the TextGrid has no tier of phones; name that tier `phones`")
    return tiers[named[0]]


def _label_rows(text: str) -> list[Interval]:
    """Festvox gives each phone's end and a colour; HTK its start and end, in seconds or in ticks."""
    rows = _LABEL_ROW.findall(text)
    try:
        firsts, seconds = ([float(row[column]) for row in rows] for column in (0, 1))
    except ValueError:
        raise TTSError("a time in the label file is not a number; correct it") from None
    names = [found[1] if (found := _IN_CONTEXT.search(name)) else name for *_, name in rows]
    if re.search(r"^#\s*$", text, re.MULTILINE) or len(set(seconds)) == 1:
        return list(zip([0.0, *firsts], firsts, names, strict=False))
    scale = _HTK_TICKS if max(seconds, default=0) > _MOST_SECONDS else 1
    return [(start / scale, end / scale, name) for start, end, name in zip(firsts, seconds, names, strict=True)]


def is_timed(text: str) -> bool:
    """A `.lab` file may also be a plain transcript."""
    return len(_LABEL_ROW.findall(text)) > 1


def read_phones(text: str) -> list[Interval]:
    """Phones and pauses in order, in seconds."""
    intervals = _phone_tier(read_tiers(text)) if "ooTextFile" in text[:100] else _label_rows(text)
    if not intervals:
        raise TTSError("the file has no timed phones; save it as a TextGrid or as Festvox labels")
    times = [time for start, end, _ in intervals for time in (start, end)]
    if not all(map(math.isfinite, times)) or any(later < earlier - 1e-3 for earlier, later in pairwise(times)):
        raise TTSError("the times in the file run backwards; put them in order")
    return intervals
