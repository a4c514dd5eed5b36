"""Removes the spaces and line ends that mean nothing in Chinese, where a line may break inside a word or a number."""

import re
from bisect import bisect_right
from dataclasses import dataclass

from tts_torch.text.unwrapping import columns
from tts_torch.text.zh.data import HAN, HAN_RUN
from tts_torch.text.zh.loans import is_english

_GAP = re.compile(r"[\s\u00ad\u200b-\u200f\u2060\ufe00-\ufe0f\ufeff]+")
_LINE_END = re.compile("\r\n|[\r\n\x85\u2028]")
_CHINESE = re.compile(f"[{HAN}\u3001-\u303f，]")
_LIST_NUMBER = re.compile(r"[0-9]{1,2}(?:\.(?![0-9])|[、)])")
_LONGEST_LINE = 200
_SHORTEST_WRAPPED_LINE = 5


@dataclass(frozen=True)
class Unwrapped:
    text: str
    cuts: list[int]  # the places in `text` where something was removed, after a 0
    removed: list[int]  # how much, up to and including each

    def source_index(self, index: int) -> int:
        return index + self.removed[bisect_right(self.cuts, index) - 1]

    def source_span(self, start: int, end: int) -> tuple[int, int]:
        return self.source_index(start), self.source_index(end - 1) + 1


def _are_english_words(before: str, after: str) -> bool:
    """Whether the letters on each side of a line end are two words, and not the halves of one."""
    first, second = re.match("[A-Za-z]{2,}", before[::-1]), re.match("[A-Za-z]{2,}", after)
    if not (first and second):
        return False
    left, right = first[0][::-1].lower(), second[0].lower()
    return is_english(left) and is_english(right)


def _is_meaningless(gap: re.Match[str]) -> bool:
    text, (start, end) = gap.string, gap.span()
    line_ends = len(_LINE_END.findall(gap[0]))
    if line_ends > 1 or "\f" in gap[0] or "\u2029" in gap[0]:
        return False
    sides = text[max(0, start - 1) : start] + text[end : end + 1]
    if _CHINESE.search(sides) or not any(map(str.isspace, gap[0])):
        return True
    if not line_ends:
        return False
    before, after = text[max(0, start - _LONGEST_LINE) : start], text[end : end + _LONGEST_LINE]
    if not HAN_RUN.search(before + after):
        return False
    if _are_english_words(before, after):
        return False
    # Between letters or digits, only a full line was wrapped: the items of a list stay apart.
    (*earlier, line), following = _LINE_END.split(before), _LINE_END.split(after)[0]
    last_chinese = next(filter(HAN_RUN.search, reversed(earlier)), "")
    is_as_long = len(line) == len(last_chinese) or 0 <= len(line) - columns(last_chinese) <= 1
    runs_on = is_as_long and len(line) >= _SHORTEST_WRAPPED_LINE
    is_full = len(line) >= len(following) or columns(line) + 1 >= columns(following)
    is_list = _LIST_NUMBER.match(line) and _LIST_NUMBER.match(following)
    return not sides.isalnum() or (is_full and not is_list and (runs_on or bool(HAN_RUN.search(line + following))))


def unwrap(text: str) -> Unwrapped:
    pieces, cuts, removed, position = [], [0], [0], 0
    for gap in filter(_is_meaningless, _GAP.finditer(text)):
        pieces.append(text[position : gap.start()])
        cuts.append(gap.start() - removed[-1])
        removed.append(removed[-1] + len(gap[0]))
        position = gap.end()
    return Unwrapped("".join(pieces) + text[position:], cuts, removed)
