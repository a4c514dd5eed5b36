"""Powers, subscripts, chemical formulas and numbers in circles."""

import re
from functools import partial

from tts_torch.text.iberian.context import LETTER, SPACE, WORD_END, Match, behind
from tts_torch.text.iberian.quantities import spoken_number
from tts_torch.text.iberian.wording import Wording, any_of
from tts_torch.text.iberian.words import spell
from tts_torch.text.tokens import Rule
from tts_torch.text.typography import (
    ENCLOSED_NUMBER,
    FRACTION,
    SUBSCRIPT_START,
    SUPERSCRIPT_START,
    enclosed_value,
    plain,
)

_RAISED_LETTER = "[ⁿⁱˣʸᵏ]"
_LOWERED_LETTER = "[ₐ-ₜᵢⱼ]"


def _spoken(wording: Wording, written: str) -> str:
    """Small digits, letters and signs, in order."""
    signs = {"-": wording.phrases["minus"], "+": wording.symbols["+"]}
    pieces = re.findall("[0-9]+|.", plain(written))
    return " ".join(
        wording.number(each) if each.isdecimal() else signs.get(each) or spell(wording, each) for each in pieces
    )


def _with_unit(wording: Wording, reading: str, unit: str | None) -> str:
    return f"{reading} {wording.units[unit][1]}" if unit else reading


def _power(wording: Wording, match: Match) -> str:
    """Where nothing can be raised, as after a word or a space, it is only a number."""
    raised = match["raised"]
    has_base = behind(match, rf"[0-9)\]π₀-₉]|(?<!{LETTER})(?:{LETTER}{{1,3}}|{wording.unit})")
    if not has_base or raised[-1] in "⁺⁻":  # or the charge of an ion
        reading = _spoken(wording, raised)
    else:
        reading = wording.symbols.get(raised) or f"{wording.phrases['power']} {_spoken(wording, raised)}"
    return _with_unit(wording, reading, match["unit"])


def _exponent(wording: Wording, match: Match) -> str:
    """As programs write it: "1.5e-3"."""
    phrases, exponent = wording.phrases, re.sub(r"\+|(?<![0-9])0+(?=[0-9])", "", match[2])
    power = f"{wording.number('10')} {phrases['power']} {_spoken(wording, exponent)}"
    return _with_unit(wording, f"{spoken_number(wording, match[1])} {phrases['times']} {power}", match["unit"])


def _typed_power(wording: Wording, match: Match) -> str:
    return _with_unit(wording, f"{wording.phrases['power']} {_spoken(wording, match[1])}", match["unit"])


def _enclosed(wording: Wording, match: Match) -> str:
    is_label = behind(match, r"\A|[\n.:;!?]\s*")
    return wording.number(str(enclosed_value(match[0]))) + " ," * bool(is_label)


def rules(wording: Wording) -> tuple[Rule, ...]:
    def as_written(match: Match) -> str:
        return _spoken(wording, match[0])

    sure_units = wording.units.keys() - wording.lists["not_nouns"].keys() - {"A", "d"}
    unit = rf"(?:{SPACE}(?P<unit>{any_of(sure_units)}){WORD_END})?"
    # A capital E needs a sign or decimals, or else "2E4" would be taken for one.
    exponent = rf"(?<!\w)([0-9](?:[.,][0-9]+)?)(?:e|E(?=[-+])|(?<=[.,0-9]{{2}})E)([-−+]?[0-9]{{1,3}}){WORD_END}(?!-)"
    raised = rf"(?!{FRACTION})(?P<raised>(?:{SUPERSCRIPT_START}|{_RAISED_LETTER})++)"
    lowered = f"(?:{SUBSCRIPT_START}|{_LOWERED_LETTER})"
    return (
        Rule("[0-9]", exponent + unit, partial(_exponent, wording)),
        Rule(r"\^", rf"(?<=[0-9])\^([-−]?[0-9]++)(?![.,][0-9]){unit}", partial(_typed_power, wording)),
        Rule("[A-Z]", "(?=[A-Za-z]+[₀-₉])(?:[A-Z][a-z]?[₀-₉]*+)++(?![a-zà-ÿ])", as_written),  # "H₂SO₄"
        Rule(f"{SUPERSCRIPT_START}|{_RAISED_LETTER}", raised + unit, partial(_power, wording)),
        Rule(lowered, f"{lowered}++", as_written),
        Rule(ENCLOSED_NUMBER, ".", partial(_enclosed, wording)),
    )
