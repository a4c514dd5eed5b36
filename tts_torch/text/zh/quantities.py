"""Numbers with their signs, powers, units and currencies; ranges and ratios."""

import re

from tts_torch.text.tokens import Rule
from tts_torch.text.typography import FRACTION, SUPERSCRIPT, fraction_parts, plain
from tts_torch.text.zh.dashes import is_minus_sign
from tts_torch.text.zh.data import HAN
from tts_torch.text.zh.numbers import cardinal, fraction, number, power
from tts_torch.text.zh.surroundings import Match, is_in_formula, is_score, text_after, text_before
from tts_torch.text.zh.units import (
    CURRENCIES,
    CURRENCY,
    NUMBER,
    TEMPERATURE,
    UNIT,
    bare_name,
    counts_something,
    unit_name,
    with_name,
)

_ORDINAL_BEFORE = re.compile(r"(?:第|星期|周|初|[A-Za-z]|第[0-9]+[、,，和或到至])$")

_PER = rf"{UNIT}|小[时時]|分[钟鐘]?|平方米|立方米|毫升|公[斤里]|千克|[秒天日周月年人个個次件斤米吨噸升]"
_EXPONENT = rf"(?!⁰ ?[CF](?![A-Za-z]))(?:{SUPERSCRIPT}(?![⁺⁻/])|\^[-−]?[0-9]++(?!\.[0-9]))"
_AMOUNT = (
    rf"(?P<sign>[-−–—+] ?)?(?:(?P<currency>{CURRENCY}) ?(?P<late_sign>[-−])?)?"
    rf"(?:(?:(?P<whole>[0-9]+) ?)?(?P<fraction>{FRACTION})|(?P<low>{NUMBER}|(?<=[-−$¥€£])\.[0-9]+))"
    rf"(?:(?:[-–—~]| ~ )(?P<high_sign>[-−])?(?:{CURRENCY})?(?P<high>{NUMBER})"
    rf"(?![0-9]| ?[-=:/] ?[0-9]|{_EXPONENT}|{FRACTION})"
    rf"|(?P<times> ?[×x*·] ?10)?(?P<exponent>{_EXPONENT})"
    rf"|(?:[eE](?=[-+])|e|(?<=\.[0-9])E)(?P<tens>[-+]?[0-9]{{1,2}})(?![0-9-]|(?!{UNIT})[A-Za-z]))?"
    rf"(?P<scale>[多余餘]?(?:万亿|萬億|[十百千]?[万萬亿億]))?"
    rf"(?: ?(?P<unit>{UNIT})(?:/(?P<per>{_PER}))?)?"
)


def _sign_word(sign: str | None, is_temperature: bool) -> str:
    if not sign:
        return ""
    if sign[0] == "+":
        return "零上"
    return "零下" if is_temperature else "负"


def _size(match: Match, counts: bool) -> str:
    """The first number, with any power."""
    if match["fraction"]:
        return fraction(*fraction_parts(match["fraction"]), match["whole"] or "")
    low = match["low"]
    if (match["currency"] or match["unit"] in CURRENCIES) and "." in low:
        low = re.sub(r"\.?0+$", "", low) or "0"
    if match["tens"]:
        return f"{number(low)} 乘 十 {power(match['tens'])}"
    if exponent := match["exponent"]:
        # 十的平方米 would be square metres.
        spoken = power(plain(exponent).lstrip("^")) if counts or match["times"] else raised(exponent)
        return f"{number(low)} {'乘 十' if match['times'] else ''} {spoken}"
    return number(low, counts)


def raised(exponent: str) -> str:
    """What follows the base, for an exponent in superscript or after a caret."""
    return {"²": "的 平方", "³": "的 立方"}.get(exponent) or power(plain(exponent).lstrip("^"))


def _amount(match: Match) -> str | None:
    sign, currency, high, scale, unit, per = match.group("sign", "currency", "high", "scale", "unit", "per")
    before, after = text_before(match), text_after(match)
    is_temperature = bool(re.fullmatch(TEMPERATURE, unit or "")) or after.startswith("摄氏度")
    if sign and sign[0] == "+":
        if not is_temperature or re.search("[0-9A-Za-z℃℉)] ?$", before):
            return None
    elif sign and not is_minus_sign(before, sign[0], match[0][1:] + after):
        return None
    name = CURRENCIES[currency] if currency else unit_name(unit, f"{before}_{match['low']}_{after}") if unit else ""
    if currency and after.startswith((name, "元", "块", "美金")):
        name = ""
    is_measured = bool((name and not re.fullmatch("[A-Z]", name)) or scale or counts_something(after))
    counts = is_measured and not name.startswith(("百分之", "千分之", "万分之")) and not _ORDINAL_BEFORE.search(before)
    spoken = _size(match, counts)
    if high:
        is_bare = not is_measured and "~" not in match[0]
        has_term = "=" in after or re.search("[0-9)] ?[+×÷*] ?$", before) or re.match(" ?[+×÷*] ?[0-9(]", after)
        link = "减" if is_bare and has_term and is_in_formula(before, after) else "到"
        link = "比" if is_bare and is_score(before, after) else link
        spoken += f" {link} {_sign_word(match['high_sign'], is_temperature)} {number(high, counts)}"
    spoken = with_name(f"{spoken} {scale or ''}", name)
    if currency and unit:
        spoken += " " + bare_name(unit)
    spoken = f"{_sign_word(sign or match['late_sign'], is_temperature)} {spoken}"
    return f"每 {bare_name(per)} {spoken}" if per else spoken


def _price_per(match: Match) -> str | None:
    """The slash of 5元/斤, and not that of 工人/个人."""
    return f"每 {bare_name(match[1])}" if re.search(f"[0-9][{HAN}]{{1,4}}$", text_before(match)) else None


def _lone_rate(match: Match) -> str | None:
    """A unit such as mg/L without a number. Two lone letters are one only in m/s and g/L."""
    is_unit = len(match[0]) > len("a/b") or match[0] in ("m/s", "g/L")
    if not is_unit or any(part in CURRENCIES for part in match.groups()):
        return None
    return f"{bare_name(match[1])} 每 {bare_name(match[2])}"


_CURRENCY_STARTS = re.escape("".join(sorted({name[0] for name in CURRENCIES})))

RULES = (
    Rule("[0-9]", rf"{NUMBER}(?::{NUMBER})+", lambda match: " 比 ".join(map(number, match[0].split(":")))),
    Rule("[0-9]", "([0-9]+)(?:st|nd|rd|th)(?![A-Za-z])", lambda match: f"第 {cardinal(match[1])}"),
    Rule(f"[-−–—+.0-9¼-¾⅐-⅞↉⁰¹²³⁴-⁹{_CURRENCY_STARTS}]", _AMOUNT, _amount),
    Rule("[.]", r"(?:^|(?<=[ =(]))\.[0-9]+", lambda match: number(match[0])),
    Rule("/", rf"(?<=[{HAN}])/({_PER})", _price_per),
    Rule("[a-zμKMW]", rf"({UNIT})/({UNIT})", _lone_rate),
    Rule("[\u3380-\u33df]", UNIT, lambda match: bare_name(match[0])),
)
