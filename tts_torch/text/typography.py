"""Numbers and signs that typography writes with characters of their own, and every language alike.

The names in capitals are patterns without capturing groups, and each has a function that gives its plain value.
"""

import re
import unicodedata

SUPERSCRIPT_DIGIT = "[⁰¹²³⁴-⁹]"
SUPERSCRIPT = f"[⁺⁻]?{SUPERSCRIPT_DIGIT}++"  # a whole exponent, as in "10⁻³"
SUPERSCRIPT_START = "[⁺⁻⁰¹²³⁴-⁹]"
SUBSCRIPT = "[₊₋]?[₀-₉]++"
SUBSCRIPT_START = "[₊₋₀-₉]"
ROMAN_SIGN = "[Ⅰ-ⅿ]"  # one character; a numeral may take several, as "ⅩⅣ" does
# In a circle, in brackets or with a period: "①", "⑵", "⒊", "❹", "㈤".
ENCLOSED_NUMBER = "[①-⒛⓪-⓿❶-➓㈠-㈩㉑-㉟㊀-㊉㊱-㊿]"
FRACTION_SIGN = "[¼-¾⅐-⅞↉]"
FRACTION = f"(?:{FRACTION_SIGN}|{SUPERSCRIPT_DIGIT}++[⁄/][₀-₉]++)"  # "¾" or "³⁄₁₆"
# What people type for a degree sign. Only a scale or a compass point after it makes it certain, since "º" also ends
# an ordinal and "⁰" is also an exponent.
DEGREE = "[°º˚⁰ᵒ∘◦]"
TEMPERATURE = rf"(?:{DEGREE} ?[CF](?![A-Za-z])|[℃℉])"

_MINUS = str.maketrans("−", "-")


def plain(written: str) -> str:
    """In ordinary characters: "⁻¹²" is "-12", "₂" is "2" and "ⅩⅣ" is "XIV"."""
    return unicodedata.normalize("NFKC", written).translate(_MINUS)


def enclosed_value(sign: str) -> int:
    return int(unicodedata.numeric(sign))


def fraction_parts(written: str) -> tuple[str, str]:
    """The digits of the numerator and of the denominator."""
    numerator, denominator = re.split("[⁄/]", plain(written))
    return numerator, denominator


def temperature_scale(written: str) -> str:
    """The usual spelling of a TEMPERATURE: "°C" or "°F"."""
    return "°" + plain(written)[-1]
