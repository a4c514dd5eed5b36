"""The two parsers of Markdown: one for a text that is known to be Markdown, and a wary one for any other.

In the wary one, a construct counts only where plain text would not be written that way.
"""

import re
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

from markdown_it import MarkdownIt, rules_block
from markdown_it.rules_block import StateBlock
from markdown_it.rules_inline import StateInline

FLOORS = "floors"  # in the parser's environment: for a list of tokens and an index in it, where that token can start
IS_TAG = "is_tag"  # likewise: says whether an opening tag is one

BlockRule = Callable[[StateBlock, int, int, bool], bool]
Guard = Callable[[StateBlock, int], bool]

_ITEM = re.compile(r"(?P<marker>[-+*]|[0-9]{1,9}[.)])[ \t]+(?P<content>\S.*)")
_DEFINITION = re.compile(r"\[(?!\^)[^\]]+\]:\s*(?:\Z|#|\S*(?:/[\w/]|\w\.[A-Za-z]{2}|mailto:))")
_KEYPAD = re.compile(r"[*#] +(?:or|and|to|key)\b")  # as in "press * or #"
_ENDS_CLAUSE = re.compile(r"""(?:[.:!?。：！？>|`]|\*\*)["”’)]*\s*\Z""")
_SIBLING_REACH = 12  # lines


def _line(state: StateBlock, number: int) -> str:
    """Without its indent, or the markers of the blocks around it."""
    is_there = 0 <= number < state.lineMax
    return state.src[state.bMarks[number] + state.tShift[number] : state.eMarks[number]] if is_there else ""


def _lines_around(state: StateBlock, number: int) -> Iterator[str]:
    """As written, for the parser hides the marker of an item that it is inside."""
    for each in range(max(number - _SIBLING_REACH, 0), min(number + _SIBLING_REACH, state.lineMax)):
        if each != number:
            yield state.src[state.eMarks[each - 1] + 1 if each else 0 : state.eMarks[each]].lstrip(" \t>")


def _may_open_block(state: StateBlock, number: int, content: str) -> bool:
    """A hard-wrapped sentence can bring any sign to the start of a line."""
    before = _line(state, number - 1)
    return not before or before[0] in "#>" or bool(_ENDS_CLAUSE.search(before)) or content[:1].isupper()


def _is_item(state: StateBlock, number: int) -> bool:
    line = _line(state, number)
    if not (item := _ITEM.match(line)) or _KEYPAD.match(line):
        return False
    marker, content = item.groups()
    if marker == "+" and not re.search(r"[^\W\d]", content):
        return False
    if any((other := _ITEM.match(each)) and other["marker"][-1] == marker[-1] for each in _lines_around(state, number)):
        return len(marker) < 5  # no year
    if marker[0].isdecimal():
        return len(marker) < 4 and _may_open_block(state, number, content if marker[:-1] == "1" else "")
    return not content[0].isdecimal() and _may_open_block(state, number, content)


def _is_heading(state: StateBlock, number: int) -> bool:
    line = _line(state, number)
    if line.startswith("##"):
        return True
    content = line[1:].strip()
    is_sign = not re.search(r"[^\W\d]", content) or re.match(r"of\b|[0-9]+ [a-z]", content) or _KEYPAD.match(line)
    return not is_sign and _may_open_block(state, number, content)


def _is_quotation(state: StateBlock, number: int) -> bool:
    found = re.match(r"(?:> ?)+(?=[^\W\d]|[-*#\"“'\[`¿¡]|[0-9]+\. )", _line(state, number))
    return bool(found and _may_open_block(state, number, _line(state, number)[found.end() :]))


def _is_underlined(state: StateBlock, number: int) -> bool:
    return bool(re.fullmatch(r"(?:={3,}|-{3,})\s*", _line(state, number + 1)))


def _is_fence(state: StateBlock, number: int) -> bool:
    """A row of tildes is an ornament, unless it names a language."""
    return not re.fullmatch(r"[~\s]+", _line(state, number))


def _is_definition(state: StateBlock, number: int) -> bool:
    """Of a link's address. `[Ann]: hello` and a footnote are text."""
    return bool(_DEFINITION.match(_line(state, number)))


def _is_tagged(state: StateBlock, number: int) -> bool:
    line = _line(state, number)
    return line.startswith("<") and bool(state.env[IS_TAG](line[: line.find(">") + 1] or line))


def _guarded(rule: BlockRule, guard: Guard) -> BlockRule:
    return lambda state, first, stop, is_trial: guard(state, first) and rule(state, first, stop, is_trial)


def _list(is_wary: bool) -> BlockRule:
    """CommonMark lets only a list that starts at 1 follow a line of text, but people write others there too."""

    def rule(state: StateBlock, first: int, stop: int, is_trial: bool) -> bool:
        if _is_item(state, first):
            return (is_trial and not state.is_code_block(first)) or rules_block.list_block(state, first, stop, is_trial)
        return not is_wary and rules_block.list_block(state, first, stop, is_trial)

    return rule


def _note_floor(state: StateInline, is_trial: bool) -> bool:
    """The parser gives inline tokens no places. This rule matches nothing, and notes how far it has come."""
    if not is_trial and not state.pending:
        state.env[FLOORS][id(state.tokens), len(state.tokens)] = state.pos
    return False


class _Parser(MarkdownIt):
    is_wary = False

    def validateLink(self, url: str) -> bool:
        """No link is followed. In plain text, `f[i](x)` is none."""
        return not self.is_wary or url == "#" or (len(url) > 1 and not url.isdecimal())

    def normalizeLink(self, url: str) -> str:
        return url

    def normalizeLinkText(self, link: str) -> str:
        return link


@cache
def parser(is_wary: bool) -> MarkdownIt:
    made = _Parser("commonmark", {"maxNesting": 100})
    made.is_wary = is_wary
    made.enable(["table", "strikethrough"])
    made.disable(["fragments_join", "text_join", *(("code", "escape") if is_wary else ())])
    made.inline.ruler.before("text", "floor", _note_floor)
    ends_any: Any = {"alt": ["paragraph", "reference", "blockquote", "list"]}
    ends_text: Any = {"alt": ["paragraph", "reference", "blockquote"]}
    blocks = made.block.ruler
    blocks.at("list", _list(is_wary), ends_text)
    blocks.at("html_block", _guarded(rules_block.html_block, _is_tagged), ends_text)
    blocks.at("reference", _guarded(rules_block.reference, _is_definition))
    if is_wary:
        blocks.at("heading", _guarded(rules_block.heading, _is_heading), ends_text)
        blocks.at("lheading", _guarded(rules_block.lheading, _is_underlined))
        blocks.at("blockquote", _guarded(rules_block.blockquote, _is_quotation), ends_any)
        blocks.at("fence", _guarded(rules_block.fence, _is_fence), ends_any)
    made.parse("a", {FLOORS: {}})  # which builds its tables of rules before threads share them
    return made
