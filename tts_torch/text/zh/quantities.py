"""Numbers with their signs, units and currencies; ranges, fractions and ratios."""

import re

from tts_torch.text.tables import read_pairs, read_words
from tts_torch.text.tokens import Rule
from tts_torch.text.zh.data import FOLDER, HAN
from tts_torch.text.zh.numbers import cardinal, number
from tts_torch.text.zh.surroundings import Match, any_of, text_after, text_before

UNITS = read_pairs(FOLDER / "units.tsv")
CURRENCIES = read_pairs(FOLDER / "currencies.tsv")

_MEASURES = tuple(read_words(FOLDER / "measure_words.txt"))
_NOT_COUNTED = re.compile("年级|分之|季度|次方|次元|号|月|日|楼|班|路")
_ORDINAL_BEFORE = re.compile(r"(?:第|星期|周|初|[A-Za-z]|第[0-9]+[、,，和或到至])$")

_NUMBER = r"(?:[0-9]{1,3}(?:,[0-9]{3})+(?![0-9])|[0-9]+)(?:\.[0-9]+)?"
_CURRENCY = any_of(CURRENCIES)
_UNIT = rf"(?:{any_of(UNITS)}(?![A-Za-z])|{_CURRENCY}(?![A-Za-z0-9]))"
_PER = rf"{_UNIT}|小[时時]|分[钟鐘]|平方米|公[斤里]|千克|[秒天日月年人个個次件斤米吨噸升]"
_AMOUNT = (
    rf"(?P<sign>(?<![0-9A-Za-z%)°℃])(?<![0-9] )[-−])?(?:(?P<currency>{_CURRENCY}) ?)?(?P<low>{_NUMBER})"
    rf"(?:[-–—~](?:{_CURRENCY})?(?P<high>{_NUMBER})(?![0-9]| ?[-=:/] ?[0-9]))?"
    rf"(?P<scale>[多余餘]?(?:万亿|萬億|[十百千]?[万萬亿億]))?"
    rf"(?: ?(?P<unit>{_UNIT})(?:/(?P<per>{_PER}))?)?"
)


def counts_something(after: str) -> bool:
    """Whether the text after a number starts with a measure word."""
    return after.startswith(_MEASURES) and not _NOT_COUNTED.match(after)


def _bare_name(unit: str) -> str:
    return (UNITS.get(unit) or CURRENCIES.get(unit, unit)).replace("{}", "")


def _amount(match: Match) -> str | None:
    sign, currency, low, high, scale, unit, per = match.group("sign", "currency", "low", "high", "scale", "unit", "per")
    before, after = text_before(match), text_after(match)
    if sign and re.search(f"[0-9][{HAN}]{{1,2}}$", before):
        return None  # the dash of a range such as 3月-5月
    name = CURRENCIES[currency] if currency else UNITS.get(unit) or CURRENCIES.get(unit, "")
    if currency and after.startswith((name, "元", "块", "美金")):
        name = ""
    counts = bool(name or scale or counts_something(after)) and not name.endswith("{}")
    counts &= not _ORDINAL_BEFORE.search(before)
    if currency or unit in CURRENCIES:
        low = re.sub(r"\.?0+$", "", low) if "." in low else low
    spoken = number(low, counts)
    if high:
        is_score = not (name or scale or counts_something(after)) and re.search("比分|战成|以$", before)
        spoken += f" {'比' if is_score else '到'} {number(high, counts)}"
    spoken += f" {scale or ''}"
    spoken = name.replace("{}", spoken) if "{}" in name else f"{spoken} {name}"
    if currency and unit:
        spoken += " " + _bare_name(unit)
    if sign:
        spoken = f"{'零下' if unit in ('℃', '°C') or after.startswith('摄氏度') else '负'} {spoken}"
    return f"每 {_bare_name(per)} {spoken}" if per else spoken


def _fraction(match: Match) -> str:
    sign, whole, above, below = match.groups()
    spoken = f"{cardinal(below)} 分之 {cardinal(above)}"
    return f"{'负' if sign else ''} {cardinal(whole) + ' 又' if whole else ''} {spoken}"


def _price_per(match: Match) -> str | None:
    """The slash of 5元/斤, and not that of 工人/个人."""
    return f"每 {_bare_name(match[1])}" if re.search(f"[0-9][{HAN}]{{1,4}}$", text_before(match)) else None


RULES = (
    Rule("[-−0-9]", r"((?<![0-9])[-−])?(?:([0-9]+) )?([0-9]+)/([0-9]+)(?![0-9]|[/.][0-9])", _fraction),
    Rule("[0-9]", rf"{_NUMBER}(?::{_NUMBER})+", lambda match: " 比 ".join(map(number, match[0].split(":")))),
    Rule(f"[-−0-9{re.escape(''.join(sorted({name[0] for name in CURRENCIES})))}]", _AMOUNT, _amount),
    Rule("[.]", r"(?:^|(?<=[ =(]))\.[0-9]+", lambda match: number(match[0])),
    Rule("/", rf"(?<=[{HAN}])/({_PER})", _price_per),
)
