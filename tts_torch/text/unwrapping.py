"""Undoes hard wrapping and uneven spacing, so that no token rule has to know of them."""

import re
from bisect import bisect_right

from tts_torch.text.widths import is_wide

PARAGRAPH_BREAK = re.compile(r"\n[^\n]*\n|\r[^\r\n]*\r|[\f\u2029]")
_UNEVEN_SPACE = re.compile(r"\s(?:\s+|(?<=[\r\n]))")  # several spaces, or a line end
_LIST_MARK = re.compile(r"[*#>]+ +(?=\w)(?!(?:or|and|to|key)\b)")  # but not "press * or #"
_FIRST_UNSPACED = "\u2e80"  # from here on, scripts wrap inside words and their rules see the line ends


def columns(line: str) -> int:
    """Its width in a terminal, where a Chinese character takes two."""
    return len(line) if line.isascii() else len(line) + sum(map(is_wide, line))


class Unwrapped:
    def __init__(self, source: str) -> None:
        self._starts, self._shifts = [0], [0]  # from each start on, the source is further along by the shift
        self.text = _UNEVEN_SPACE.sub(self._evened, source)

    @property
    def is_shifted(self) -> bool:
        return len(self._starts) > 1

    def source_index(self, index: int) -> int:
        return index + self._shifts[bisect_right(self._starts, index) - 1]

    def source_span(self, span: tuple[int, int]) -> tuple[int, int]:
        return self.source_index(span[0]), self.source_index(span[1] - 1) + 1

    def _evened(self, space: re.Match[str]) -> str:
        source, (start, end) = space.string, space.span()
        before, after = source[max(0, start - 2) : start], source[end : end + 1]
        if PARAGRAPH_BREAK.search(space[0]) or max(before[-1:], after) >= _FIRST_UNSPACED:
            return space[0]
        evened = " "
        if "\n" in space[0] or "\r" in space[0]:
            if _LIST_MARK.match(source, end):
                evened = "\n"
            elif before[1:] in ("-", "\u00ad") and before[0].isalnum() and after.isalnum():
                evened = ""
        if len(evened) != end - start:
            self._shifts.append(self._shifts[-1] + end - start - len(evened))
            self._starts.append(end - self._shifts[-1])
        return evened
