"""Tells the line ends that a writer meant from those of hard wrapping."""

import re
from collections.abc import Sequence
from itertools import pairwise

from tts_torch.text.unwrapping import columns

SHORT_LINE = 40  # columns
SHORTEST_WRAP = 30
RAGGED = 0.7  # of the longest line: text that was set in a proportional font is no more uneven than this
MOST_ITEM_WORDS = 3
MOST_BY_CHANCE = 5  # lines

_OPERATORS = ("+ ", "= ", "× ", "÷ ")
_BULLET = re.compile(r"[•◦‣▪●○■□·✓✔☐☑→➤►]|\(?[a-z0-9]\) ")
_FIRST_WORD = re.compile(r"[\u2e80-\uffef]|\S*")
_FIRST_LETTER = re.compile(r"[^\W_]")
_PUNCTUATION = re.compile(r"[.,;!?](?!\w)|[。，、；！？]")
_NEEDS_NO_PAUSE = re.compile(r"""[.,;:!?…。，、；：！？\-\u00ad(][*_"”’»)]*\Z""")


def starts_afresh(line: str) -> bool:
    """With a capital, a digit, or a letter of a script that has no capitals."""
    letter = _FIRST_LETTER.search(line)
    return bool(letter and not letter[0].islower())


def meant_line_ends(lines: Sequence[str]) -> set[int]:
    """The numbers of a paragraph's lines that end in a pause which no punctuation shows."""
    lines = [line.strip() for line in lines]
    if len(lines) < 2:
        return set()
    widths = [columns(line) for line in lines]
    # What each line would have needed to take in the next word too
    needed = [
        width + 1 + columns(_FIRST_WORD.findall(following)[0])
        for width, following in zip(widths, lines[1:], strict=False)
    ]
    longest, has_punctuation = max(widths), any(map(_PUNCTUATION.search, lines))
    are_items = not has_punctuation and all(
        len(line.split()) <= MOST_ITEM_WORDS and width <= SHORT_LINE // (1 if " " in line or line.isascii() else 2)
        for line, width in zip(lines, widths, strict=True)
    )
    has_case = any(line.lower() != line != line.upper() for line in lines)
    # Wrapped prose can have capitals at the start of a few lines by chance, but it leaves no room in any of them.
    has_room = min(needed) <= longest * (1 if has_case else RAGGED)
    is_verse = len(lines) > MOST_BY_CHANCE and not any(". " in line for line in lines)
    is_no_prose = has_case and longest <= SHORT_LINE and (is_verse or not has_punctuation)
    are_entries = (
        all(map(starts_afresh, lines)) and (len(lines) > 2 or not has_punctuation) and (has_room or is_no_prose)
    )
    full = RAGGED * (max(longest, SHORTEST_WRAP) if len(lines) == 2 else longest)
    return {
        number
        for number, (line, following) in enumerate(pairwise(lines))
        if not (_NEEDS_NO_PAUSE.search(line) or following.startswith(_OPERATORS))
        and (
            (are_items and (len(lines) > 2 or starts_afresh(following)))
            or are_entries
            or _BULLET.match(following)
            or (needed[number] <= full and starts_afresh(following))
        )
    }
