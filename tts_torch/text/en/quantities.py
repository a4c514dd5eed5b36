"""Money, measures, fractions, ordinals and bare numbers."""

import re
import unicodedata

from tts_torch.text.en.data import FOLDER, FUNCTION_WORDS
from tts_torch.text.en.numbers import (
    bare_number,
    cardinal,
    decimal,
    duration,
    fraction,
    in_pairs,
    is_year,
    ordinal,
    plural,
)
from tts_torch.text.en.surroundings import END, GAP, Match, text_after, text_before, word_after, word_before
from tts_torch.text.en.words import COMPASS
from tts_torch.text.tables import read_rows
from tts_torch.text.tokens import Rule

UNITS = read_rows(FOLDER / "units.tsv")
CURRENCIES = read_rows(FOLDER / "currencies.tsv")
_SCALES = {"k": "thousand", "m": "million", "mn": "million", "b": "billion", "bn": "billion", "t": "trillion"}
_PER_ONLY = {"d": "day", "day": "day", "hour": "hour", "week": "week", "month": "month", "year": "year"}
_FRACTION_SIGNS = {sign: unicodedata.normalize("NFKD", sign).partition("⁄")[::2] for sign in "½⅓⅔¼¾⅕⅖⅗⅘⅙⅚⅐⅛⅜⅝⅞⅑⅒"}
_WRITTEN_UNITS = frozenset({"inch", "foot", "yard", "mile", "acre", "ounce", "pound", "hour", "second"})
_DIMENSIONS = ("long", "wide", "tall", "high", "deep", "thick", "x")
_YEAR_CUES = frozenset({"in", "since", "until", "by", "from", "the", "of", "year", "before", "after"})

_GROUPED = (
    r"[0-9]{1,3}(?:,[0-9]{3})+|[0-9]{1,2}(?:,[0-9]{2})+,[0-9]{3}|[0-9]++(?:,000)+"
    r"|[1-9][0-9]{0,2}(?: [0-9]{3}){0,3} 000"  # "10 000", but not "5 100 ml jars"
)
_INTEGER = rf"(?:(?:{_GROUPED})(?![0-9])|[0-9]++)"
_NUMBER = rf"(?:{_INTEGER}(?:\.[0-9]++)?|(?<![\w.])\.[0-9]++)"
_AMOUNT = rf"(?P<amount>{_NUMBER})(?:[-–](?P<upper>{_NUMBER}))?"
_SCALE = (
    rf"(?:(?P<scale>{GAP}(?i:thousand|[mb]illion|trillion)|[kKmMbBT]| [KMB]| ?[bm]n| [mb](?![\w/.-]| [a-z])){END})?"
)
_SIGN = r"(?:US|NZ|HK|[ACR])?\$|[£€¥₹₩₽]"
_CODE = "|".join(code for code in CURRENCIES if code.isalpha())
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
    whole, _, cents = re.sub("[, ]", "", match["amount"]).partition(".")
    if scale := (match["scale"] or "").strip().lower():
        words = f"{_amount(match)} {_SCALES.get(scale, scale)} {many}"
    elif match["upper"] or len(cents) > 2 or (cents and not small):
        words = f"{_amount(match)} {many}"
    else:
        words = _price(match["currency"], whole, cents, _is_attributive(match))
    return words + _per(match)


def _price(currency: str, whole: str, cents: str, is_attributive: bool = False) -> str:
    one, many, *small = CURRENCIES[currency]
    units, hundredths = int(whole or 0), int(cents.ljust(2, "0"))
    parts = [f"{cardinal(str(units))} {one if units == 1 or is_attributive else many}"] * bool(units or not hundredths)
    if hundredths:
        parts.append(f"{cardinal(str(hundredths))} {small[hundredths != 1]}")
    return " and ".join(parts)


def _unit_names(written: str) -> list[str] | None:
    """Singular and plural."""
    written = written.replace("2", "²").replace("3", "³")
    power = {"²": "square ", "³": "cubic "}.get(written[-1], "square " if written.startswith("sq") else "")
    symbol = written.rstrip("²³").replace(".", "").replace(" ", "").removeprefix("sq")
    names = UNITS.get(symbol) or (UNITS.get(symbol.lower()) if len(symbol) > 2 else None)
    return [power + name for name in names] if names else None


def _measure(match: Match) -> str | None:
    names = _unit_names(match["unit"])
    is_inches = re.match(r"\. [a-z(]|\.?,| x ", text_after(match)) or word_before(match) in ("ft", "ft.", "x")
    is_ambiguous = match["gap"] and (match["unit"] == "A" or (match["unit"] == "in" and not is_inches))
    if not names or is_ambiguous:
        return None
    is_singular = (match["amount"] == "1" and not match["upper"]) or match["gap"] == "-" or _is_attributive(match)
    return f"{_amount(match)} {names[not is_singular]}{_per(match)}"


def _of_a(unit: str) -> str:
    """What joins a fraction to a unit that is written out, as in "3/4 inch"."""
    if unit not in _WRITTEN_UNITS:
        return ""
    return " of an" if unit[0] in "aeio" or unit == "hour" else " of a"


def _fraction(whole: str | None, numerator: str, denominator: str, unit: str) -> str:
    part = fraction(numerator, denominator)
    if not whole:
        joined = part + _of_a(unit) if int(numerator) < int(denominator) else part
        return joined.replace("one half of", "half")
    return f"{cardinal(whole)} and {'a ' + part[4:] if numerator == '1' and denominator != '8' else part}"


def _unit_after_fraction(match: Match) -> str | None:
    names = _unit_names(match["unit"]) if match["unit"] not in ("in", "A") else None
    is_mixed_number = re.search(r"[0-9](?:[ -][0-9]+/[0-9]| ?[½⅓⅔¼¾]) $", text_before(match))
    return names[bool(is_mixed_number)] if names else None


def _feet_and_inches(match: Match) -> str:
    feet, inches = match.groups()
    return f"{cardinal(feet)} {'foot' if feet == '1' else 'feet'} {cardinal(inches)} inch{'es' * (inches != '1')}"


def _inches(match: Match) -> str | None:
    if text_before(match).count('"') % 2 and match[0].endswith('"'):
        return None  # it closes a quotation
    is_plural = match[1] != "1" and (not word_after(match) or word_after(match) in {*FUNCTION_WORDS, *_DIMENSIONS})
    return f"{decimal(match[1])} inch{'es' * is_plural}"


def _scientific(match: Match) -> str:
    return f"{decimal(match[1])} times ten to the power of {'minus ' * (match[2] == '-')}{cardinal(match[3])}"


def _lone_unit(match: Match) -> str | None:
    """A unit with no number against it: "3 million km", "per lb", "in km/h"."""
    if not (names := _unit_names(match["unit"])):
        return None
    before = word_before(match)
    if before in ("per", "thousand", "million", "billion") and match["unit"] not in ("in", "A"):
        return names[before != "per"] + _per(match)
    is_rate = match["per"] in UNITS and len(match["unit"]) > 1 and "in" not in match.group("unit", "per")
    return names[1] + _per(match) if is_rate or match["unit"] in ("km", "kg", "lbs", "kHz", "MHz", "GHz") else None


def _further_per(match: Match) -> str | None:
    is_rate = text_before(match)[-1:].isdigit() or re.search(r"[0-9] ?\w+/\w+$", text_before(match))
    return _per(match) if is_rate and (match["per"] in UNITS or match["per"] in _PER_ONLY) else None


def _number(match: Match) -> str:
    noun = word_after(match)
    is_plural = noun.islower() and (noun.endswith("s") or noun in ("people", "men", "women", "children", "feet"))
    is_count = is_plural and noun not in FUNCTION_WORDS and word_before(match).lower() not in _YEAR_CUES
    return cardinal(match[0]) if is_count and is_year(match[0]) else bare_number(match[0])


RULES = (
    Rule("[$£€]", rf"(.) ?([0-9]+),([0-9]{{2}}){END}(?!,[0-9])", lambda match: _price(match[1], match[2], match[3])),
    Rule("[0-9]", r"([0-9]+),([0-9]{2}) ?([£€])(?! ?[0-9])", lambda match: _price(match[3], match[1], match[2])),
    Rule("[$£€¥₹₩₽A-Z]", rf"(?P<currency>{_SIGN}|{_CODE})(?:(?<=Rs)\.)? ?{_AMOUNT}{_SCALE}{_PER}", _money),
    Rule("[0-9]", rf"{_AMOUNT}{_SCALE} ?(?P<currency>{_SIGN}|[A-Z]{{3}}\b)(?! ?[0-9]){_PER}", _money),
    Rule("[0-9]", rf"({_INTEGER})(?i:st|nd|rd|th){END}", lambda match: ordinal(match[1])),
    Rule(
        "1", rf"10*(?:,000)*(?<=0)'?s{END}", lambda match: plural(cardinal(match[0].rstrip("'s"))).removeprefix("one ")
    ),
    Rule("[0-9]", rf"({_NUMBER})[eE](?:([-+])|(?<=\.[0-9].)|(?<=\.[0-9]{{2}}.))([0-9]{{1,3}}){END}", _scientific),
    Rule("[0-9]", rf"(480|720|1080|1440|2160)([pi]){END}", lambda match: f"{in_pairs(match[1])} {match[2].upper()}"),
    Rule(
        "[48]", r"([48])K(?= (?:TV|UHD|HDR|video|screen|display|monitor|resolution))", lambda m: f"{cardinal(m[1])} K"
    ),
    Rule("[0-9]", rf"([0-9]{{1,2}})h ?([0-5]?[0-9])(?:min|m){END}", lambda match: duration(match[1], match[2])),
    Rule("[0-9]", rf"({_NUMBER})° ?([NSEW]){END}", lambda match: f"{decimal(match[1])} degrees {COMPASS[match[2]]}"),
    Rule("[0-9]", rf'({_NUMBER})(?:″|"(?= [a-z]))', _inches),
    Rule("[0-9]", rf"24[/x]7{END}", lambda match: "twenty four seven"),
    Rule("[0-9]", rf"50/50{END}", lambda match: "fifty fifty"),
    Rule(
        "[0-9]",
        rf"(?<!/)(?:([0-9]{{1,3}})[ -])?([0-9]{{1,3}})/([1-9][0-9]{{0,3}})(?i:ths?|rds?)?{END}(?![/.][0-9])",
        lambda match: _fraction(match[1], match[2], match[3], word_after(match)),
    ),
    Rule(
        f"[0-9{''.join(_FRACTION_SIGNS)}]",
        rf"(?:([0-9]+) ?)?([{''.join(_FRACTION_SIGNS)}])",
        lambda match: _fraction(match[1], *_FRACTION_SIGNS[match[2]], word_after(match)),
    ),
    Rule("[0-9]", r"""([0-9]{1,2})['′] ?([0-9]{1,2})(?:["″]|'')""", _feet_and_inches),
    Rule("[0-9.]", rf"{_AMOUNT}(?P<gap>{GAP}|-)?(?P<unit>{_UNIT}){_PER}{END}(?!['-][A-Za-z]{{1,2}}\b)", _measure),
    Rule(
        "[0-9]",
        rf"({_NUMBER})([kKM]| ?bn){END}",
        lambda match: f"{decimal(match[1])} {_SCALES[match[2].strip().lower()]}",
    ),
    Rule("[0-9]", r"[0-9]+(?:\.[0-9]+){2,}", lambda match: " dot ".join(map(bare_number, match[0].split(".")))),
    Rule("[0-9.]", _NUMBER, _number),
    Rule("/", rf"{_PER}{END}", _further_per),
    Rule("[A-Za-z]", rf"(?:(?<=/[0-9] )|(?<=[½⅓⅔¼¾] ))(?P<unit>{_UNIT}){END}", _unit_after_fraction),
    Rule("[A-Za-z]", rf"(?<![\w'/])(?P<unit>[A-Za-z]{{1,4}}+[²³]?){_PER}{END}(?!')", _lone_unit),
)
