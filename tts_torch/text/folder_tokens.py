"""The tokenizer of a language that is only a folder of data files."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from typing import NamedTuple

from tts_torch.text.tokens import Rule, Tokenizer

_MARKS = {",": ",()[]{}—–…،、，፣", ";": ";:؛፤", ".": ".।॥։።۔。။", "?": "?؟？፧", "!": "!！"}
_MARK_OF = {written: mark for mark, characters in _MARKS.items() for written in characters}
_SILENT = "\"'“”„‚‘«»‹›¡¿*_-፡་\u00ad\u200b\u200c\u200d\u2060\ufeff"


class Script(NamedTuple):
    """How a language's words look. The first three are patterns."""

    letter: str
    word_start: str  # one character
    word: str
    equivalents: Mapping[int, int]

    def plain(self, written: str) -> str:
        """The word as a token has it."""
        return unicodedata.normalize("NFC", written.replace("\u00ad", "").translate(self.equivalents).lower())


def one_of(characters: str) -> str:
    return f"[{re.escape(characters)}]"


def folder_tokenizer(script: Script, readings: Mapping[str, str], can_say: Callable[[str], bool]) -> Tokenizer:
    def word(match: re.Match[str]) -> str | None:
        text = script.plain(match[0])
        return text if can_say(text) else None

    def number(match: re.Match[str]) -> str | None:
        digits = [str(int(digit)) for digit in match[0]]
        is_named = all(digit in readings for digit in digits)
        return readings.get("".join(digits)) or (" ".join(map(readings.__getitem__, digits)) if is_named else None)

    listed = [
        Rule(
            f"(?i){re.escape(written[0])}",
            f"(?i){re.escape(written)}" + f"(?!{script.letter})" * (unicodedata.category(written[-1])[0] in "LM"),
            lambda match, reading=readings[written]: reading,  # type: ignore[misc]
        )
        for written in sorted(readings, key=len, reverse=True)
        if not written.isdecimal()
    ]
    rules = (
        *listed,
        Rule(script.word_start, script.word, word),
        Rule(r"\d", r"\d+", number),
        Rule("[.,:]", r"(?<=\d).(?=\d)", lambda match: ""),
        Rule(one_of("".join(_MARK_OF)), ".", lambda match: _MARK_OF[match[0]]),
        Rule(one_of(_SILENT), ".", lambda match: ""),
    )
    return Tokenizer(rules, equivalents=script.equivalents)
