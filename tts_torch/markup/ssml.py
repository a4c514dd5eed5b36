"""What each element of SSML does to the script."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from tts_torch.errors import TTSError
from tts_torch.markup.conventions import REWRITERS, conventions_of, matching_language
from tts_torch.markup.parsing import ADDRESS, PAUSE, Element, Source, Text, shown
from tts_torch.markup.phonetics import ALPHABETS, read_phones
from tts_torch.markup.script import Cue, Script, Speaker, VoiceState
from tts_torch.markup.spelling import GAP, digit_by_digit, spelled
from tts_torch.markup.values import EMPHASES, STRENGTHS, break_seconds, labelled, prosody_factor
from tts_torch.text.records import PLAIN, PUNCTUATION, STYLE_RANGES, Style

_SPELLED = ("characters", "spell-out", "verbatim", "letters", "literal", "spell", "tts:char")
_DIGITS = ("digits", "number_digit", "vxml:digits", "tts:digits", "telephone", "phone")
_AZURE_VOICE = re.compile(r"[a-z]{2,3}-[A-Za-z]{2,4}-\S+Neural\w*|Microsoft Server Speech.*")
_ORDINARY = ("currency", "unit", "measure", "address", "postal", "net", "url", "email", "name", "math", "score")


class _Scope(NamedTuple):
    """What the enclosing elements have asked for."""

    speaker: Speaker
    language: str | None = None
    style: Style = PLAIN
    pattern: str = ""
    is_azure: bool = False  # whose percentages are all changes


def _is_azure(element: Element) -> bool:
    is_voice = element.name == "voice" and _AZURE_VOICE.fullmatch(element.attributes.get("name", ""))
    return bool(is_voice) or "xmlns:mstts" in element.attributes


class Interpreter:
    def __init__(self, source: Source, speaker: Speaker, is_strict: bool = True) -> None:
        """Unless it `is_strict`, a faulty element is a warning, and its text is spoken."""
        self.source, self.speaker, self.script, self._is_strict = source, speaker, Script(), is_strict
        self._speakers: dict[str, Speaker | None] = {}

    def run(self, root: Element) -> Script:
        self._content(root, _Scope(self.speaker))
        return self.script

    def _warn(self, element: Element, message: str) -> None:
        self.source.warn(element.span[0], message)

    @contextmanager
    def _faults_at(self, element: Element) -> Iterator[None]:
        try:
            yield
        except TTSError as error:
            raise self.source.fault(element.span[0], str(error)) from None

    def _required(self, element: Element, attribute: str) -> str:
        if attribute not in element.attributes:
            raise self.source.fault(element.span[0], f'<{element.name}> lacks its {attribute}. Add {attribute}="…".')
        return element.attributes[attribute]

    def _voice_state(self, scope: _Scope, text: Text) -> VoiceState:
        languages = scope.speaker.languages
        language = matching_language(scope.language, languages) if scope.language else languages[0]
        if language is None and text.text.strip():
            asked = shown(scope.language or "")
            self.source.warn(text.span[0], f"the voice does not speak {asked}, and reads it as {languages[0].code}.")
        return VoiceState(scope.speaker, language or languages[0], scope.style, scope.pattern)

    def _content(self, element: Element, scope: _Scope) -> None:
        for child in element.children:
            if isinstance(child, Text):
                self.script.say(child, self._voice_state(scope, child))
            else:
                language = child.attributes.get("xml:lang") or child.attributes.get("lang") or scope.language
                is_azure = scope.is_azure or _is_azure(child)
                self.script.follows_tag = True
                self._element(child, scope._replace(language=language, is_azure=is_azure))
                self.script.follows_tag = True

    def _element(self, element: Element, scope: _Scope) -> None:
        try:
            _ELEMENTS.get(element.name, Interpreter._unknown)(self, element, scope)
        except TTSError as error:
            if self._is_strict:
                raise
            self._warn(element, f"the tag is left out, since {str(error).partition(': ')[2]}")
            self._content(element, scope)

    def _unknown(self, element: Element, scope: _Scope) -> None:
        self._warn(element, f"the tag {shown(element.name)} is unknown, so only its text is spoken.")
        self._content(element, scope)

    def _external(self, element: Element, scope: _Scope) -> None:
        self._warn(element, f"<{element.name}> is left out, as markup opens no file or URL. Its text is spoken.")
        self._content(element, scope)

    def _unspoken(self, element: Element, scope: _Scope) -> None:
        """It is about the document, and no part of it."""

    def _division(self, element: Element, scope: _Scope) -> None:
        edge = Cue("paragraph" if element.name.startswith("p") else "sentence", 0, element.span)
        self.script.cue(edge)
        self._content(element, scope)
        self.script.cue(edge)

    def _pause(self, element: Element, scope: _Scope) -> None:
        self.script.pause(element.span)

    def _address(self, element: Element, scope: _Scope) -> None:
        state = self._voice_state(scope, Text("", element.span))
        self.script.say(Text(conventions_of(state.language).get("link", ""), element.span), state, is_copy=False)

    def _break(self, element: Element, scope: _Scope) -> None:
        own = element.attributes
        with self._faults_at(element):
            seconds = labelled("strength", own.get("strength", "medium"), STRENGTHS)
            seconds = break_seconds(own["time"]) if "time" in own else seconds
        self.script.cut(own["type"] if own.get("type") in PUNCTUATION else "")
        self.script.cue(Cue("break", 0, element.span, seconds))

    def _mark(self, element: Element, scope: _Scope) -> None:
        self.script.cue(Cue("mark", 0, element.span, name=self._required(element, "name")))

    def _pattern(self, element: Element, name: str, scope: _Scope) -> str:
        if name.lower() in scope.speaker.patterns:
            return name.lower()
        known = ", ".join(scope.speaker.patterns) or "none until it is built again"
        self._warn(element, f"the voice has no pattern {shown(name)}. It has: {known}.")
        return scope.pattern

    def _prosody(self, element: Element, scope: _Scope) -> None:
        factors = scope.style._asdict()
        for name, value in element.attributes.items():
            if name in factors:
                with self._faults_at(element):
                    factor = prosody_factor(name, value, factors[name], scope.speaker.median_pitch, scope.is_azure)
                lowest, highest = STYLE_RANGES[name]
                factors[name] = min(max(factor, lowest), highest)
                if factors[name] != factor:
                    self._warn(element, f"the {name} is kept from {lowest:g} to {highest:g} times the speaker's own.")
            elif name == "pattern":
                scope = scope._replace(pattern=self._pattern(element, value, scope))
            elif value.lower() not in ("default", "medium") and name != "xml:lang":
                self._warn(element, f"{shown(name)} is ignored. Only rate, pitch, volume and pattern can be set.")
        self._content(element, scope._replace(style=Style(**factors)))

    def _emphasis(self, element: Element, scope: _Scope) -> None:
        with self._faults_at(element):
            change = labelled("level", element.attributes.get("level", "moderate"), EMPHASES)
        self._content(element, scope._replace(style=scope.style.changed_by(change)))

    def _voice(self, element: Element, scope: _Scope) -> None:
        wanted = element.attributes.get("name", "")
        for name in filter(None, (wanted, *wanted.split()[:10])):  # SSML allows a list, best first
            if name not in self._speakers:
                self._speakers[name] = self.speaker.find(name)
            if speaker := self._speakers[name]:
                pattern = scope.pattern if scope.pattern in speaker.patterns else ""
                self._content(element, scope._replace(speaker=speaker, pattern=pattern))
                return
        if wanted:
            self._warn(element, f"there is no voice {shown(wanted)}, so the voice stays. See `tts-torch voices`.")
        elif element.attributes.keys() - {"xml:lang"}:
            self._warn(element, "a voice is chosen only by its name, so the voice stays.")
        self._content(element, scope)

    def _whole_text(self, element: Element) -> Text:
        """The text of an element that is read as one thing. Marks inside it move to its start."""
        for child in element.children:
            if isinstance(child, Element) and child.name == "mark":
                self._mark(child, _Scope(self.speaker))
            elif isinstance(child, Element):
                self._warn(child, f"tags inside <{element.name}> are ignored. Put them around it.")
        texts = element.texts()
        content = "".join(text.text for text in texts)
        if not content.strip():
            return Text("", element.span)
        lead, tail = (len(t.text) - len(cut(t.text)) for t, cut in ((texts[0], str.lstrip), (texts[-1], str.rstrip)))
        return Text(content.strip(), (texts[0].span[0] + lead, texts[-1].span[1] - tail))

    def _sub(self, element: Element, scope: _Scope) -> None:
        text = self._whole_text(element)
        alias = Text(element.attributes.get("alias", text.text), text.span)
        self.script.say(alias, self._voice_state(scope, text), is_copy=False)

    def _phoneme(self, element: Element, scope: _Scope) -> None:
        written, alphabet = self._required(element, "ph"), element.attributes.get("alphabet", "").lower() or None
        if alphabet and alphabet not in ALPHABETS:
            self._warn(element, f"the alphabet {shown(alphabet)} is unknown, so the text is read. Use ipa.")
            self._content(element, scope)
        else:
            text = self._whole_text(element)
            state = self._voice_state(scope, text)
            with self._faults_at(element):
                phones = read_phones(written, alphabet, state.language)
            self.script.say_alone(Text(text.text or written, text.span), state, phones)

    def _say_as(self, element: Element, scope: _Scope) -> None:
        kind, format = element.attributes.get("interpret-as", "").lower(), element.attributes.get("format", "")
        if kind == "number" and format.lower() in (*_DIGITS, "ordinal"):
            kind = format.lower()
        if kind not in (*_SPELLED, *_DIGITS, *REWRITERS):
            if kind not in _ORDINARY:
                self._warn(element, f"say-as {shown(kind)} is unknown, so its text is read as usual.")
            self._content(element, scope)
            return
        text = self._whole_text(element)
        state = self._voice_state(scope, text)
        if kind in REWRITERS:
            own = conventions_of(state.language)
            if not self.script.follows_sign():
                self.script.cut()  # or "room" before it would still make a number a code
            rewritten = REWRITERS[kind](text.text, format, own) if own else text.text
            self.script.say(Text(rewritten, text.span), state, is_copy=False)
        elif kind in _SPELLED:
            self._spell(text, state, spelled(text.text, state.language))
        else:
            self._spell(text, state, digit_by_digit(text.text, state.language, "phone" in kind))

    def _spell(self, text: Text, state: VoiceState, names: Iterator[tuple[int, str]]) -> None:
        is_copy = len(text.text) == text.span[1] - text.span[0]
        for index, name in names:
            if name == GAP:
                self.script.cut(",")
            else:
                span = (text.span[0] + index, text.span[0] + index + 1) if is_copy else text.span
                self.script.say_alone(Text(name, span), state)


_ELEMENTS: dict[str, Callable[[Interpreter, Element, _Scope], None]] = {
    **dict.fromkeys(("speak", "lang", "w", "token"), Interpreter._content),
    **dict.fromkeys(("p", "s", "paragraph", "sentence"), Interpreter._division),
    **dict.fromkeys(("audio", "lexicon"), Interpreter._external),
    **dict.fromkeys(("desc", "meta", "metadata"), Interpreter._unspoken),
    PAUSE: Interpreter._pause,
    ADDRESS: Interpreter._address,
    "break": Interpreter._break,
    "mark": Interpreter._mark,
    "prosody": Interpreter._prosody,
    "emphasis": Interpreter._emphasis,
    "voice": Interpreter._voice,
    "sub": Interpreter._sub,
    "phoneme": Interpreter._phoneme,
    "say-as": Interpreter._say_as,
}
