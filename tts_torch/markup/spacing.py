"""White space in markup is only the document's layout."""

import re
from unicodedata import east_asian_width

UNEVEN_SPACE = re.compile(r"(?:[^\S \xa0\u202f]| (?=\s))\s*+")  # anything but one space


def is_unspaced(characters: str) -> bool:
    """Whether one of them is of a script that has no spaces, and whose lines are cut anywhere."""
    return any(east_asian_width(character) in ("W", "F") for character in characters)


def even_space(gap: re.Match[str]) -> str:
    """What a run of white space stands for."""
    if "\n" not in gap[0] and "\r" not in gap[0]:
        return " "
    before, after = gap.string[max(gap.start() - 2, 0) : gap.start()], gap.string[gap.end() : gap.end() + 1]
    is_cut_at_hyphen = before[:1].isalnum() and before[1:] == "-" and after.isalnum()
    return "" if is_cut_at_hyphen or is_unspaced(before[-1:] + after) else " "
