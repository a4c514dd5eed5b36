"""Builds a document's tree from its text and its blocks, and gives each block its pause."""

import re
from bisect import bisect_right
from dataclasses import dataclass
from enum import IntEnum
from itertools import accumulate

from tts_torch.markup.documents.asides import BRACKETED_ADDRESS, ORNAMENT, TERMINAL_CODE, WEB_ADDRESS, footnote_marks
from tts_torch.markup.parsing import ADDRESS, MOST_DEPTH, PAUSE, Element, Text
from tts_torch.markup.rewriting import Span

LONGEST_LISTED = 40  # characters; a longer item of a list is a sentence of its own

_ENDS_IN_COLON = re.compile(r"[:：][\s*_]*\Z")
_SECTION_NUMBER = re.compile(r"\s*[0-9]{1,3}(?:\.[0-9]{1,3})*(\.)\s+(?=\w)")
_PAGE_BREAK = re.compile("[\f\u2029]")


class Boundary(IntEnum):
    NONE = 0
    PHRASE = 1
    SENTENCE = 2
    PARAGRAPH = 3
    SCENE = 4


_ELEMENTS: dict[Boundary, list[tuple[str, dict[str, str]]]] = {
    Boundary.NONE: [],
    Boundary.PHRASE: [(PAUSE, {})],
    Boundary.SENTENCE: [("s", {})],
    Boundary.PARAGRAPH: [("p", {})],
    Boundary.SCENE: [("p", {}), ("break", {"strength": "x-strong"})],
}


@dataclass
class _List:
    item_start: int | None = None  # how much had been said when its last item began
    is_numbered: bool = False


class _Run:
    """Pieces of text that no pause parts, which can be cut by places in their joined `text`."""

    def __init__(self, pieces: list[Text]) -> None:
        self.pieces, self.text = pieces, "".join(piece.text for piece in pieces)
        self._starts = [0, *accumulate(len(piece.text) for piece in pieces)]

    def between(self, start: int, end: int) -> list[Text]:
        parts, index = [], bisect_right(self._starts, start) - 1
        while start < end:
            (text, span), origin = self.pieces[index], self._starts[index]
            first, stop = start - origin, min(end - origin, len(text))
            is_copy = len(text) == span[1] - span[0]
            parts.append(Text(text[first:stop], (span[0] + first, span[0] + stop) if is_copy else span))
            start, index = origin + stop, index + 1
        return parts


class Outline:
    """Of several boundaries in a row, the strongest counts, and those at either end of the document do not."""

    def __init__(self, hides_addresses: bool) -> None:
        self.hides_addresses = hides_addresses
        self.is_plain = True  # so far it reads just as the source would as plain text
        self.muting = 0  # how many unspoken elements are open
        self._open = [Element("speak", {}, (0, 0))]
        self._too_deep = 0
        self._run: list[Text] = []
        self._unmarked: list[str] = []  # the run's texts, with code blanked where it could pass for a footnote mark
        self._boundary, self._is_settled = Boundary.NONE, False
        self._numbers: list[Text] = []  # of items that have not begun to speak
        self._lists: list[_List] = []
        self._said, self._row_start, self._follows_colon = 0, 0, False

    def text(self, text: Text, is_code: bool = False) -> None:
        if text.text and not self.muting:
            self._run.append(text)
            self._unmarked.append("_" * len(text.text) if is_code else text.text)

    def follows_word(self) -> bool:
        return bool(self._run) and not self._run[-1].text[-1].isspace()

    def opening(self, boundary: Boundary) -> None:
        """A block begins. The paragraph that opens an item or a cell adds nothing to that one's pause."""
        self._end_run()
        if not self._is_settled:
            self.closing(boundary)

    def closing(self, boundary: Boundary) -> None:
        if not self.muting:
            self._end_run()
            self._boundary = max(self._boundary, boundary)

    def _settle(self, boundary: Boundary) -> None:
        if not self.muting:
            self._boundary, self._is_settled = boundary, True

    def line_break(self) -> None:
        self._end_run()
        self.opening(Boundary.PARAGRAPH if self._boundary else Boundary.PHRASE)

    def open_list(self) -> None:
        self._end_run()
        self._lists.append(_List())

    def item(self, number: Text | None) -> None:
        self._end_run()
        if not self._lists:
            self.open_list()
        own = self._lists[-1]
        if own.item_start is None:
            self._settle(Boundary.PHRASE if self._follows_colon else max(self._boundary, Boundary.SENTENCE))
        elif self._said > own.item_start:
            is_short = not own.is_numbered and self._said - own.item_start <= LONGEST_LISTED
            self._settle(Boundary.PHRASE if is_short else Boundary.SENTENCE)
        if own.is_numbered and self._said == own.item_start:
            self._say_numbers()  # of an empty item
        own.item_start, own.is_numbered = self._said, number is not None
        if number and not self.muting:
            self._numbers.append(number)

    def close_list(self) -> None:
        self._end_run()
        self._say_numbers()
        del self._lists[-1:]
        self.closing(Boundary.SENTENCE if self._lists else Boundary.PARAGRAPH)

    def row(self) -> None:
        self.closing(Boundary.SENTENCE)
        self._row_start = self._said

    def cell(self) -> None:
        self._end_run()
        self._settle(Boundary.PHRASE if self._said > self._row_start else self._boundary)

    def add(self, element: Element) -> None:
        """An element of SSML."""
        self._end_run()
        if not self.muting:
            self._begin(element.span[0])
            self._open[-1].children.append(element)

    def enter(self, element: Element) -> None:
        """What follows is its content, up to `leave`."""
        self._end_run()
        if len(self._open) > MOST_DEPTH:
            self._too_deep += 1
            return
        if not self.muting and element.name != "lang":
            self._begin(element.span[0])
        self._open[-1].children.append(element)
        self._open.append(element)

    def leave(self) -> None:
        self._end_run()
        if self._too_deep:
            self._too_deep -= 1
        else:
            self._open.pop()

    def finish(self) -> Element:
        self._end_run()
        return self._open[0]

    def _mark(self, boundary: Boundary, position: int) -> None:
        self._open[-1].children += (Element(name, own, (position, position)) for name, own in _ELEMENTS[boundary])

    def _say_numbers(self) -> None:
        for number in self._numbers:
            self._mark(self._boundary if self._said else Boundary.NONE, number.span[0])
            self._open[-1].children.append(number)
            self._said, self._boundary = self._said + len(number.text), Boundary.PHRASE
        self._numbers = []

    def _begin(self, position: int) -> None:
        """Something is about to be said."""
        self._say_numbers()
        self._mark(self._boundary if self._said else Boundary.NONE, position)
        self._boundary, self._is_settled = Boundary.NONE, False

    def _end_run(self) -> None:
        if not self._run:
            return
        run, unmarked = _Run(self._run), "".join(self._unmarked)
        self._run, self._unmarked = [], []
        is_own_block = self._boundary >= Boundary.SENTENCE and not self._is_settled
        if is_own_block and ORNAMENT.fullmatch(run.text):
            self._boundary, self.is_plain = Boundary.SCENE, False
        elif not run.text.isspace():
            opens_block = bool(self._boundary) or not self._said
            self._begin(run.pieces[0].span[0])
            self._say(run, unmarked, opens_block)
        elif not self._boundary:
            self._open[-1].children += run.pieces

    def _say(self, run: _Run, unmarked: str, opens_block: bool) -> None:
        children, position = self._open[-1].children, 0
        asides: list[tuple[Span, str]] = [(found.span(), "") for found in TERMINAL_CODE.finditer(run.text)]
        asides += ((span, "") for span in footnote_marks(unmarked))
        if self.hides_addresses:
            asides += ((found.span(), "") for found in BRACKETED_ADDRESS.finditer(run.text))
            asides += ((found.span(), ADDRESS) for found in WEB_ADDRESS.finditer(run.text))
        self.is_plain &= not asides
        asides += ((found.span(), "s") for found in _PAGE_BREAK.finditer(run.text))
        if opens_block and (number := _SECTION_NUMBER.match(run.text)):
            asides.append((number.span(1), PAUSE))  # its period ends no sentence
        for (start, end), name in sorted(asides):
            if start >= position:
                children += run.between(position, start)
                if name:
                    parts = run.between(start, end)
                    children.append(Element(name, {}, (parts[0].span[0], parts[-1].span[1]), [*parts]))
                position = end
        children += run.between(position, len(run.text))
        self._said += len(run.text.strip())
        self._follows_colon = bool(_ENDS_IN_COLON.search(run.text[-20:]))
