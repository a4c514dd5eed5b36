"""Digits as Chinese numerals. Spaces part the words."""

from itertools import pairwise

_NAMES = "零一二三四五六七八九"
_GROUPS = ("", "万", "亿", "万")
_MOST_DIGITS = 4 * len(_GROUPS)


def digits(written: str, one: str = "一") -> str:
    """Digit by digit, in words of up to four. Telephone numbers say 幺 for `one`."""
    names = "".join(_NAMES[int(digit)] for digit in written).replace("一", one)
    cuts = sorted({0, *range(len(names), 1, -4), len(names)})
    return " ".join(names[start:end] for start, end in pairwise(cuts))


def _below_ten_thousand(value: int) -> str:
    spoken = ""
    for digit, place in zip(f"{value:04d}", ("千", "百", "十", ""), strict=True):
        if digit != "0":
            spoken += ("两" if digit + place == "2千" else _NAMES[int(digit)]) + place
        elif spoken and not spoken.endswith("零"):
            spoken += "零"
    return spoken.rstrip("零")


def cardinal(written: str) -> str:
    written = written.replace(",", "")
    if len(written) > _MOST_DIGITS:
        return digits(written)
    value = int(written)
    words: list[str] = []
    has_gap = False
    for place in reversed(range(len(_GROUPS))):
        group = value // 10_000**place % 10_000
        if group:
            name = "两" if group == 2 and place and not words else _below_ten_thousand(group)
            words.append("零" * (bool(words) and (has_gap or group < 1000)) + name + _GROUPS[place])
        elif words and _GROUPS[place] == "亿":
            words[-1] += "亿"
        has_gap = not group
    spoken = " ".join(words) or "零"
    return spoken[1:] if spoken.startswith("一十") else spoken


def number(written: str, counts: bool = False) -> str:
    """A cardinal or a decimal. A 2 that `counts` something is 两."""
    whole, point, decimals = written.partition(".")
    if point:
        return f"{cardinal(whole or '0')}点 {digits(decimals)}"
    return "两" if counts and written == "2" else cardinal(whole)


def fraction(above: str, below: str, whole: str = "") -> str:
    return f"{cardinal(whole) + ' 又 ' if whole else ''}{cardinal(below)} 分之 {cardinal(above)}"


def power(exponent: str) -> str:
    """What follows the base. The exponent is a number or a letter, with or without a sign."""
    sign, size = "负 " * exponent.startswith(("-", "−")), exponent.lstrip("-−+")
    return f"的 {sign}{size.upper() if size.isalpha() else number(size)} 次方"
