"""HTML or XML as a flat run of tags and text, each with its place. Nothing is fetched, and no DTD is read."""

import html
import re
from collections.abc import Iterator
from html.parser import HTMLParser
from itertools import pairwise
from typing import NamedTuple

from tts_torch.markup.parsing import Text
from tts_torch.markup.rewriting import Span

_REFERENCE = re.compile(r"&(?:#[0-9]{1,8}|#[xX][0-9a-fA-F]{1,8}|[A-Za-z][A-Za-z0-9]{1,31});?")
_CDATA = "<![CDATA["
# No tag can begin here. The parser would search the rest of the text for its end, again at each one.
_STRAY_BRACKET = re.compile(r"""<(?!!--|!\[CDATA\[|(?:[^<>"']|"[^"]{0,100000}+"|'[^']{0,2000}+'){0,2000}+[>"'])""")


class Tag(NamedTuple):
    name: str  # names are in lower case
    attributes: dict[str, str]
    span: Span
    opens: bool
    closes: bool  # <br/> does both


class _Tokeniser(HTMLParser):
    """Notes where each thing starts. None stands for what is not read, and a string for text."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self._line_starts = [0, 0, *(found.end() for found in re.finditer("\n", text))]
        self.found: list[tuple[int, Tag | str | None]] = []
        self.feed(_STRAY_BRACKET.sub(" ", text))
        self.close()
        self.found.append((len(text), None))

    def _note(self, thing: Tag | str | None) -> None:
        line, column = self.getpos()
        self.found.append((self._line_starts[line] + column, thing))

    def _note_tag(self, name: str, attributes: list[tuple[str, str | None]], opens: bool, closes: bool) -> None:
        self._note(Tag(name, {key: (value or "").strip() for key, value in attributes}, (0, 0), opens, closes))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._note_tag(tag, attrs, True, False)

    def handle_startendtag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._note_tag(tag, attrs, True, True)

    def handle_endtag(self, tag: str) -> None:
        self._note_tag(tag, [], False, True)

    def handle_data(self, data: str) -> None:
        self._note(data)

    def handle_comment(self, data: str) -> None:
        self._note(None)

    handle_decl = handle_pi = unknown_decl = handle_comment  # type: ignore[assignment]

    def parse_marked_section(self, i: int, report: bool = True) -> int:
        """Older Pythons raise an AssertionError at any section that they do not know."""
        if self.rawdata.startswith(_CDATA, i):
            return int(super().parse_marked_section(i, report))  # type: ignore[misc]
        return self.parse_bogus_comment(i)


def decoded(source: str, start: int, end: int) -> Iterator[Text]:
    """That stretch of text, with each entity as a piece of its own."""
    for found in _REFERENCE.finditer(source, start, end):
        if (character := html.unescape(found[0])) != found[0]:
            yield Text(source[start : found.start()], (start, found.start()))
            yield Text(character, found.span())
            start = found.end()
    yield Text(source[start:end], (start, end))


def tags_and_texts(source: str, start: int = 0, end: int | None = None) -> Iterator[Tag | Text]:
    for (first, thing), (stop, _) in pairwise(_Tokeniser(source[start:end]).found):
        if isinstance(thing, Tag):
            yield thing._replace(span=(start + first, start + stop))
        elif thing is not None:
            yield from decoded(source, start + first, start + stop)
