"""The one representation of markup: a plain text, and what is asked of each place in it."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple
from unicodedata import category

from tts_torch.markup.parsing import Text
from tts_torch.markup.rewriting import Rewriting, Span
from tts_torch.text import Language
from tts_torch.text.dictionary import Phones
from tts_torch.text.records import PHRASE_TYPES, PLAIN, Style

_BOUNDARY = "\n\n"
_MINUS = re.compile(r"(?<![A-Za-z0-9])[-−–]\Z")
UNEVEN_SPACE = re.compile(r"(?:[^\S \xa0\u202f]| (?=\s))\s*+")  # anything but one space


@dataclass(frozen=True, eq=False)
class Speaker:
    """What reading needs to know of a voice."""

    languages: Sequence[Language]
    median_pitch: float = 150.0  # Hz
    name: str | None = None  # None for the voice that was asked to speak
    find: Callable[[str], "Speaker | None"] = lambda name: None  # another voice, by name
    patterns: Sequence[str] = PHRASE_TYPES  # the names of its pitch patterns


class VoiceState(NamedTuple):
    """What the enclosing tags have set."""

    speaker: Speaker
    language: Language
    style: Style = PLAIN
    pattern: str = ""


@dataclass(slots=True)
class Passage:
    """A stretch of the text that is tokenised in one go: no number or abbreviation reaches out of it."""

    start: int
    end: int
    state: VoiceState
    is_alone: bool = False  # read with no regard for its neighbours, as a spelled letter is
    phones: Phones = ()  # make it one word with this pronunciation
    closing: str = ""  # punctuation marks for the last word so far


class Cue(NamedTuple):
    """Something between two words."""

    kind: Literal["break", "mark", "sentence", "paragraph"]
    position: int  # in the script's text
    span: Span  # in the source
    seconds: float = 0.0
    name: str = ""


class Script:
    def __init__(self) -> None:
        self.text = Rewriting()
        self.styles: list[Style] = []  # of each part of the text
        self.patterns: list[str] = []  # likewise
        self.passages: list[Passage] = []
        self.cues: list[Cue] = []
        self.follows_tag = False
        self._is_cut = True

    def _add(self, text: str, span: Span, is_copy: bool, style: Style = PLAIN, pattern: str = "") -> None:
        last = self.text.parts[-1][-1] if self.text.parts else " "
        if last.isspace() and text[:1] in (" ", "\n") and text != _BOUNDARY:
            text, span = text[1:], (span[0] + is_copy, span[1])
        if not text:
            return
        if self.follows_tag and text[0].isalnum() and (last.isalnum() or last in ".,;:?!"):
            self._add(" ", (span[0], span[0]), False)  # no word reaches across a tag
        self.follows_tag = False
        self.text.add(text, span, is_copy)
        self.styles.append(style)
        self.patterns.append(pattern)

    def say(self, text: Text, state: VoiceState, is_copy: bool = True) -> None:
        """Add running text. Blank lines and indents are only the document's layout."""
        last = self.passages[-1] if self.passages else None
        if last and last.state.speaker is not state.speaker:
            last.closing += ","
        if not last or self._is_cut or last.state[:2] != state[:2]:
            self.passages.append(Passage(self.text.length, self.text.length, state))
        self._is_cut, position = False, 0
        is_copy = is_copy and len(text.text) == text.span[1] - text.span[0]

        def add(part: str, start: int, end: int, is_same: bool) -> None:
            span = (text.span[0] + start, text.span[0] + end) if is_copy else text.span
            self._add(part, span, is_copy and is_same, state.style, state.pattern)

        for gap in UNEVEN_SPACE.finditer(text.text):
            add(text.text[position : gap.start()], position, gap.start(), True)
            add("\n" if "\n" in gap[0] or "\r" in gap[0] else " ", *gap.span(), False)
            position = gap.end()
        add(text.text[position:], position, len(text.text), True)
        self.passages[-1].end = self.text.length

    def say_alone(self, text: Text, state: VoiceState, phones: Phones = ()) -> None:
        self.cut()
        self.follows_tag = True
        self.say(text, state, is_copy=False)
        passage = self.passages[-1]
        passage.is_alone, passage.phones = True, phones
        self.cut()

    def cut(self, closing: str = "") -> None:
        """End the passage."""
        self._is_cut = True
        if closing and self.passages:
            self.passages[-1].closing += closing

    def pause(self, span: Span) -> None:
        """End the phrase. The comma is also written, for the rules that look ahead."""
        self.cut(",")
        said = "".join(self.text.parts[-3:]).rstrip()
        self._add(", " if said[-1:].isalnum() else " ", span, False)

    def follows_sign(self) -> bool:
        """Of a currency, or a minus, which would belong to a number that came next."""
        said = "".join(self.text.parts[-2:])
        return bool(_MINUS.search(said[-2:]) or (said.strip() and category(said.rstrip()[-1]) == "Sc"))

    def cue(self, cue: Cue) -> None:
        self.cues.append(cue._replace(position=self.text.length))
        if cue.kind in ("sentence", "paragraph"):
            self.cut(".")
            self._add(_BOUNDARY, cue.span, False)
