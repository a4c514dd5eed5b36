"""Cardinals, decimals and fractions, alone or with a unit, a currency or a noun."""

import re
from functools import partial

from tts_torch.text.iberian.context import SPACE, WORD_END, Match, agreement, ahead, behind, counted_noun, is_cued
from tts_torch.text.iberian.wording import Form, Wording, any_of
from tts_torch.text.tokens import Rule
from tts_torch.text.typography import DEGREE, FRACTION, FRACTION_SIGN, SUPERSCRIPT, SUPERSCRIPT_DIGIT, fraction_parts

NUMBER = (
    r"(?:[1-9][0-9]{0,2}(?:(?:\.[0-9]{3})+(?:[,'][0-9]+)?|(?: [0-9]{3})+(?:[,.][0-9]+)?"
    r"|(?:,[0-9]{3})+\.[0-9]+|(?:,[0-9]{3}){2,})(?![0-9])|[0-9]++(?:[,.'][0-9]++(?![,.][0-9]))?+)"
)
_UNIT_END = f"(?:{WORD_END}|(?={SUPERSCRIPT}))"
_RESOLUTIONS = ("2K", "4K", "5K", "8K", "16K")
_MILLION = 10**6


def _split(written: str, comma_groups: bool) -> tuple[str, str, str]:
    """The whole part, the decimal mark and the decimals; the last two may be empty."""
    marks = re.findall("[^0-9]", written)
    *groups, last = re.split("[^0-9]", written)
    if not marks:
        return written, "", ""
    could_group = len(last) == 3 and len(groups[0]) <= 3 and written[0] != "0" and len(set(marks)) == 1
    if could_group and (len(marks) > 1 or marks[0] in ". " or (marks[0] == "," and comma_groups)):
        return "".join(groups) + last, "", ""
    return "".join(groups), marks[-1], last


def _amount(wording: Wording, whole: str, mark: str, decimals: str, form: Form) -> str:
    if not mark:
        return wording.number(whole, form)
    if len(decimals) <= 3 and decimals[0] != "0":
        spoken = wording.number(decimals, form)
    else:
        spoken = f"{wording.digits(decimals[:-1])} {wording.number(decimals[-1], form)}"
    whole_form = form if form is Form.FEMININE else Form.ALONE
    return f"{wording.number(whole, whole_form)} {wording.phrases['.' if mark == '.' else 'comma']} {spoken}"


def _is_millions(whole: str, mark: str) -> bool:
    """Such a number is a noun, and takes "de": "dos millones de euros"."""
    return not mark and whole[0] != "0" and int(whole) % _MILLION == 0


def _of_before(wording: Wording, noun: str) -> str:
    """The "de" or "d'" alone, for a noun that is read next."""
    return wording.of(noun).removesuffix(noun)


def _count(wording: Wording, whole: str, mark: str, decimals: str, singular: str, plural: str) -> str:
    name = singular if whole == "1" and not mark else plural
    amount = _amount(wording, whole, mark, decimals, wording.gender(singular))
    return f"{amount} {wording.of(name) if _is_millions(whole, mark) else name}"


def spoken_number(wording: Wording, written: str, form: Form = Form.ALONE) -> str:
    return _amount(wording, *_split(written, wording.comma_groups_digits), form)


def spoken_count(wording: Wording, written: str, unit: str) -> str:
    """`unit` is a spelling in `units.tsv`."""
    return _count(wording, *_split(written, wording.comma_groups_digits), *wording.units[unit][:2])


def _signed_money(wording: Wording, match: Match) -> str:
    return f"{wording.phrases['minus']} " * bool(match["sign"]) + _money(wording, match)


def _money(wording: Wording, match: Match) -> str:
    singular, plural, *cent = wording.currencies[match.groupdict().get("code") or match["currency"]]
    whole, mark, decimals = _split(
        re.sub(r"^\.", "0.", match["number"]), wording.comma_groups_digits or "$" in match["currency"]
    )
    if scale := match["scale"]:
        names = wording.phrases[scale].split("/") if len(scale) == 1 else [scale.lower()] * 2
        if names[0] == "mil":
            return f"{_amount(wording, whole, mark, decimals, wording.gender(singular))} mil {plural}"
        return f"{_count(wording, whole, mark, decimals, *names)} {wording.of(plural)}"
    if not (cent and 0 < len(decimals) <= 2):
        return _count(wording, whole, mark, decimals, singular, plural)
    cents = int(decimals.ljust(2, "0"))
    parts = [_count(wording, whole, "", "", singular, plural)] if int(whole) or not cents else []
    parts += [_count(wording, str(cents), "", "", *cent)] if cents else []
    return f" {wording.phrases['with']} ".join(parts)


def _unit_names(wording: Wording, match: Match) -> list[str] | None:
    """None where the symbol is rather a word, as in "en 2020 ha subido"."""
    unit = match["unit"]
    if unit in wording.lists["not_nouns"] and ahead(match, rf"{SPACE}(?!d[e']\b)\w"):
        return None
    if unit in wording.lists["unsure_units"] and not _is_unit(wording, match):
        return None
    return wording.units[unit][:2] if unit in wording.units else wording.currencies[unit][:2]


def _is_unit(wording: Wording, match: Match) -> bool:
    """Whether a letter that also labels a seat or a flat is a unit: "6,5 A", "un fusible de 16 A", "2700 K"."""
    if match["unit"] == "K":
        is_light = re.fullmatch(r"[2-6]\.?[0-9]00 ?K", match[0])
        return bool(is_light or (re.match("[0-9.,]{3,} ?K", match[0]) and is_cued(wording, match, "kelvins")))
    if match["unit"] == "A" and ahead(match, rf"{SPACE}(?:[0-9]|[A-Z]{{2}})"):
        return False  # a preposition: "DE 9 A 14"
    is_measured = re.match("[0-9]+[.,][0-9]", match[0]) or behind(match, "[0-9] ?k?[VW](?:,| [yi]|/| ?[-–])? ?")
    return bool(is_measured) or (match["unit"] in ("A", "VA") and is_cued(wording, match, "currents"))


def _scaled(wording: Wording, match: Match) -> str | None:
    """The thousands and millions of "10k pasos" and "3M de usuarios", but not of "4K" or "una carrera de 10K"."""
    noun = counted_noun(wording, match, is_plural=True)
    has_of = ahead(match, rf"{SPACE}(?:de{SPACE}|d')[a-zà-ÿ]+s\b")
    is_round = match["scale"] == "k" or not match["number"].isdecimal()
    if match[0].upper() in _RESOLUTIONS and noun not in wording.lists["scored"] | wording.lists["audiences"]:
        return None
    if not (noun or has_of or is_round):
        return None
    singular, plural = wording.phrases[match["scale"]].split("/")
    if match["scale"] != "M":
        count = spoken_number(wording, match["number"], wording.gender(noun or plural))
        return plural if match["number"] == "1" else f"{count} {plural}"
    millions = _count(wording, *_split(match["number"], wording.comma_groups_digits), singular, plural)
    return f"{millions} {_of_before(wording, noun)}" if noun else millions


def _measure(wording: Wording, match: Match) -> str | None:
    names = _unit_names(wording, match)
    return (names and _count(wording, *_split(match["number"], wording.comma_groups_digits), *names)) or None


def _per(wording: Wording, match: Match) -> str | None:
    """The rest of "km/h" or "5 €/mes"."""
    amount = rf"(?:[0-9]|{SUPERSCRIPT_DIGIT}) ?{wording.unit}?(?:/\w+)?"
    alone = rf"\b(?:{wording.patterns['plain_units']}|mm?|g)|[€$£]"
    if match[1] in wording.lists["unsure_units"] or not behind(match, f"{amount}|{alone}"):
        return None
    return f"{wording.phrases['per']} {wording.units.get(match[1], [match[1]])[0]}"


def _fraction(wording: Wording, match: Match) -> str | None:
    above, below = map(int, fraction_parts(match["fraction"].replace(".", "")))
    name = wording.denominator(below, above > 1)
    is_year = 1900 < below < 2100 and below != 2000
    if name is None or not 0 < above < below + (below <= 4) * 10:
        if match["whole"] or match["unit"]:
            return None
        link = wording.phrases["/" if is_year or above > below else "over"]
        return f"{wording.cardinal(above, Form.ALONE)} {link} {wording.cardinal(below, Form.ALONE)}"
    names = _unit_names(wording, match) if match["unit"] else []
    if names is None:
        return None
    noun = names[0] if names else counted_noun(wording, match, bool(match["whole"]))
    part = f"{wording.cardinal(above, Form.MASCULINE)} {name}"
    is_half = (above, below) == (1, 2) and bool(noun or match["whole"])
    if is_half:
        part = wording.phrases["half_feminine" if agreement(wording, noun) is Form.FEMININE else "half"]
    if whole := match["whole"]:
        counted = _count(wording, whole, "", "", *names) if names else wording.number(whole, agreement(wording, noun))
        return f"{counted} {wording.phrases['and']} {part}"
    if names:
        return f"{part} {noun if is_half else wording.of(noun)}"
    if noun in wording.lists["parts"] and below > 2:  # "tres cuartas partes"
        share = wording.ordinal(below, Form.FEMININE, above > 1)
        return f"{wording.cardinal(above, Form.FEMININE)} {share}"
    takes_of = noun in wording.lists["portions"] and not is_half and above < below
    return f"{part} {_of_before(wording, noun)}" if takes_of else part


def _plain(wording: Wording, match: Match) -> str:
    whole, mark, decimals = _split(match[0], wording.comma_groups_digits)
    noun = counted_noun(wording, match, is_plural=match[0] != "1")
    if noun and _is_millions(whole, mark):
        return f"{wording.number(whole)} {_of_before(wording, noun)}"
    form = agreement(wording, noun)
    # The first number of a range agrees too, but is not shortened: "doscientas o trescientas personas".
    if not noun and (end := ahead(match, rf"(?: ?[-–] ?|{SPACE}[aoiy]{SPACE}){NUMBER}")):
        form = Form.FEMININE if agreement(wording, counted_noun(wording, end, True)) is Form.FEMININE else form
    return _amount(wording, whole, mark, decimals, form)


def _unit_alone(wording: Wording, match: Match) -> str | None:
    """As in "millones de km", or "precio en €"."""
    names = wording.units.get(match[0]) or wording.currencies[match[0]]
    is_clear = not match[0].isalpha() or match[0] in wording.lists["plain_units"]
    is_clear = is_clear or (match[0] in ("m", "mm", "g") and bool(ahead(match, rf"/(?:[shl]|m[²³]){_UNIT_END}")))
    is_place = match[0].lower() == "km" and ahead(match, r"\.? ?[0-9]")  # a point on a road
    return names[not is_place] if is_clear or is_place else None


def rules(wording: Wording) -> tuple[Rule, ...]:
    currency = f"(?P<currency>{any_of(wording.currencies)})"
    number = f"(?P<number>{NUMBER})"
    scales = f"(?P<scale>(?:mil )?{wording.patterns['scales']}|[MKk])"
    scale = f"(?:{SPACE}?{scales}{WORD_END})?"
    unit = f"(?P<unit>{wording.unit}){_UNIT_END}"
    typed = r"[0-9]{1,4}/[0-9]{1,9}(?:\.[0-9]{3}){0,3}(?![0-9/]|[.,][0-9])"
    mixed = rf"(?<![0-9]/)(?:(?P<whole>[1-9][0-9]?)(?: |(?={FRACTION})))?(?P<fraction>{FRACTION}|{typed})"
    fraction_start = f"[0-9]|{FRACTION_SIGN}|{SUPERSCRIPT_DIGIT}"
    undivided = rf"{SPACE}?(?:{DEGREE}|{any_of(wording.lists['undivided'])}{WORD_END})"
    symbols = [*wording.units, *wording.currencies]
    codes = any_of(code for code in wording.currencies if code.isalpha() and code.isupper())  # "$5 MXN"
    starts = any_of({spelling[0] for spelling in wording.currencies})
    return (
        Rule(
            starts,
            rf"{currency} ?(?P<sign>[-−])?(?P<number>{NUMBER}|\.[0-9]+){scale}(?: (?P<code>{codes})\b)?",
            partial(_signed_money, wording),
        ),
        Rule(
            "[0-9]",
            f"{number}{SPACE}?{scales}??"
            rf"(?:{SPACE}?|{SPACE}de{SPACE}|{SPACE}d'){currency}{WORD_END}",
            partial(_money, wording),
        ),
        # Two values for a unit that has no fractions: "5/12 °C", "8/256 GB".
        Rule("[0-9]", rf"(?!1/2\b)[0-9]+(?=/[0-9]+{undivided})", lambda match: wording.number(match[0])),
        Rule(fraction_start, f"{mixed}{SPACE}?{unit}", partial(_fraction, wording)),
        Rule(fraction_start, f"{mixed}(?P<unit>)", partial(_fraction, wording)),
        Rule("[0-9]", f"{number}{SPACE}?{unit}", partial(_measure, wording)),
        Rule("[0-9]", f"(?<!\\w){number} ?(?P<scale>[MKk]){WORD_END}", partial(_scaled, wording)),
        Rule("[0-9]", NUMBER, partial(_plain, wording)),
        Rule("[.]", r"(?<![^\s(=<>+−–~-])\.(?=[0-9])", lambda match: wording.phrases["."]),
        Rule("/", rf"/({any_of([*wording.units, *wording.lists['rates']])}){_UNIT_END}", partial(_per, wording)),
        Rule("/", "(?<=[lLh])/(?=100 ?km)", lambda match: wording.phrases["per"]),
        Rule(
            any_of({spelling[0] for spelling in symbols}),
            rf"{any_of(symbols)}(?:(?<=\W)|{WORD_END})",
            partial(_unit_alone, wording),
        ),
    )
