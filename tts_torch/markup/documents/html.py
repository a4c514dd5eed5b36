"""What each tag of HTML does to the outline."""

import re
from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from tts_torch.markup.documents.outline import Boundary, Outline
from tts_torch.markup.documents.tags import Tag, tags_and_texts
from tts_torch.markup.parsing import Element, Text


def _names(words: str) -> frozenset[str]:
    return frozenset(words.split())


HEADINGS = _names("h1 h2 h3 h4 h5 h6")
VOID = _names("area base br col embed hr img input link meta param source track wbr break")
UNSPOKEN = _names(
    """script style template noscript title nav svg iframe canvas video audio select datalist textarea button pre rt rp
    annotation annotation-xml"""
)
SSML = _names("speak s break prosody emphasis say-as phoneme voice lang audio desc")
_SSML_BY_ATTRIBUTE = {"sub": "alias", "mark": "name"}  # HTML has tags of these names too
_BOUNDARIES = {
    **dict.fromkeys(HEADINGS | _names("p blockquote section article aside figure table dl pre"), Boundary.PARAGRAPH),
    **dict.fromkeys(
        _names("div main header footer nav address caption figcaption details summary form legend center dt dd"),
        Boundary.SENTENCE,
    ),
    "hr": Boundary.SCENE,
}
_ENDED_BY = {  # elements whose closing tag may be left out
    "p": _BOUNDARIES.keys() | {"ul", "ol", "li"},
    "li": {"li"},
    **dict.fromkeys(("dt", "dd"), frozenset({"dt", "dd"})),
    **dict.fromkeys(("td", "th"), frozenset({"td", "th", "tr"})),
    **dict.fromkeys(("rt", "rp"), frozenset({"rt", "rp"})),
    "tr": {"tr"},
}
# Values of class, role and epub:type. They mark notes' marks, page numbers, navigation, addresses and code.
_ASIDES = _names(
    """noteref doc-noteref backlink doc-backlink pagebreak doc-pagebreak pagenum navigation headerlink footnote-ref
    footnote-reference footnote-backref fn-backref fnanchor mw-editsection mw-cite-backlink link-target
    programlisting"""
)
_VERSE = re.compile("poem|poetry|verse|stanza")
_NOT_DISPLAYED = re.compile(r"display\s*:\s*none|visibility\s*:\s*hidden", re.IGNORECASE)
_NOTE_LINK = re.compile(r"(?:<[^<>]*+>)*+\s*[\[(]?(?:[0-9]{1,3}|[*†‡§↩\ufe0e]{1,3})[\])]?\s*(?:<[^<>]*+>)*?</a\b", re.I)
_RAISED_LINK = re.compile(r"[\s\[(]*(?:<span[^<>]*+>[\s\[(]*)?<a\s", re.IGNORECASE)
_FILE_NAME = re.compile(r"\S*(?:/\S*|\.(?:png|jpe?g|gif|svg|webp))|image|img", re.IGNORECASE)
_NUMBER = re.compile(r"[+−–-]?[0-9]{0,6}")
_SHIFTED = {
    "sup": str.maketrans("0123456789+−–-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻"),
    "sub": str.maketrans("0123456789+−–-", "₀₁₂₃₄₅₆₇₈₉₊₋₋₋"),
}


def is_ssml(tag: Tag) -> bool:
    return tag.name in SSML or _SSML_BY_ATTRIBUTE.get(tag.name) in tag.attributes


class _Opened(NamedTuple):
    name: str
    endings: list[Callable[[], object]]  # what to do when it closes, last first


class HtmlReader:
    """Takes a page whole, or the tags of a Markdown text one by one. Those may also be SSML's, `with_ssml`."""

    def __init__(self, source: str, outline: Outline, with_ssml: bool = False) -> None:
        self._source, self._outline, self._with_ssml = source, outline, with_ssml
        self._open: list[_Opened] = []
        self._counts: Counter[str] = Counter()
        self._next_numbers: list[int | None] = []  # of each open list

    def read(self, start: int = 0, end: int | None = None) -> None:
        for thing in tags_and_texts(self._source, start, end):
            self.tag(thing) if isinstance(thing, Tag) else self.text(thing)

    def text(self, text: Text) -> None:
        shifted = _SHIFTED.get(self._open[-1].name) if self._open else None
        if shifted and _NUMBER.fullmatch(text.text):
            text = text._replace(text=text.text.translate(shifted))
        if not self._counts["pre"]:
            self._outline.text(text, is_code=bool(self._counts["code"]))
            return
        for line in re.finditer(r"\n|[^\n]+", text.text):  # of verse
            start = text.span[0] + line.start()
            part = Text(line[0], (start, start + len(line[0]))) if "\n" in text.text else text
            self._outline.line_break() if line[0] == "\n" else self._outline.text(part)

    def tag(self, tag: Tag) -> None:
        if tag.opens:
            while self._open and tag.name in _ENDED_BY.get(self._open[-1].name, ()):
                self._close_innermost()
            self._open.append(_Opened(tag.name, []))
            self._counts[tag.name] += 1
            self._begin(tag, self._open[-1].endings)
        is_void = tag.name in VOID or (self._with_ssml and tag.name == "mark" and is_ssml(tag))
        if (tag.closes or is_void) and self._counts[tag.name]:
            while self._close_innermost() != tag.name:
                pass

    def _close_innermost(self) -> str:
        name, endings = self._open.pop()
        self._counts[name] -= 1
        for ending in reversed(endings):
            ending()
        return name

    def _is_unspoken(self, tag: Tag) -> bool:
        own = tag.attributes
        kinds = " ".join(own.get(key, "") for key in ("class", "role", "epub:type")).lower()
        if tag.name in UNSPOKEN and not (tag.name == "pre" and _VERSE.search(kinds)):
            return True
        if "hidden" in own or own.get("aria-hidden") == "true" or _NOT_DISPLAYED.search(own.get("style", "")):
            return True
        if tag.name == "sup":
            return "reference" in kinds or bool(_RAISED_LINK.match(self._source, tag.span[1], tag.span[1] + 200))
        is_attached_link = tag.name == "a" and "#" in own.get("href", "") and self._outline.follows_word()
        if is_attached_link and _NOTE_LINK.match(self._source, tag.span[1], tag.span[1] + 200):
            return True
        return not _ASIDES.isdisjoint(kinds.split())

    def _mute(self, change: int) -> None:
        self._outline.muting += change

    def _enter(self, name: str, attributes: dict[str, str], tag: Tag, endings: list[Callable[[], object]]) -> None:
        if not self._outline.muting:
            self._outline.enter(Element(name, {key: value for key, value in attributes.items() if value}, tag.span))
            endings.append(self._outline.leave)

    def _begin(self, tag: Tag, endings: list[Callable[[], object]]) -> None:
        outline = self._outline
        if self._with_ssml and is_ssml(tag):
            self._enter(tag.name, tag.attributes, tag, endings)
            return
        if boundary := _BOUNDARIES.get(tag.name):
            outline.opening(boundary)
            endings.append(partial(outline.closing, Boundary.PHRASE if tag.name == "dt" else boundary))
        if self._is_unspoken(tag):
            self._mute(1)
            endings.append(partial(self._mute, -1))
        if outline.muting:
            return
        if language := tag.attributes.get("xml:lang") or tag.attributes.get("lang"):
            self._enter("lang", {"xml:lang": language}, tag, endings)
        self._arrange(tag, endings)

    def _arrange(self, tag: Tag, endings: list[Callable[[], object]]) -> None:
        outline, own = self._outline, tag.attributes
        if tag.name in ("ul", "ol", "menu"):
            outline.open_list()
            self._next_numbers.append(_whole_number(own.get("start"), 1) if tag.name == "ol" else None)
            endings += [outline.close_list, self._next_numbers.pop]
        elif tag.name == "li":
            number = self._next_numbers[-1] if self._next_numbers else None
            if number is not None:
                number = _whole_number(own.get("value"), number)
                self._next_numbers[-1] = number + 1
            outline.item(None if number is None else Text(str(number), tag.span))
            endings.append(partial(outline.closing, Boundary.PHRASE))
        elif tag.name == "tr":
            outline.row()
        elif tag.name in ("td", "th"):
            outline.cell()
        elif tag.name == "br":
            outline.line_break()
        elif tag.name == "img":
            alternative = own.get("alt", "")
            found = self._source.find(alternative, max(self._source.find("alt", *tag.span), tag.span[0]), tag.span[1])
            self.picture(Text(alternative, (found, found + len(alternative)) if found >= 0 else tag.span))

    def picture(self, alternative: Text) -> None:
        """Its alternative text is read, unless that only names its file. One letter is an ornate initial."""
        start, end = alternative.span
        if len(alternative.text) == 1:
            self._outline.text(alternative)
        elif alternative.text and not _FILE_NAME.fullmatch(alternative.text):
            for text in (Text(" ", (start, start)), alternative, Text(" ", (end, end))):
                self._outline.text(text)


def _whole_number(written: str | None, default: int) -> int:
    return int(written) if written and re.fullmatch("[0-9]{1,9}", written) else default


def read_html(text: str) -> Element:
    outline = Outline(hides_addresses=True)
    HtmlReader(text, outline).read()
    return outline.finish()
