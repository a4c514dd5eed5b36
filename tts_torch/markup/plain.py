"""Plain text, which speaks the same however its lines are wrapped, ended or indented."""

import re
from collections.abc import Iterator
from unicodedata import east_asian_width

from tts_torch.markup.rewriting import Rewriting
from tts_torch.text import Language
from tts_torch.text.records import Sentence

UNEVEN_SPACE = re.compile(r"(?:[^\S \xa0\u202f]| (?=\s))\s*+")  # anything but one space
_LINE_END = re.compile("\r*+\n|[\r\v\x85\u2028]")
_LIST_MARKER = re.compile("[*#>]{1,6} ")


def even_space(gap: re.Match[str]) -> str:
    """What a run of white space stands for inside a paragraph."""
    if not _LINE_END.search(gap[0]):
        return " "
    before, after = gap.string[max(gap.start() - 2, 0) : gap.start()], gap.string[gap.end() : gap.end() + 1]
    is_cut_at_hyphen = before[:1].isalnum() and before[1:] == "-" and after.isalnum()
    # Chinese has no spaces, and its lines are cut anywhere.
    return "" if is_cut_at_hyphen or any(east_asian_width(side) in "WF" for side in before[-1:] + after) else " "


def _unwrapped(text: str) -> Rewriting:
    clean, position = Rewriting(), 0
    line_start = 0
    for gap in UNEVEN_SPACE.finditer(text):
        clean.add(text[position : gap.start()], (position, gap.start()), is_copy=True)
        line_ends, position, space = len(_LINE_END.findall(gap[0])), gap.end(), even_space(gap)
        if line_ends > 1 or "\f" in gap[0] or "\u2029" in gap[0]:
            space = "\n\n"
        elif line_ends and _LIST_MARKER.match(text, position):
            runs_on = text[gap.start() - 1].islower() and not _LIST_MARKER.match(text, line_start)  # "press\n* to"
            space = " " if runs_on else "\n"
        line_start = position if line_ends else line_start
        clean.add(space, gap.span(), is_copy=False)
    clean.add(text[position:], (position, len(text)), is_copy=True)
    return clean


def plain_sentences(text: str, language: Language) -> Iterator[Sentence]:
    if not UNEVEN_SPACE.search(text):
        yield from language.sentences(text)
        return
    clean = _unwrapped(text)
    for sentence in language.sentences("".join(clean.parts)):
        for word in sentence.words:
            word.span = clean.origin(word.span)
        yield sentence
