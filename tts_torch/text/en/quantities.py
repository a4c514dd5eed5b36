"""Money, measures, fractions, ordinals and bare numbers."""

import re

from tts_torch.text.en.data import FOLDER, FUNCTION_WORDS
from tts_torch.text.en.numbers import bare_number, cardinal, decimal, fraction, is_year, ordinal
from tts_torch.text.en.surroundings import END, GAP, Match, text_before, word_after, word_before
from tts_torch.text.tables import read_rows
from tts_torch.text.tokens import Rule

UNITS = read_rows(FOLDER / "units.tsv")
CURRENCIES = read_rows(FOLDER / "currencies.tsv")
_SCALES = {"k": "thousand", "m": "million", "mn": "million", "b": "billion", "bn": "billion", "t": "trillion"}
_PER_ONLY = {"d": "day", "day": "day", "hour": "hour", "week": "week", "month": "month", "year": "year"}
_FRACTION_SIGNS = dict(zip("½⅓⅔¼¾⅕⅛⅜⅝⅞", ("12", "13", "23", "14", "34", "15", "18", "38", "58", "78"), strict=True))
_YEAR_CUES = frozenset({"in", "since", "until", "by", "from", "the", "of", "year", "before", "after"})

_INTEGER = r"(?:[0-9]{1,3}(?:,[0-9]{3})+(?![0-9])|[0-9]++)"
_NUMBER = rf"(?:{_INTEGER}(?:\.[0-9]++)?|(?<![\w.])\.[0-9]++)"
_AMOUNT = rf"(?P<amount>{_NUMBER})(?:[-–](?P<upper>{_NUMBER}))?"
_SCALE = rf"(?:(?P<scale>{GAP}(?i:thousand|[mb]illion|trillion)|[kKmMbBT]|[bm]n){END})?"
_SIGN = r"(?:US|[AC])?\$|[£€¥₹₩₽]"
_UNIT = r"° ?[CF]\b|[%‰°¢℃℉]|(?:fl|sq)\.? [a-z]+|[ck]?m[23]|[A-Za-zµμΩ]++[²³]?"
_PER = r"(?:/(?P<per>[A-Za-z]++[²³]?))?"


def _amount(match: Match) -> str:
    return " to ".join(decimal(number) for number in match.group("amount", "upper") if number)


def _per(match: Match) -> str:
    if not (unit := match["per"]):
        return ""
    names = _unit_names(unit)
    return f" per {names[0] if names else _PER_ONLY.get(unit, unit.lower())}"


def _is_attributive(match: Match) -> bool:
    """As in "a five dollar bill"."""
    noun = word_after(match)
    return word_before(match).lower() in ("a", "an") and noun.isalpha() and noun not in FUNCTION_WORDS


def _money(match: Match) -> str | None:
    if match["currency"] not in CURRENCIES:
        return None
    one, many, *small = CURRENCIES[match["currency"]]
    many = one if _is_attributive(match) else many
    whole, _, cents = match["amount"].replace(",", "").partition(".")
    if scale := (match["scale"] or "").strip().lower():
        words = f"{_amount(match)} {_SCALES.get(scale, scale)} {many}"
    elif match["upper"] or len(cents) > 2 or (cents and not small):
        words = f"{_amount(match)} {many}"
    else:
        units, hundredths = int(whole or 0), int(cents.ljust(2, "0"))
        parts = [f"{cardinal(str(units))} {one if units == 1 else many}"] if units or not hundredths else []
        if hundredths:
            parts.append(f"{cardinal(str(hundredths))} {small[hundredths != 1]}")
        words = " and ".join(parts)
    return words + _per(match)


def _unit_names(written: str) -> list[str] | None:
    """Singular and plural."""
    written = written.replace("2", "²").replace("3", "³")
    power = {"²": "square ", "³": "cubic "}.get(written[-1], "square " if written.startswith("sq") else "")
    symbol = written.rstrip("²³").replace(".", "").replace(" ", "").removeprefix("sq")
    names = UNITS.get(symbol) or (UNITS.get(symbol.lower()) if len(symbol) > 2 else None)
    return [power + name for name in names] if names else None


def _measure(match: Match) -> str | None:
    names = _unit_names(match["unit"])
    is_ambiguous = match["unit"] in ("in", "A") and match["gap"]
    if not names or is_ambiguous:
        return None
    is_singular = (match["amount"] == "1" and not match["upper"]) or match["gap"] == "-" or _is_attributive(match)
    return f"{_amount(match)} {names[not is_singular]}{_per(match)}"


def _fraction(whole: str | None, numerator: str, denominator: str) -> str:
    part = fraction(numerator, denominator)
    if not whole:
        return part
    return f"{cardinal(whole)} and {'a ' + part[4:] if numerator == '1' and denominator != '8' else part}"


def _unit_after_fraction(match: Match) -> str | None:
    names = _unit_names(match["unit"]) if match["unit"] not in ("in", "A") else None
    is_mixed_number = re.search(r"[0-9](?:[ -][0-9]+/[0-9]| ?[½⅓⅔¼¾]) $", text_before(match))
    return names[bool(is_mixed_number)] if names else None


def _feet_and_inches(match: Match) -> str:
    feet, inches = match.groups()
    return f"{cardinal(feet)} {'foot' if feet == '1' else 'feet'} {cardinal(inches)} inch{'es' * (inches != '1')}"


def _number(match: Match) -> str:
    noun = word_after(match)
    is_plural = noun.islower() and (noun.endswith("s") or noun in ("people", "men", "women", "children", "feet"))
    is_count = is_plural and noun not in FUNCTION_WORDS and word_before(match).lower() not in _YEAR_CUES
    return cardinal(match[0]) if is_count and is_year(match[0]) else bare_number(match[0])


RULES = (
    Rule("[$£€¥₹₩₽UACEGJ]", rf"(?P<currency>{_SIGN}|USD|EUR|GBP|JPY) ?{_AMOUNT}{_SCALE}{_PER}", _money),
    Rule("[0-9]", rf"{_AMOUNT}{_SCALE} ?(?P<currency>{_SIGN}|[A-Z]{{3}}\b)(?! ?[0-9]){_PER}", _money),
    Rule("[0-9]", rf"({_INTEGER})(?i:st|nd|rd|th){END}", lambda match: ordinal(match[1])),
    Rule("[0-9]", rf"24/7{END}", lambda match: "twenty four seven"),
    Rule("[0-9]", rf"50/50{END}", lambda match: "fifty fifty"),
    Rule(
        "[0-9]",
        rf"(?<!/)(?:([0-9]{{1,3}})[ -])?([0-9]{{1,3}})/([1-9][0-9]{{0,3}})(?i:ths?|rds?)?{END}(?![/.][0-9])",
        lambda match: _fraction(match[1], match[2], match[3]),
    ),
    Rule(
        f"[0-9{''.join(_FRACTION_SIGNS)}]",
        rf"(?:([0-9]+) ?)?([{''.join(_FRACTION_SIGNS)}])",
        lambda match: _fraction(match[1], *_FRACTION_SIGNS[match[2]]),
    ),
    Rule("[0-9]", r"""([0-9]{1,2})['′] ?([0-9]{1,2})(?:["″]|'')""", _feet_and_inches),
    Rule("[0-9.]", rf"{_AMOUNT}(?P<gap>{GAP}|-)?(?P<unit>{_UNIT}){_PER}{END}(?!['-][A-Za-z]{{1,2}}\b)", _measure),
    Rule("[0-9]", rf"({_NUMBER})([kKM]|bn){END}", lambda match: f"{decimal(match[1])} {_SCALES[match[2].lower()]}"),
    Rule("[0-9]", r"[0-9]+(?:\.[0-9]+){2,}", lambda match: " dot ".join(map(bare_number, match[0].split(".")))),
    Rule("[0-9.]", _NUMBER, _number),
    Rule("/", rf"(?<=[0-9]){_PER}{END}", lambda match: _per(match) if match["per"] in UNITS else None),
    Rule("[A-Za-z]", rf"(?:(?<=/[0-9] )|(?<=[½⅓⅔¼¾] ))(?P<unit>{_UNIT}){END}", _unit_after_fraction),
)
