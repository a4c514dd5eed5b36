"""Markup as a tree of elements.

An XML parser would refuse real SABLE, which is SGML with mixed case, unquoted values and unclosed tags. This one
has no code for entity declarations or for fetching, so there is nothing to switch off.
"""

import logging
import re
from dataclasses import dataclass, field
from html.entities import name2codepoint
from typing import NamedTuple

from tts_torch.errors import TTSError

MOST_DEPTH = 100
MOST_WARNINGS = 10

# Elements that only documents make. No tag can have these names.
PAUSE = "#pause"  # as long as the voice makes it at a comma
ADDRESS = "#address"  # holds a web address, which is not read out

_ENTITIES = {"amp": "&", "lt": "<", "gt": ">", "quot": '"', "apos": "'"}
_SABLE_ENTITIES = {name: chr(code) for name, code in name2codepoint.items()} | _ENTITIES
_EMPTY = frozenset({"break", "mark", "marker"})  # they hold nothing, so they need no closing

_NAME = r"[^\W\d][\w:.-]*+"
_ATTRIBUTE = re.compile(rf"""\s*+({_NAME})\s*+=\s*+(?:"([^"<]*+)"|'([^'<]*+)'|((?:[^\s"'<>/]|/(?!>))++))""")
_OPENING = re.compile(f"<({_NAME})")
_OPENING_END = re.compile(r"\s*+(/?)\s*+>")
_CLOSING = re.compile(rf"</({_NAME})\s*+>")
_REFERENCE = re.compile(rf"&(?:#([0-9]{{1,7}})|#[xX]([0-9a-fA-F]{{1,6}})|({_NAME}));")
_SPECIAL = re.compile("[<&]")
_SKIPPED = {"<!--": "-->", "<?": "?>", "<![CDATA[": "]]>"}
_DOCTYPE = re.compile(r"""<!DOCTYPE((?:[^"'\[>]|"[^"]*+"|'[^']*+')*+)(?:\[\s*+\]\s*+)?>""", re.IGNORECASE)
_LITERAL = re.compile(r"""["']([^"']*+)["']\s*+$""")
_STANDARD_DTD = re.compile(r"(?:https?://www\.w3\.org/[\w/-]+/)?synthesis\.dtd|sable[\w.]*\.dtd|-//.*", re.IGNORECASE)
_ROOT = re.compile(
    r"(?:[\s\ufeff]++|<!--(?>.*?-->)|(<\?xml)(?>.*?\?>))*+(?:<(?:!DOCTYPE\s++)?(speak|sable)(?![^\s/>\[]))?",
    re.IGNORECASE | re.DOTALL,
)


class Text(NamedTuple):
    text: str
    span: tuple[int, int]  # longer than the text only for a reference such as &amp;


@dataclass(slots=True)
class Element:
    name: str  # names are in lower case
    attributes: dict[str, str]  # none is empty
    span: tuple[int, int]  # of the opening tag
    children: list["Element | Text"] = field(default_factory=list)

    def texts(self) -> list[Text]:
        return [text for child in self.children for text in ([child] if isinstance(child, Text) else child.texts())]


class Source:
    """A marked-up text, and messages that name a place in it."""

    def __init__(self, text: str) -> None:
        self.text = text
        self._warned: set[str] = set()

    def place(self, position: int) -> str:
        lines = re.split(r"\r\n?|\n", self.text[:position])
        return f"line {len(lines)}, column {len(lines[-1]) + 1}"

    def fault(self, position: int, message: str) -> TTSError:
        return TTSError(f"Bad markup at {self.place(position)}: {message}")

    def warn(self, position: int, message: str) -> None:
        if message not in self._warned and len(self._warned) < MOST_WARNINGS:
            self._warned.add(message)
            logging.getLogger(__package__).warning("Markup at %s: %s", self.place(position), message)


def shown(text: str) -> str:
    """Part of a document, short and safe enough for a message."""
    return repr(text if len(text) <= 40 else text[:40] + "…")


def detect(text: str) -> str | None:
    """The markup of a text that begins as a document of SSML or SABLE does."""
    found = _ROOT.match(text)
    if not found or not found.lastindex:
        return None
    return "sable" if (found[2] or "").lower() == "sable" else "ssml"


class _Parser:
    """Each reading method takes the position where its construct starts, and returns the one where it ends."""

    def __init__(self, source: Source, is_sable: bool) -> None:
        self.source, self.text, self.is_sable = source, source.text, is_sable
        self.empty = _EMPTY | {"audio"} if is_sable else _EMPTY
        self.open = [Element("speak", {}, (0, 0))]

    def document(self) -> Element:
        position = int(self.text.startswith("\ufeff"))
        while special := _SPECIAL.search(self.text, position):
            self._add(self.text[position : special.start()], position, special.start())
            position = self._tag(special.start()) if special[0] == "<" else self._reference(special.start())
        self._add(self.text[position:], position, len(self.text))
        if len(self.open) > 1:
            name, start = self.open[-1].name[:40], self.open[-1].span[0]
            raise self.source.fault(start, f"<{name}> is never closed. Add </{name}>, or choose the markup 'text'.")
        return self.open[0]

    def _add(self, text: str, start: int, end: int) -> None:
        if text:
            self.open[-1].children.append(Text(text, (start, end)))

    def _character(self, found: re.Match[str], position: int) -> str:
        decimal, hexadecimal, name = found.groups()
        if name:
            if character := (_SABLE_ENTITIES if self.is_sable else _ENTITIES).get(name):
                return character
            raise self.source.fault(position, f"the entity {shown(found[0])} is refused. Write the text itself.")
        code = int(decimal) if decimal else int(hexadecimal, 16)
        if not 0 < code <= 0x10FFFF or 0xD800 <= code <= 0xDFFF:
            raise self.source.fault(position, f"{found[0]} is no character. Write the character itself.")
        return chr(code)

    def _reference(self, start: int) -> int:
        if found := _REFERENCE.match(self.text, start):
            self._add(self._character(found, start), start, found.end())
            return found.end()
        return self._stray(start, "&amp;")

    def _stray(self, start: int, escape: str) -> int:
        if not self.is_sable:
            raise self.source.fault(start, f"{self.text[start]!r} stands alone. Write it as {escape}")
        self._add(self.text[start], start, start + 1)
        return start + 1

    def _tag(self, start: int) -> int:
        if found := _OPENING.match(self.text, start):
            return self._opening(found)
        if found := _CLOSING.match(self.text, start):
            return self._closing(found)
        for opener, closer in _SKIPPED.items():
            if self.text.startswith(opener, start):
                first, end = start + len(opener), self.text.find(closer, start + len(opener))
                if end < 0:
                    raise self.source.fault(start, f"{opener} is never closed. Add {closer}")
                if opener == "<![CDATA[":
                    self._add(self.text[first:end], first, end)
                return end + len(closer)
        if self.text.startswith("<!", start):
            return self._declaration(start)
        if self.text.startswith("</", start):
            raise self.source.fault(start, "the closing tag is broken. Write it as </name>.")
        return self._stray(start, "&lt;")

    def _declaration(self, start: int) -> int:
        """Real files name their standard's DTD. That is let pass, unread."""
        found = _DOCTYPE.match(self.text, start)
        if not found:
            raise self.source.fault(start, "entity and other declarations are refused. Remove the DOCTYPE.")
        address = _LITERAL.search(found[1])
        if address and not _STANDARD_DTD.fullmatch(address[1]):
            raise self.source.fault(start, f"the external reference {shown(address[1])} is refused. Remove it.")
        return found.end()

    def _opening(self, found: re.Match[str]) -> int:
        name, start, position, attributes = found[1].lower(), found.start(), found.end(), {}
        while attribute := _ATTRIBUTE.match(self.text, position):
            value = attribute[2] or attribute[3] or attribute[4] or ""
            if value := _REFERENCE.sub(lambda reference: self._character(reference, start), value).strip():
                attributes[attribute[1].lower()] = value
            position = attribute.end()
        if not (end := _OPENING_END.match(self.text, position)):
            cause = f"the tag <{name[:40]}> is broken."
            raise self.source.fault(position, f'{cause} Write attributes as name="value", and end it with ">".')
        if len(self.open) > MOST_DEPTH:
            raise self.source.fault(start, f"tags are nested over {MOST_DEPTH} deep. Close some sooner.")
        element = Element(name, attributes, (start, end.end()))
        self.open[-1].children.append(element)
        if not end[1] and name not in self.empty:
            self.open.append(element)
        return end.end()

    def _closing(self, found: re.Match[str]) -> int:
        name, inner = found[1].lower(), self.open[-1]
        if name not in self.empty:
            if len(self.open) == 1:
                raise self.source.fault(found.start(), f"</{name[:40]}> closes nothing. Remove it.")
            if name != inner.name:
                cause = f"</{name[:40]}> comes while <{inner.name[:40]}> of {self.source.place(inner.span[0])} is open."
                raise self.source.fault(found.start(), f"{cause} Close that first.")
            self.open.pop()
        return found.end()


def parse(source: Source, is_sable: bool) -> Element:
    """The document inside a `speak` element, so that a fragment needs no root of its own."""
    return _Parser(source, is_sable).document()
