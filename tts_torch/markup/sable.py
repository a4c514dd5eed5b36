"""SABLE's elements as their counterparts in SSML."""

import re
from collections.abc import Callable, Mapping

from tts_torch.markup.parsing import Element

USUAL_WORDS_A_MINUTE = 175

_NUMBER = re.compile(r"[0-9]{1,9}(?:\.[0-9]*)?|\.[0-9]+")
_TERMS = {"slowest": "x-slow", "fastest": "x-fast", "lowest": "x-low", "highest": "x-high"}
_TERMS |= {"quietest": "x-soft", "quiet": "soft", "loudest": "x-loud", "small": "weak", "large": "strong"}
_BREAK_LEVELS = {0.0: "none", 1.0: "weak", 2.0: "medium", 3.0: "strong"}
_EMPHASIS_LEVELS = {0.0: "reduced", 0.5: "none", 1.0: "moderate", 2.0: "strong"}

Attributes = Mapping[str, str]
Counterpart = tuple[str, dict[str, str | None]]


def _value(written: str | None, from_number: Callable[[float], str]) -> str | None:
    if written is None:
        return None
    if _NUMBER.fullmatch(written):
        return from_number(float(written))
    if _NUMBER.fullmatch(written.removesuffix("%")):
        return f"+{written}"  # a percentage is always a change
    return _TERMS.get(written.lower(), written)


def _level(written: str | None, levels: Mapping[float, str]) -> str | None:
    return _value(written, lambda number: levels[min(levels, key=lambda level: abs(level - number))])


def _break(own: Attributes) -> Counterpart:
    strength = _level(own.get("level"), _BREAK_LEVELS)
    return "break", {"time": own.get("msec"), "strength": strength, "type": own.get("type")}


def _pitch(own: Attributes) -> Counterpart:
    pitch = _value(own.get("base") or own.get("middle"), lambda hertz: f"{hertz:f}Hz")
    return "prosody", {"pitch": pitch, "range": own.get("range"), "pattern": own.get("pattern")}


def _pron(own: Attributes) -> Counterpart:
    if "ipa" in own:
        return "phoneme", {"alphabet": "ipa", "ph": own["ipa"]}
    return ("sub", {"alias": own["sub"]}) if "sub" in own else ("speak", {})


_COUNTERPARTS: dict[str, Callable[[Attributes], Counterpart]] = {
    "sable": lambda own: ("speak", {}),
    "engine": lambda own: ("speak", {}),  # its content is for every engine but the one that it names
    "div": lambda own: ("p" if own.get("type", "").lower().startswith("para") else "s", {}),
    "break": _break,
    "emph": lambda own: ("emphasis", {"level": _level(own.get("level"), _EMPHASIS_LEVELS)}),
    "rate": lambda own: ("prosody", {"rate": _value(own.get("speed"), lambda n: f"{n / USUAL_WORDS_A_MINUTE:f}")}),
    "pitch": _pitch,
    "volume": lambda own: ("prosody", {"volume": _value(own.get("level"), lambda share: f"{100 * share:f}")}),
    "sayas": lambda own: ("say-as", {"interpret-as": own.get("mode"), "format": own.get("modetype")}),
    "pron": _pron,
    "marker": lambda own: ("speak", {}),  # any tag can carry a MARK
    "language": lambda own: ("lang", {"xml:lang": own.get("id")}),
    "speaker": lambda own: ("voice", {key: own.get(key) for key in ("name", "gender", "age")}),
}


def as_ssml(element: Element) -> Element:
    """A tag with no counterpart stays as it is."""
    children = [as_ssml(child) if isinstance(child, Element) else child for child in element.children]
    name, attributes = element.name, element.attributes
    if name in _COUNTERPARTS:
        name, translated = _COUNTERPARTS[name](attributes)
        attributes = {key: value for key, value in translated.items() if value}
    counterpart = Element(name, attributes, element.span, children)
    if mark := element.attributes.get("mark"):
        return Element("speak", {}, element.span, [Element("mark", {"name": mark}, element.span), counterpart])
    return counterpart
