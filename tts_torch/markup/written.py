"""A text as a reader would see it, without its tags, for subtitles."""

import re
from collections.abc import Iterator
from functools import cached_property
from unicodedata import category

from tts_torch.markup.kinds import kind_of, tree
from tts_torch.markup.parsing import PAUSE, Element, Source, Text
from tts_torch.markup.script import UNEVEN_SPACE
from tts_torch.text.widths import is_wide

_HIDDEN = "\0"  # in the place of each character of a tag
_UNSEEN = "\1"  # likewise for what ends no word
_TAG_BETWEEN_WORDS = re.compile(r"(?<=[\w.,;:?!])\0+(?=\w)")
_REACH = 200


def _opens(character: str) -> bool:
    return category(character) in ("Ps", "Pi") or character in "¿¡"


def _even_space(gap: re.Match[str]) -> str:
    """What a run of white space stands for."""
    if "\n" not in gap[0] and "\r" not in gap[0]:
        return " "
    before, after = gap.string[max(gap.start() - 2, 0) : gap.start()], gap.string[gap.end() : gap.end() + 1]
    is_cut_at_hyphen = before[:1].isalnum() and before[1:] == "-" and after.isalnum()
    return "" if is_cut_at_hyphen or any(map(is_wide, before[-1:] + after)) else " "


def _space_for_tag(tag: re.Match[str]) -> str:
    return "" if is_wide(tag.string[tag.start() - 1]) or is_wide(tag.string[tag.end()]) else " "


def _texts_and_edges(element: Element) -> Iterator[Text | str]:
    """An edge is the character that stands for it."""
    edge = " " if element.name in (PAUSE, "s", "p") else _HIDDEN
    yield edge
    for child in element.children:
        yield from [child] if isinstance(child, Text) else _texts_and_edges(child)
    yield edge


class Written:
    def __init__(self, text: str, markup: str) -> None:
        self._text, self._markup = text, markup

    @cached_property
    def _visible(self) -> str:
        """As long as the text, so that spans hold."""
        root = tree(Source(self._text), kind_of(self._text, self._markup))
        if root is None:
            return self._text
        parts, position, filler = [], 0, _UNSEEN
        for thing in _texts_and_edges(root):
            if isinstance(thing, str):
                filler = thing if filler != " " else filler
            elif thing.span[0] == thing.span[1]:  # a space that the source lacks
                filler = " "
            elif thing.span[0] >= position:
                text, (start, end) = thing
                gap = filler[: start - position].ljust(start - position, _HIDDEN if filler != _UNSEEN else _UNSEEN)
                parts += [gap, text[: end - start].ljust(end - start, _UNSEEN)]
                position, filler = end, _UNSEEN
        return "".join(parts)

    def around(self, start: int, end: int) -> str:
        """That span on one line, with the quotes and punctuation that cling to it."""
        text, lowest, highest = self._visible, max(start - _REACH, 0), min(end + _REACH, len(self._visible))
        while start > lowest and (_opens(text[start - 1]) or text[start - 1] in "\"'\0\1"):
            start -= 1
        while end < highest and not (text[end].isalnum() or text[end].isspace() or _opens(text[end])):
            end += 1
        untagged = _TAG_BETWEEN_WORDS.sub(_space_for_tag, text[start:end]).replace(_HIDDEN, "").replace(_UNSEEN, "")
        return UNEVEN_SPACE.sub(_even_space, untagged).strip()
