"""Numbers with units."""

import re

from tts_torch.text.en.data import FOLDER, FUNCTION_WORDS
from tts_torch.text.en.numbers import AMOUNT, NUMBER, amount, decimal
from tts_torch.text.en.surroundings import (
    END,
    GAP,
    Match,
    follows,
    is_about,
    is_attributive,
    precedes_content_word,
    precedes_name,
    precedes_plural,
    text_after,
    text_before,
    word_after,
    word_before,
)
from tts_torch.text.tables import read_rows
from tts_torch.text.tokens import Rule
from tts_torch.text.typography import DEGREE, FRACTION_SIGN, TEMPERATURE, plain, temperature_scale

UNITS = read_rows(FOLDER / "units.tsv")
COMPASS = {"N": "north", "S": "south", "E": "east", "W": "west"}
_PER_ONLY = {"d": "day", "day": "day", "hour": "hour", "week": "week", "month": "month", "year": "year"}
_DIMENSIONS = ("long", "wide", "tall", "high", "deep", "thick", "x")
_SAID_WITHOUT_NUMBER = ("km", "kg", "lbs", "kHz", "MHz", "GHz", "kWh", "hPa", "mmHg", "inHg")
_FOOT_MARKS = "'′"
_AIR_PRESSURES = range(870, 1090)  # in millibars
_COLOURS_OF_LIGHT = range(1800, 6600, 100)  # in kelvin

_POWER = r"(?:[²³]|\^[23])"
_TEMPERATURE = rf"{TEMPERATURE}|{DEGREE}[cf]\b|(?:o|deg(?:rees?|\.)? ?)[CF]\b"
_DEGREE = rf"(?![⁰∘◦]){DEGREE}"  # those three are degrees only before a scale
_UNIT = rf"{_TEMPERATURE}|{_DEGREE}|[%‰¢㎀-㏟]|(?:fl|sq|cu)\.? [a-z]+|[ck]?m[23]|[A-Za-zµμΩ]++{_POWER}?"
_NO_RATE = r"(?<=[°CF])/(?!hour|day|year)[A-Za-z]{3}(?<!min)"  # the slash of "high 9°/low 2°"
PER = rf"(?:(?!{_NO_RATE})/(?P<per>m[23]|s2|[A-Za-z]++{_POWER}?))?"


def unit_names(written: str) -> list[str] | None:
    """Singular and plural."""
    if re.fullmatch(_TEMPERATURE, written):
        return UNITS[temperature_scale(written.upper())]
    if re.fullmatch(_DEGREE, written):
        return UNITS["°"]
    parts = re.fullmatch(r"(sq\.? ?|cu\.? )?(.+?)\^?([23])?", plain(written))
    if not parts:
        return None
    shape, symbol = (parts[1] or "")[:2] or parts[3], re.sub("[. ]", "", parts[2])
    names = UNITS.get(symbol) or (UNITS.get(symbol.lower()) if len(symbol) > 2 else None)
    if names and symbol == "s" and shape == "2":
        return [f"{name} squared" for name in names]
    power = {"2": "square ", "sq": "square ", "3": "cubic ", "cu": "cubic "}.get(shape, "")
    return [power + name for name in names] if names else None


def per(match: Match) -> str:
    """What PER matched."""
    if not (unit := match["per"]):
        return ""
    names = unit_names(unit)
    return f" per {names[0] if names else _PER_ONLY.get(unit, unit.lower())}"


def _is_current(match: Match) -> bool:
    """Tells "draws 6 A" from "got 6 A grades"."""
    has_volts = re.search(r"[0-9] ?(?:[Vv]|k?W)\b", f"{text_before(match)} {text_after(match)}")
    is_decimal = "." in match["amount"] and not (precedes_name(match) or precedes_content_word(match))
    return not text_after(match).startswith(".M") and bool(is_decimal or has_volts or is_about(match, "electricity"))


def _unit_in_context(match: Match) -> list[str] | None:
    """Many symbols are also letters, words or other units."""
    unit, gap = match["unit"], match["gap"]
    whole = int(re.sub("[, ]", "", match["amount"]).partition(".")[0] or 0)
    if len(unit) == 1 and unit.isupper() and follows(match, "label"):
        return None
    match unit:
        case "A" if not _is_current(match):
            return None
        case "v" | "w" if gap or not (is_about(match, "electricity") or is_about(match, "light")):
            return None
        case "in" if gap:
            is_inches = re.match(r"\. [a-z(]|\.?,| x | of (?:rain|snow)", text_after(match))
            return UNITS[unit] if is_inches or word_before(match) in ("ft", "ft.", "x") else None
        case "mb" if is_about(match, "air pressure") or (whole in _AIR_PRESSURES and not is_about(match, "storage")):
            return UNITS["mbar"]
        case "kt" if is_about(match, "gold"):
            return ["karat", "karat"]
        case "kt" if is_about(match, "blast"):
            return ["kiloton", "kilotons"]
        case "C" | "F" if gap != "-" and is_about(match, "temperature"):
            return UNITS["°" + unit]
        case "K" if whole in _COLOURS_OF_LIGHT or (gap == " " and is_about(match, "temperature")):
            return None if precedes_plural(match) and not is_about(match, "light") else ["kelvin", "kelvin"]
        case "VA" | "MP" | "PB" | "Pa" | "Ah" if gap and (precedes_name(match) or precedes_plural(match)):
            return None
    return unit_names(unit)


def _measure(match: Match) -> str | None:
    if not (names := _unit_in_context(match)):
        return None
    is_singular = (match["amount"] == "1" and not match["upper"]) or match["gap"] == "-" or is_attributive(match)
    return f"{amount(match)} {names[not is_singular]}{per(match)}"


def _counted(number: str, one: str, many: str) -> str:
    return f"{decimal(number)} {one if number == '1' else many}"


def _angle(match: Match) -> str:
    """As in 45°30'15"N."""
    *numbers, direction = match.groups()
    parts = zip(numbers, ("degree", "minute", "second"), strict=True)
    return " ".join([*(_counted(n, unit, unit + "s") for n, unit in parts if n), COMPASS.get(direction, "")])


def _feet_and_inches(match: Match) -> str:
    return f"{_counted(match[1], *UNITS['ft'])} {_counted(match[2], *UNITS['in'])}"


def _marked_length(match: Match) -> str | None:
    """Feet or inches, unless the mark may close a quotation."""
    (number, mark), before, noun = match.groups(), text_before(match), word_after(match)
    is_size = noun in _DIMENSIONS or re.match("x[0-9]", noun) or re.search(r"""[0-9]['"]? ?[x×] ?$""", before)
    is_quoted = (re.sub(r"""[0-9]['"]|\w'\w""", "", before) if is_size else before).count(mark) % 2
    if mark in "'\"" and (is_quoted or not (is_size or (mark == '"' and re.match(" [a-z]", text_after(match))))):
        return None
    is_plural = number != "1" and (not noun or is_size or noun in FUNCTION_WORDS)
    return f"{decimal(number)} {UNITS['ft' if mark in _FOOT_MARKS else 'in'][bool(is_plural)]}"


def _unit_after_fraction(match: Match) -> str | None:
    names = unit_names(match["unit"]) if match["unit"] not in ("in", "A", "v", "w") else None
    is_mixed_number = re.search(rf"(?<![/0-9])[0-9]+(?:[ -][0-9]+/[0-9]+| ?{FRACTION_SIGN}) $", text_before(match))
    pair = re.search(r"([0-9]+)/([0-9]+) $", text_before(match))
    is_over_one = is_mixed_number or (pair and int(pair[1]) > int(pair[2]))
    return names[bool(is_over_one)] if names else None


def _inch_after_fraction(match: Match) -> str | None:
    before = text_before(match)
    is_inch = re.search(rf"(?:[0-9]/[0-9]+|{FRACTION_SIGN})$", before) and (match[0] == "″" or '"' not in before)
    return "inch" if is_inch else None


def _lone_unit(match: Match) -> str | None:
    """A unit with no number against it: "3 million km", "per lb", "in km/h"."""
    unit = match["unit"]
    if not (names := unit_names(unit)):
        return None
    before = word_before(match)
    if before in ("per", "thousand", "million", "billion") and unit not in ("in", "A", "v", "w", "VA", "MP"):
        return names[before != "per"] + per(match)
    is_rate = match["per"] and unit_names(match["per"]) and "in" not in match.group("unit", "per")
    is_after_power = re.search(r"10(?:\^-?[0-9]+|[⁻⁰¹²³⁴-⁹]+) $", text_before(match)) and unit not in ("in", "A")
    is_clear = unit in _SAID_WITHOUT_NUMBER or (is_rate and (len(unit) > 1 or match[0] in ("m/s", "W/m²")))
    return names[1] + per(match) if is_clear or is_after_power else None


def _further_per(match: Match) -> str | None:
    is_rate = re.search(r"[0-9](?:x| ?\w+/\w+)?$", text_before(match))
    return per(match) if is_rate and (match["per"] in UNITS or match["per"] in _PER_ONLY) else None


def _inverse_unit(match: Match) -> str | None:
    """The end of "5 m s⁻¹"."""
    names = unit_names(match[1] + match[2].strip("¹"))
    return f"per {names[0]}" if names and re.search(r"[0-9] ?[A-Za-zµμ]+[ ·]$", text_before(match)) else None


def _compass_point(match: Match) -> str | None:
    """The wind's "NW" or "SSE"."""
    *first, last = [COMPASS[letter] for letter in match[0]]
    is_clear = first or re.search(r"(?i)(?:winds?:?|from the|from) $", text_before(match))
    return " ".join(first[:-1]) + " " + "".join(first[-1:]) + last if is_clear and is_about(match, "wind") else None


RULES = (
    Rule("[0-9]", rf"""({NUMBER}){_DEGREE} ?({NUMBER})['′](?: ?({NUMBER})(?:["″]|''))?(?: ?([NSEW]){END})?""", _angle),
    Rule("[0-9]", rf"({NUMBER}){_DEGREE}()() ?([NSEW]){END}", _angle),
    Rule("[0-9]", r"""([0-9]{1,2})['′][- ]?([0-9]{1,2}(?:\.[0-9])?)(?:["″]|'')""", _feet_and_inches),
    Rule("[4-7]", rf"([4-7])['′](1[01]|[0-9]){END}", _feet_and_inches),
    Rule("[0-9]", rf"""({NUMBER})([″′'"])(?![A-Za-wyz0-9'])""", _marked_length),
    Rule(
        "[0-9.]", rf"{AMOUNT}(?P<gap>{GAP}|-)?(?P<unit>{_UNIT}){PER}(?:{END}|(?<=%))(?!['-][A-Za-z]{{1,2}}\b)", _measure
    ),
    Rule('["″]', '″|"(?= [a-z])', _inch_after_fraction),
    Rule("/", rf"{PER}{END}", _further_per),
    Rule(f"{DEGREE}|[℃℉]", TEMPERATURE, lambda match: UNITS[temperature_scale(match[0])][1]),
    Rule("[A-Za-z]", r"([A-Za-z]{1,3})⁻([¹²³])(?!\w)", _inverse_unit),
    Rule(
        "[A-Za-z]",
        rf"(?:(?<=/[0-9] )|(?<=/[0-9]{{2}} )|(?<={FRACTION_SIGN} ))(?P<unit>{_UNIT}){END}",
        _unit_after_fraction,
    ),
    Rule("[A-Za-zµμ]", rf"(?<![\w'/])(?P<unit>[A-Za-zµμ]{{1,4}}+[²³]?){PER}{END}(?!')", _lone_unit),
    Rule("[NSEW]", rf"(?:[NSEW]?[NS][EW]|[NSEW]){END}(?!['/])", _compass_point),
)
