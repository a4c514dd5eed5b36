"""Numbers in characters of their own: Ⅳ, ①, subscripts and superscripts."""

import re

from tts_torch.text.roman import roman_value
from tts_torch.text.tokens import Rule
from tts_torch.text.typography import (
    ENCLOSED_NUMBER,
    ROMAN_SIGN,
    SUBSCRIPT,
    SUBSCRIPT_START,
    SUPERSCRIPT,
    SUPERSCRIPT_DIGIT,
    SUPERSCRIPT_START,
    enclosed_value,
    plain,
)
from tts_torch.text.zh.data import HAN
from tts_torch.text.zh.numbers import cardinal, power
from tts_torch.text.zh.quantities import raised
from tts_torch.text.zh.surroundings import Match, text_after, text_before

_NUMERAL = "[〇○一二三四五六七八九]"


def _enclosed(match: Match) -> str:
    """A pause follows the number of a list's item, but not one that a sentence refers to."""
    before, after = text_before(match), text_after(match)
    is_mentioned = re.search("[见第图和与或及~]$", before) or re.match("[和与或及~号式处]|$", after)
    return cardinal(str(enclosed_value(match[0]))) + ("" if is_mentioned else " ,")


def _signed(written: str) -> str:
    text = plain(written)
    return {"-": "负 ", "+": "正 "}.get(text[0], "") + cardinal(text.lstrip("+-"))


def _superscript(match: Match) -> str:
    """A power after a base. Elsewhere it is a plain number, as the mass of ¹⁴C is."""
    bases = f"[0-9A-Za-zα-ω)\\]₀-₉{HAN if match[0] in ('²', '³') else ''}]$"
    return raised(match[0]) if re.search(bases, text_before(match)) else _signed(match[0])


def _charge(match: Match) -> str:
    sign = "正" if match[2] == "⁺" else "负"
    return f"{sign} {cardinal(plain(match[1]))} 价" if match[1] else sign


RULES = (
    Rule(ROMAN_SIGN, f"{ROMAN_SIGN}+", lambda match: cardinal(str(roman_value(plain(match[0]))))),
    Rule(ENCLOSED_NUMBER, ".", _enclosed),
    Rule(SUBSCRIPT_START, SUBSCRIPT, lambda match: _signed(match[0])),
    Rule("[ₐₑₒₓₕ-ₜᵢⱼ]", ".", lambda match: plain(match[0]).upper()),
    Rule("[⁻ⁿˣ]", "⁻?[ⁿˣ]", lambda match: power(plain(match[0]))),
    Rule(SUPERSCRIPT_START, f"({SUPERSCRIPT_DIGIT}*+)([⁺⁻])(?!{SUPERSCRIPT_DIGIT})", _charge),
    Rule(SUPERSCRIPT_START, SUPERSCRIPT, _superscript),
    Rule("○", f"(?<={_NUMERAL})○(?={_NUMERAL}|年)", lambda match: "〇"),  # the circle that is typed for 〇
)
