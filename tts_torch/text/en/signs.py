"""Signs whose reading depends on their neighbours: dashes, tildes, arrows and those of arithmetic."""

import re

from tts_torch.text.en.measures import unit_names
from tts_torch.text.en.quantities import CURRENCY_SIGNS
from tts_torch.text.en.surroundings import (
    TOPICS,
    Match,
    comes_after,
    text_after,
    text_before,
    word_after,
    word_before,
)
from tts_torch.text.tokens import Rule
from tts_torch.text.typography import DEGREE, FRACTION_SIGN

_NUMBER_START = rf"(?:[{CURRENCY_SIGNS}]?\.?[0-9]|{FRACTION_SIGN}|[∞π√])"
_SIGNED_START = rf"[-−+]?{_NUMBER_START}"
_ENDS_QUANTITY = re.compile(rf"noon$|(?:[0-9]|{FRACTION_SIGN})(?:s|%|st|nd|rd|th|[kKM]| ?[AaPp]\.?[Mm]\.?)? ?$")
_UNIT = rf"""{DEGREE} ?[CF]?|[℃℉]|(?<! )['"]|[A-Za-zµμ]+"""
_STARTS_TERM = re.compile(r"""(?:\A|[\s(\[{=?!,;:/*~≈<>≤≥|^×÷±→—…@_`]|\.\.|(?<!\w)['"]|[-–](?<![-–]{2}))\Z""")
_VARIABLE = r"(?<![A-Za-z'])[A-Za-z]"
_ONE_LETTER = r"[A-Za-z]\b(?![>'])"
_TEMPERATURE = re.compile(rf"[0-9.]+ ?(?:{DEGREE}|[℃℉]|degrees)")
_ARROW = "(?:-{1,2}>|={1,2}>|[→⇒⟶⟹➔➜➝➞➡]\ufe0f?)"
_COMPARISONS = {"<": "less than", ">": "greater than", "<=": "less than or equal to", ">=": "greater than or equal to"}
_OPERATORS = {
    "!=": "is not equal to",
    "==": "equals",
    "&&": "and",
    "||": "or",
    "+/-": "plus or minus",
    "+-": "plus or minus",
}


def _is_in_equation(match: Match) -> bool:
    """Whether only numbers, single letters and signs stand between the match and an equals sign."""
    terms = r"(?:[-+*/^×÷(). 0-9²³]|(?<![A-Za-z])[A-Za-z](?![A-Za-z]))*"
    return bool(re.match(f"{terms}=", text_after(match)) or re.search(f"={terms}$", text_before(match)))


def _joins_quantities(match: Match) -> bool:
    """Whether the sign stands evenly between two numbers, or two measures in one unit."""
    before, after = text_before(match), text_after(match)
    if before.endswith(" ") != after.startswith(" "):
        return False
    if _ENDS_QUANTITY.search(before):
        return True
    unit = re.search(rf"[0-9] ?({_UNIT}) ?$", before)
    is_repeated = unit and re.match(rf" ?[-−+]?[0-9.,]+ ?{re.escape(unit[1].strip())}(?![A-Za-z])", after)
    return bool(unit and is_repeated and (not unit[1].isalpha() or unit_names(unit[1])))


def _dash_before_number(match: Match) -> str | None:
    before, after = text_before(match), text_after(match)
    if re.search(r"\w-\w+$", before) or (before[-1:].isalnum() and re.match(r"\w+-\w", after)):
        return "minus" if _is_in_equation(match) else None  # or else inside a serial number
    if re.search(r"(?<![0-9])[0-9]{3}$", before) and re.match(r"[0-9](?![0-9.,])", after) and "=" not in after:
        return "dash"  # no range falls that far
    if _joins_quantities(match):
        return "minus" if re.match(r"[-+*/ 0-9.]+=", after) else "to"
    if re.match(" |-", after):
        return _dash_in_equation(match)
    is_subtracted = (
        re.search(r"\b(?:UTC|GMT|[nxy])$|[²³]$", before) and not re.match("[0-9]{3}", after)
    ) or _TEMPERATURE.match(after)
    return "minus" if _STARTS_TERM.search(before) or is_subtracted else _dash_in_equation(match)


def _dash_in_equation(match: Match) -> str | None:
    is_after_term = re.search(rf"(?:[0-9²³)=(]|{_VARIABLE}) ?$", text_before(match))
    return "minus" if is_after_term and _is_in_equation(match) else None


def _double_dash(match: Match) -> str | None:
    """Typed for a range's dash in "5--10", but a dash and a sign in "-5--2"."""
    if re.search(r"(?<!\w)[-−][0-9.]+[^\s0-9]{0,2}$", text_before(match)):
        return "to minus"
    return "to" if _joins_quantities(match) else None


def _long_dash(match: Match) -> str | None:
    return "minus" if _TEMPERATURE.match(text_after(match)) else None


def _tilde(match: Match) -> str:
    if _joins_quantities(match):
        return "to"
    return "" if word_before(match).lower() in ("about", "around", "approximately", "roughly") else "about"


def _is_in_menu_path(match: Match) -> bool:
    """Tells "Settings > Sound" from "count > limit"."""
    before, after = text_before(match), text_after(match)
    if not re.search(r"""[A-Za-z][\w.]["'*)]* ?$""", before) or not re.match(r""" ?["'*]*[A-Za-z][\w-]""", after):
        return False
    sign, label = re.escape(match[0]), r"""[\w &'"*-]+"""
    is_chain = bool(re.search(f"{sign}{label}$", before) or re.match(label + sign, after))
    is_capitalised = after.lstrip(" \"'*")[0].isupper()
    if is_capitalised:
        names = {name.lower() for name in re.findall("[A-Z][a-z]+", f"{before} {after}")}
        return bool(names & TOPICS["menu"]) or comes_after(match, "choose") or (is_chain and match[0] == ">")
    return "settings" in before.lower() or (is_chain and comes_after(match, "choose"))


def _menu_step(match: Match) -> str | None:
    return ", then" if _is_in_menu_path(match) else None


def _arrow(match: Match) -> str:
    """With nothing before it, an arrow only points at what follows."""
    return "to" if re.search(r"[^\s.:!?] ?\Z", text_before(match)) and text_after(match).strip() else ","


def _heart(match: Match) -> str | None:
    if word_before(match).lower() in ("i", "we") and word_after(match):
        return "love"
    return "" if re.search(r"(?:[.!]|\byou) $", text_before(match)) and not word_after(match) else None


def _comparison(match: Match) -> str | None:
    is_tag_end = match[0] == ">" and re.search(r"""</?[A-Za-z]\w*$|<[A-Za-z][^<>]*=[^<>]*["']$""", text_before(match))
    return None if is_tag_end else _COMPARISONS[match[0]]


def _times(match: Match) -> str:
    is_product = re.match(r" ?10[\^⁰¹²³⁴-⁹⁻]| ?[0-9.]+ ?=", text_after(match))
    return "times" if is_product else "by"


def _colon(match: Match) -> str:
    return "colon" if re.search(r"[0-9]\.[0-9]+\.[0-9]+$", text_before(match)) else "to"  # a port, or a ratio


def _between(sign: str, left: str, right: str) -> str:
    """With a space on both sides or on neither. `left` has a fixed width."""
    return rf"(?<={left}){sign}(?={right})|(?<={left} ){sign}(?= {right})"


RULES = (
    Rule("[!=&|+]", r"(?<![=+])(?:!=|==|&&|\|\||\+/-|\+-(?= ?[0-9]))(?!=)", lambda match: _OPERATORS[match[0]]),
    Rule("[-=>→⇒⟶⟹➔➜➝➞➡]", f"{_ARROW}|>(?![>=])", _menu_step),
    Rule("[-=→⇒⟶⟹➔➜➝➞➡]", _ARROW, _arrow),
    Rule("[<↔⇔]", "<[-=]>|[↔⇔]", lambda match: "to and from"),
    Rule("[<←]", r"(?<=\w )(?:<-|←)(?= \w)", lambda match: "from"),
    Rule("[↑▲↓▼]", rf".(?= ?{_NUMBER_START})", lambda match: "up" if match[0] in "↑▲" else "down"),
    Rule("-", "--(?=[0-9])", _double_dash),
    Rule("[-–]", rf"[-–](?= ?{_SIGNED_START})", _dash_before_number),
    Rule("[-–]", rf"[-–](?= ?(?:\(|{_ONE_LETTER}))", _dash_in_equation),
    Rule("—", r"(?<!\S)—(?=[0-9])", _long_dash),
    Rule("-", r"(?:(?<=\b[A-DO])|(?<=\bAB))-(?=[.,;)]|\Z| (?!and |or |to )[a-z])", lambda match: "minus"),  # a grade
    Rule("-", r"(?<![^\s`(])(?:--(?=[a-z]{2})|-(?=[a-z]\b(?!')))", lambda match: "dash " * len(match[0])),  # an option
    Rule("~", rf"~(?= ?{_SIGNED_START})", _tilde),
    Rule("~", r"(?<!\S)~(?=/)", lambda match: "tilde"),
    Rule(":", r"(?:(?<=[0-9])|(?<=[0-9] )):(?=[0-9])", _colon),
    Rule(
        "x",
        _between("x", """[0-9'"]""", "[0-9]") + r"|(?<=[0-9] )x(?=[0-9])|(?<=[0-9])x(?= [0-9.]+(?![0-9.]| ?[a-z]))",
        _times,
    ),
    Rule("x", r"(?<=[0-9])x\b(?! ?[-+=])", lambda match: "times"),
    Rule("·", r"(?<=[0-9])·(?=10[\^⁰¹²³⁴-⁹⁻])", _times),
    Rule("[*]", r"(?<=[0-9])\*\*(?=-?[0-9])", lambda match: "to the power of"),
    Rule("[*]", r"(?:(?<=[0-9])|(?<=[0-9] ))\*(?= ?-?[0-9])", lambda match: "times"),
    Rule(
        "[*]",
        "|".join(
            _between(r"\*", left, rf"(?:[0-9(]|{_ONE_LETTER}(?!\*))") for left in ("[0-9)]", r"(?<![\w*])[A-Za-z]")
        ),
        lambda match: "times",
    ),
    Rule(
        "\\^",
        r"(?<=[\w)\]])\^(?:[({](?=[-−]?\w+[)}])|(?=[-−+(]?\w))|(?<=[0-9] )\^(?= [0-9])",
        lambda match: "to the power of",
    ),
    Rule("<", r"<3(?![\w.,%])", _heart),
    Rule(
        "[<>]",
        rf"[<>]=|(?<= )[<>](?= )|[<>](?={_SIGNED_START})|<(?= {_SIGNED_START})"
        rf"|(?<=\b[A-Za-z])(?<![</].)[<>](?={_ONE_LETTER})",
        _comparison,
    ),
)
