"""A text as a reader would see it, without its tags, for subtitles."""

import re
from functools import cached_property
from unicodedata import category, east_asian_width

from tts_torch.markup.parsing import Source, detect, parse
from tts_torch.markup.script import UNEVEN_SPACE

_HIDDEN = "\0"  # in the place of each character of a tag
_TAG_BETWEEN_WORDS = re.compile(r"(?<=[\w.,;:?!])\0+(?=\w)")
_REACH = 200


def _opens(character: str) -> bool:
    return category(character) in ("Ps", "Pi") or character in "¿¡"


def _is_unspaced(characters: str) -> bool:
    """Whether one of them is of a script that has no spaces, and whose lines are cut anywhere."""
    return any(east_asian_width(character) in ("W", "F") for character in characters)


def _even_space(gap: re.Match[str]) -> str:
    """What a run of white space stands for."""
    if "\n" not in gap[0] and "\r" not in gap[0]:
        return " "
    before, after = gap.string[max(gap.start() - 2, 0) : gap.start()], gap.string[gap.end() : gap.end() + 1]
    is_cut_at_hyphen = before[:1].isalnum() and before[1:] == "-" and after.isalnum()
    return "" if is_cut_at_hyphen or _is_unspaced(before[-1:] + after) else " "


def _space_for_tag(tag: re.Match[str]) -> str:
    return "" if _is_unspaced(tag.string[tag.start() - 1] + tag.string[tag.end()]) else " "


class Written:
    def __init__(self, text: str, markup: str) -> None:
        self._text, self._markup = text, markup

    @cached_property
    def _visible(self) -> str:
        """As long as the text, so that spans hold."""
        markup = detect(self._text) if self._markup == "auto" else self._markup
        if markup == "text":
            return self._text
        parts, position = [], 0
        for text, (start, end) in parse(Source(self._text), markup == "sable").texts():
            parts += [_HIDDEN * (start - position), text.ljust(end - start, "\1")]
            position = end
        return "".join(parts)

    def around(self, start: int, end: int) -> str:
        """That span on one line, with the quotes and punctuation that cling to it."""
        text, lowest, highest = self._visible, max(start - _REACH, 0), min(end + _REACH, len(self._visible))
        while start > lowest and (_opens(text[start - 1]) or text[start - 1] in "\"'\0\1"):
            start -= 1
        while end < highest and not (text[end].isalnum() or text[end].isspace() or _opens(text[end])):
            end += 1
        untagged = _TAG_BETWEEN_WORDS.sub(_space_for_tag, text[start:end]).replace(_HIDDEN, "").replace("\1", "")
        return UNEVEN_SPACE.sub(_even_space, untagged).strip()
