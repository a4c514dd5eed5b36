"""What each construct of Markdown does to the outline."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from markdown_it.token import Token

from tts_torch.markup.documents.commonmark import FLOORS, IS_TAG, parser
from tts_torch.markup.documents.html import HtmlReader, is_ssml
from tts_torch.markup.documents.lines import meant_line_ends, starts_afresh
from tts_torch.markup.documents.outline import Boundary, Outline
from tts_torch.markup.documents.tags import Tag, tags_and_texts
from tts_torch.markup.parsing import ADDRESS, Element, Text
from tts_torch.markup.rewriting import Rewriting, Span

LONGEST_UNWRAPPED_ITEM = 60  # characters

_FRONT_MATTER = re.compile(
    r"---[ \t]*\r?\n(?=[\w-]+:)(?:(?:[\w-]+:|[ \t#-]).*\n|\r?\n)+?(?:---|\.\.\.)[ \t]*(?:\r?\n|\Z)"
)
_CLOSING_TAG = re.compile(r"</([A-Za-z][\w:-]*)\s*>")
_PREFIXED_TAG = re.compile(r"""</?(?!mailto|tel|urn)[a-z]+:[a-z][\w-]*(?:\s+[\w:-]+=(?:"[^"<>]*"|'[^'<>]*'))*\s*/?>""")
_BARE_ATTRIBUTES = frozenset({"hidden", "open", "controls", "checked", "disabled", "async", "defer"})
_CHECK_BOX = re.compile(r"\[[ xX]\](?=\s)|\[![A-Za-z]+\]")
_EMPHASES = ("em", "strong", "s")
_PLAIN_TOKENS = frozenset({"paragraph_open", "paragraph_close", "inline", "text", "softbreak", "hardbreak"})


class _Inline:
    """The text of one paragraph, heading or cell, and where each of its characters and tokens is in the source."""

    def __init__(self, token: Token, source: str, floors: dict[tuple[int, int], int], lines: Sequence[Span]) -> None:
        self.content, self._floors, self._places = token.content, floors, Rewriting()
        self._flat, self._cursor = token.content.replace("\n", " "), 0
        self.end = lines[0][0]
        for line, (start, end) in zip(token.content.split("\n"), lines, strict=False):
            # The parser has taken off markers and indents. In a table it has also unescaped the bars.
            indent = len(line) - len(line.lstrip())
            self._places.add(line[:indent], (start, start), False)
            is_last = source[start:end].rstrip().endswith(line.strip()) and "|" not in source[start:end]
            for piece in re.split(r"(\|)", line[indent:]):
                found = source.rfind(piece, start, end) if is_last else source.find(piece, start, end)
                span = (found, found + len(piece)) if found >= 0 else (start, end)
                self._places.add(piece, span, found >= 0)
                start = self.end = span[1] if found >= 0 else start
            self._places.add("\n", (start, start), False)

    def placed(self, tokens: list[Token]) -> Iterator[tuple[Token, Span]]:
        """Each token with its characters in the content."""
        for index, token in enumerate(tokens):
            start = max(self._cursor, self._floors.get((id(tokens), index), 0))
            written = token.markup if token.type == "text_special" or token.tag in _EMPHASES else token.content
            if token.type == "code_inline":
                start = self._flat.find(token.markup, start) + len(token.markup)
            elif token.tag in _EMPHASES:
                start = self._cursor = max(self._cursor, start - len(written) + 1)
            found = self._flat.find(written.replace("\n", " "), start)
            span = (found, found + len(written)) if found >= 0 else (start, start)
            self._cursor = span[1] + len(token.markup) * (token.type == "code_inline")
            yield token, span

    def origin(self, span: Span) -> Span:
        last = self._places.length - 1
        return self._places.origin((min(span[0], last), min(span[1], last + 1)))

    def texts(self, span: Span) -> Iterator[Text]:
        for line in re.compile(r"[\n|]|[^\n|]+").finditer(self.content, *span):
            yield Text(line[0], self.origin(line.span()))

    def signs(self, placed: Sequence[tuple[Token, Span]]) -> set[int]:
        """The indices of the emphasis tokens that are really signs, as in 2*3*4 or *123*4#."""
        opened, signs = [], set()
        for index, (token, (start, end)) in enumerate(placed):
            if token.tag in _EMPHASES and token.nesting > 0:
                opened.append((index, start))
            elif token.tag in _EMPHASES and opened:
                first, first_start = opened.pop()
                outside = self.content[max(first_start - 1, 0) : first_start] + self.content[end : end + 1]
                inside = self.content[first_start:end]
                if re.search("[0-9]", outside) and inside.isascii() and not re.search("[A-Za-z]{2}", inside):
                    signs |= {first, index}
        return signs


class _MarkdownReader:
    def __init__(self, source: str, is_wary: bool) -> None:
        # CommonMark knows no tag with a prefix, as in <amazon:effect>.
        source = _PREFIXED_TAG.sub(lambda tag: tag[0].replace(":", "-", 1), source.replace("\ufeff", " "))
        self._source, self._is_wary = source, is_wary
        self.outline = Outline(hides_addresses=not is_wary)
        self._html = HtmlReader(source, self.outline, with_ssml=True)
        self._last_closing = {found[1].lower(): found.start() for found in _CLOSING_TAG.finditer(source)}
        self._line_starts = [0, *(found.end() for found in re.finditer(r"\r\n?|\n", source)), len(source)]
        self._floors: dict[tuple[int, int], int] = {}
        self._numbers: list[tuple[str, int]] = []  # of each open list: its last item's, as written and as counted
        self._row, self._cursor = 0, 0  # where the next cell is

    def read(self) -> None:
        text = self._source
        if front := _FRONT_MATTER.match(text):
            text, self.outline.is_plain = re.sub(r"[^\r\n]", " ", front[0]) + text[front.end() :], False
        environment = {FLOORS: self._floors, IS_TAG: self._is_block_of_tags}
        tokens = parser(self._is_wary).parse(text, environment)
        self.outline.is_plain &= not environment.get("references")
        for previous, token in pairwise([Token("", "", 0), *tokens]):
            self.outline.is_plain &= token.type in _PLAIN_TOKENS
            self._inline(token, previous) if token.type == "inline" else self._block(token)

    def _is_closed(self, tag: Tag) -> bool:
        return tag.closes or self._last_closing.get(tag.name, -1) >= tag.span[0]

    def _is_tag(self, tag: Tag) -> bool:
        """Not a placeholder such as `<name>`, a type as in `List<String>`, or a comparison as in `a<b and c>d`."""
        if any(tag.attributes.values()):
            return True
        if not _BARE_ATTRIBUTES.issuperset(tag.attributes):
            return False
        return self._is_closed(tag) or tag.name in ("br", "hr", "wbr", "break", "p", "li", "b", "i")

    def _is_block_of_tags(self, written: str) -> bool:
        if written.startswith("<!--"):
            return "-->" in self._source
        first = next(tags_and_texts(written), None)
        if not isinstance(first, Tag):
            return written.endswith(">") == (first is None)  # a declaration, or a tag that goes on in the next line
        return self._is_tag(first) and not is_ssml(first)

    def _block(self, token: Token) -> None:
        outline, kind, first = self.outline, token.type, token.map[0] if token.map else 0
        if kind in ("bullet_list_open", "ordered_list_open"):
            outline.open_list()
            self._numbers.append(("", 0))
        elif kind in ("bullet_list_close", "ordered_list_close"):
            outline.close_list()
            self._numbers.pop()
        elif kind == "list_item_open":
            outline.item(self._number(token.info, first) if token.info else None)
        elif kind == "tr_open":
            outline.row()
            self._row, self._cursor = first, self._line_starts[first]
        elif kind in ("td_open", "th_open"):
            outline.cell()
        elif kind == "html_block" and token.map:
            outline.opening(Boundary.SENTENCE)
            self._html.read(*(self._line_starts[line] for line in token.map))
            outline.closing(Boundary.SENTENCE)
        elif kind == "hr":
            outline.closing(Boundary.SCENE)
        elif token.tag not in ("li", "td", "th", "tr", "thead", "tbody"):
            is_only_blank_line = token.tag == "p" and (self._is_wary or token.hidden)
            boundary = Boundary.SENTENCE if is_only_blank_line else Boundary.PARAGRAPH
            outline.opening(boundary) if token.nesting > 0 else outline.closing(boundary)

    def _number(self, written: str, line: int) -> Text:
        """A list that is numbered 1, 1, 1 is counted."""
        last_written, last = self._numbers[-1]
        self._numbers[-1] = written, last + 1 if written == last_written else int(written)
        start = self._source.find(written, self._line_starts[line])
        return Text(str(self._numbers[-1][1]), (start, start + len(written)))

    def _inline(self, token: Token, opening: Token) -> None:
        first, stop = token.map or (self._row, self._row + 1)
        lines = list(pairwise(self._line_starts[first : stop + 1]))
        if opening.tag in ("td", "th"):
            lines = [(self._cursor, self._line_starts[self._row + 1])]
        inline = _Inline(token, self._source, self._floors, lines)
        self._cursor = inline.end
        box = _CHECK_BOX.match(token.content) if opening.level else None
        meant = meant_line_ends(token.content.split("\n"))
        placed = list(inline.placed(token.children or []))
        signs, line, counted, is_address = inline.signs(placed), 0, 0, False
        for index, (child, span) in enumerate(placed):
            self.outline.is_plain &= child.type in _PLAIN_TOKENS or child.type == "html_inline" or index in signs
            if child.type in ("softbreak", "hardbreak"):
                position = max(token.content.find("\n", counted if span[0] < counted else span[0]), 0)
                line, counted = line + token.content.count("\n", counted, position + 1), position + 1
                self.outline.text(Text("\n", inline.origin((position, position + 1))))
                self._end_line(lines[line - 1 : line + 1], line - 1 in meant, child.type == "hardbreak")
            elif child.type == "link_open":
                is_address = child.markup == "autolink" and "://" in str(child.attrs["href"])
            elif is_address:
                text = Text(child.content, inline.origin(span))
                self.outline.add(Element(ADDRESS, {}, text.span, [text]))
                is_address = False
            elif child.type == "text_special":
                self._html.text(Text(child.content, inline.origin(span)))
            elif child.type == "html_inline":
                self._tag(inline, span)
            elif child.type == "image":
                self._html.picture(Text(child.content, inline.origin(span)))
            elif child.type == "code_inline":
                for text in inline.texts(span):
                    self.outline.text(text, is_code=True)
            elif child.type == "text" or index in signs:
                for text in inline.texts((max(span[0], box.end() if box else 0), span[1])):
                    self._html.text(text)

    def _end_line(self, lines: Sequence[Span], is_meant: bool, is_hard: bool) -> None:
        ended, following = (self._source[slice(*line)] for line in lines) if len(lines) == 2 else ("", "")
        is_unindented = self._numbers and not following[:1].isspace()
        if is_unindented and starts_afresh(following) and len(ended) < LONGEST_UNWRAPPED_ITEM:
            self.outline.closing(Boundary.PARAGRAPH)  # CommonMark would add this line to the list's last item
        elif is_meant or (is_hard and not self._is_wary):
            self.outline.is_plain = False
            self.outline.line_break()

    def _tag(self, inline: _Inline, span: Span) -> None:
        tag = next(tags_and_texts(self._source, *inline.origin(span)), None)
        if isinstance(tag, Text) or (tag and not self._is_tag(tag)):
            for text in inline.texts(span):
                self._html.text(text)
            return
        self.outline.is_plain = False
        if tag:
            # One that is never closed must not hide the rest of the text.
            self._html.tag(tag._replace(closes=tag.closes or not (self._is_closed(tag) or is_ssml(tag))))


def read_markdown(text: str) -> Element:
    reader = _MarkdownReader(text, is_wary=False)
    reader.read()
    return reader.outline.finish()


def read_unmarked(text: str) -> Element | None:
    """The constructs that a text of no stated kind plainly has, or None if it has none."""
    reader = _MarkdownReader(text, is_wary=True)
    reader.read()
    root = reader.outline.finish()
    return None if reader.outline.is_plain else root
