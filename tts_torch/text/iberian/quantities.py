"""Cardinals, decimals and fractions, alone or with a unit, a currency or a noun."""

import re
import unicodedata
from functools import partial

from tts_torch.text.iberian.context import SPACE, WORD_END, Match, agreement, ahead, behind, counted_noun
from tts_torch.text.iberian.wording import Form, Wording, any_of
from tts_torch.text.tokens import Rule

NUMBER = (
    r"(?:[1-9][0-9]{0,2}(?:(?:\.[0-9]{3})+(?:[,'][0-9]+)?|(?: [0-9]{3})+(?:[,.][0-9]+)?"
    r"|(?:,[0-9]{3})+\.[0-9]+|(?:,[0-9]{3}){2,})(?![0-9])|[0-9]++(?:[,.'][0-9]++(?![,.][0-9]))?+)"
)
_VULGAR = "[¼-¾⅐-⅞]"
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


def _count(wording: Wording, whole: str, mark: str, decimals: str, singular: str, plural: str) -> str:
    name = singular if whole == "1" and not mark else plural
    amount = _amount(wording, whole, mark, decimals, wording.gender(singular))
    return f"{amount} {wording.of(name) if _is_millions(whole, mark) else name}"


def _money(wording: Wording, match: Match) -> str:
    singular, plural, *cent = wording.currencies[match.groupdict().get("code") or match["currency"]]
    whole, mark, decimals = _split(match["number"], wording.comma_groups_digits or "$" in match["currency"])
    if scale := match["scale"]:
        names = [scale.lower()] * 2 if scale.lower() in wording.lists["scales"] else wording.phrases[scale].split("/")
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
    return wording.units[unit] if unit in wording.units else wording.currencies[unit][:2]


def _measure(wording: Wording, match: Match) -> str | None:
    names = _unit_names(wording, match)
    return (names and _count(wording, *_split(match["number"], wording.comma_groups_digits), *names)) or None


def _per(wording: Wording, match: Match) -> str | None:
    """The rest of "km/h" or "5 €/mes"."""
    if not behind(match, rf"[0-9] ?(?:{any_of([*wording.units, *wording.currencies])})?"):
        return None
    if match[1] in wording.units:
        return f"{wording.phrases['per']} {wording.units[match[1]][0]}"
    return f"{wording.phrases['per']} {match[1]}" if match[1] in wording.lists["rates"] else None


def _fraction(wording: Wording, match: Match) -> str | None:
    written = unicodedata.normalize("NFKC", match["fraction"]).replace(".", "")
    above, below = map(int, re.split("[/⁄]", written))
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
    return part


def _plain(wording: Wording, match: Match) -> str:
    whole, mark, decimals = _split(match[0], wording.comma_groups_digits)
    noun = counted_noun(wording, match, is_plural=match[0] != "1")
    if noun and _is_millions(whole, mark):
        return f"{wording.number(whole)} {wording.of(noun).removesuffix(noun)}"
    form = agreement(wording, noun)
    # The first number of a range agrees too, but is not shortened: "doscientas o trescientas personas".
    if not noun and (end := ahead(match, rf"(?: ?[-–] ?|{SPACE}[aoiy]{SPACE}){NUMBER}")):
        form = Form.FEMININE if agreement(wording, counted_noun(wording, end, True)) is Form.FEMININE else form
    return _amount(wording, whole, mark, decimals, form)


def _unit_alone(wording: Wording, match: Match) -> str | None:
    """As in "millones de km", or "precio en €"."""
    names = wording.units.get(match[0]) or wording.currencies[match[0]]
    is_clear = not match[0].isalpha() or match[0] in wording.lists["plain_units"]
    return names[1] if is_clear else None


def rules(wording: Wording) -> tuple[Rule, ...]:
    currency = f"(?P<currency>{any_of(wording.currencies)})"
    number = f"(?P<number>{NUMBER})"
    scale = f"(?:{SPACE}?(?P<scale>(?i:{any_of(wording.lists['scales'])})|[MKk]){WORD_END})?"
    unit = f"(?P<unit>{any_of([*wording.units, *wording.currencies])}){WORD_END}"
    fraction = rf"(?P<fraction>{_VULGAR}|[0-9]{{1,4}}/[0-9]{{1,9}}(?:\.[0-9]{{3}}){{0,3}}(?![0-9/]|[.,][0-9]))"
    mixed = rf"(?<![0-9]/)(?:(?P<whole>[1-9][0-9]?)(?: |(?={_VULGAR})))?{fraction}"
    symbols = [*wording.units, *wording.currencies]
    codes = any_of(code for code in wording.currencies if code.isalpha() and code.isupper())  # "$5 MXN"
    starts = any_of({spelling[0] for spelling in wording.currencies})
    return (
        Rule(starts, f"{currency} ?{number}{scale}(?: (?P<code>{codes})\\b)?", partial(_money, wording)),
        Rule(
            "[0-9]",
            f"{number}{SPACE}?(?P<scale>(?i:{any_of(wording.lists['scales'])})|[MKk])??"
            rf"(?:{SPACE}?|{SPACE}de{SPACE}|{SPACE}d'){currency}{WORD_END}",
            partial(_money, wording),
        ),
        Rule(f"[0-9]|{_VULGAR}", f"{mixed}{SPACE}?{unit}", partial(_fraction, wording)),
        Rule(f"[0-9]|{_VULGAR}", f"{mixed}(?P<unit>)", partial(_fraction, wording)),
        Rule("[0-9]", f"{number}{SPACE}?{unit}", partial(_measure, wording)),
        Rule("[0-9]", NUMBER, partial(_plain, wording)),
        Rule("/", rf"/([^\W\d]+[23]?){WORD_END}", partial(_per, wording)),
        Rule(
            any_of({spelling[0] for spelling in symbols}),
            rf"{any_of(symbols)}(?:(?<=\W)|{WORD_END})",
            partial(_unit_alone, wording),
        ),
    )
