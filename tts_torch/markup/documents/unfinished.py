"""Finds where a text that is still arriving has begun a construct that it has not ended."""

import re
from collections.abc import Iterator

from tts_torch.markup.documents.html import SSML, UNSPOKEN, VOID

PATIENCE = 1000  # characters after which a bracket or an unknown tag that is still open was plain text after all

_FENCE = re.compile(r"^[ \t]*+(?:[-*>0-9.][-*>0-9. ]*+)?(`{3,}+(?=[^`\n]*$)|~{3,}+)(.*)", re.MULTILINE)
_CODE = re.compile(r"(`++)[^`\n]++\1")
_TAG = re.compile(r"<(/?)([A-Za-z][\w:-]*+)(?:\s[^<>]*?)?(/?)>")
_OPEN_AT_END = re.compile(
    r"""(?mx) !?\[ [^\[\]\n]*+ (?: \[[^\[\]\n]*+ (?:\](?:\([^)\n]*+\)?)?)? [^\[\]\n]*+ )? (?:\](?:\([^)\n]*+)?)? \Z
    | <[A-Za-z/][^<>]*+\Z | `[^\n]*+\Z
    | ^[ \t]*+ (?:[0-9]{1,3}[.)]) [ \t]*+\Z
    | (?: ^(?:[ \t]*+\|.*+ | [^|\n]*+\|.*+\n[-:| \t]*+$) (?:\n[^|\n]*+\|.*+)*+ ) (?:\n[^|\n]{0,40}+)? \Z"""
)
_LONG_LIVED = (SSML | UNSPOKEN) - VOID


def _blanked(text: str, start: int, end: int) -> str:
    return text[:start] + " " * (end - start) + text[end:]


def _open_tags(text: str) -> Iterator[int]:
    opened: list[re.Match[str]] = []
    for tag in _TAG.finditer(text):
        name = tag[2].lower()
        if tag[1]:
            names = [each[2].lower() for each in reversed(opened)]
            if name in names:
                del opened[-1 - names.index(name) :]
        elif not (tag[3] or name in VOID or name == "mark"):
            opened.append(tag)
    return (tag.start() for tag in opened if tag[2].lower() in _LONG_LIVED or len(text) - tag.start() < PATIENCE)


def settled_length(text: str) -> int:
    """How much of the text reads the same whatever follows: all before an open fence, table, link, comment or tag."""
    opening = None
    for fence in list(_FENCE.finditer(text)):
        if opening is None:
            opening = fence if fence[1][0] == "`" or fence[2].strip() else None
        elif fence[1].startswith(opening[1]) and not fence[2].strip():
            text, opening = _blanked(text, opening.start(), fence.end()), None
    text = _CODE.sub(lambda code: " " * len(code[0]), text[: opening.start()] if opening else text)
    starts = [len(text), *_open_tags(text)]
    if (comment := text.rfind("<!--")) > text.rfind("-->"):
        starts.append(comment)
    if (found := _OPEN_AT_END.search(text)) and (len(found[0]) < PATIENCE or "|" in found[0]):
        starts.append(found.start())
    return min(starts)
