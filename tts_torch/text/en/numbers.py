"""Numbers as words, in the US style: no "and", no hyphens. Arguments are digits as written."""

import re
from collections.abc import Iterable

ONES = ["zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve"]
ONES += ["thirteen", "fourteen", "fifteen", "sixteen", "seventeen", "eighteen", "nineteen"]
TENS = ["", "", "twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety"]
SCALES = ((10**12, "trillion"), (10**9, "billion"), (10**6, "million"), (1000, "thousand"), (100, "hundred"))
MAX_DIGITS = 15

_GROUPED = (
    r"[0-9]{1,3}(?:,[0-9]{3})+|[0-9]{1,2}(?:,[0-9]{2})+,[0-9]{3}|[0-9]++(?:,000)+"
    r"|[1-9][0-9]{0,2}(?: [0-9]{3}){0,3} 000"  # "10 000", but not "5 100 ml jars"
)
INTEGER = rf"(?:(?:{_GROUPED})(?![0-9])|[0-9]++)"
NUMBER = rf"(?:{INTEGER}(?:\.[0-9]++)?|(?<![\w.])\.[0-9]++)"
AMOUNT = rf"(?P<amount>{NUMBER})(?:[-–~](?P<upper>{NUMBER}))?"  # one number, or a range
_IRREGULAR_ORDINALS = {
    "one": "first",
    "two": "second",
    "three": "third",
    "five": "fifth",
    "eight": "eighth",
    "nine": "ninth",
    "twelve": "twelfth",
}


def _in_words(value: int) -> str:
    if value < 20:
        return ONES[value]
    if value < 100:
        head, rest = TENS[value // 10], value % 10
    else:
        size, name = next(scale for scale in SCALES if value >= scale[0])
        head, rest = f"{_in_words(value // size)} {name}", value % size
    return f"{head} {_in_words(rest)}" if rest else head


def digits(written: str) -> str:
    return " ".join(ONES[int(character)] for character in written if character.isdecimal())


def cardinal(written: str) -> str:
    written = written.replace(",", "").replace(" ", "")
    return digits(written) if len(written) > MAX_DIGITS else _in_words(int(written))


def ordinal(written: str) -> str:
    *head, last = cardinal(written).split()
    regular = last[:-1] + "ieth" if last.endswith("y") else last + "th"
    return " ".join([*head, _IRREGULAR_ORDINALS.get(last, regular)])


def decimal(written: str) -> str:
    """A number with or without a decimal point."""
    whole, point, rest = written.partition(".")
    head = cardinal(whole) if whole else ""
    return f"{head} point {digits(rest)}" if point else head


def amount(match: re.Match[str]) -> str:
    """What AMOUNT matched."""
    return " to ".join(decimal(number) for number in match.group("amount", "upper") if number)


def two_digits(written: str) -> str:
    """The end of a year or a time: "oh five", "fifteen"."""
    return f"oh {digits(written[1])}" if written[0] == "0" else cardinal(written)


def in_pairs(written: str) -> str:
    """Three or four digits, as years and house numbers are said."""
    if len(written) == 4 and written[1:3] == "00":
        return cardinal(written)
    return f"{cardinal(written[:-2])} {'hundred' if written.endswith('00') else two_digits(written[-2:])}"


def is_year(written: str) -> bool:
    return len(written) == 4 and written.isdecimal() and 1100 <= int(written) < 2100


def bare_number(written: str) -> str:
    """A number with no clue to its kind but its shape."""
    if is_year(written) or (len(written) == 4 and written.isdecimal() and written[0] != "0" and written[2:] == "00"):
        return in_pairs(written)
    is_code = written.isdecimal() and (written[0] == "0" or (len(written) > 6 and not written.endswith("000")))
    return digits(written) if is_code else decimal(written)


def fraction(numerator: str, denominator: str) -> str:
    if int(denominator) < 2:
        return f"{cardinal(numerator)} over {cardinal(denominator)}"
    part = {2: "half", 4: "quarter"}.get(int(denominator)) or ordinal(denominator)
    if part in ("one hundredth", "one thousandth"):
        part = part.removeprefix("one ")
    return f"{cardinal(numerator)} {part if int(numerator) == 1 else plural(part)}"


def duration(parts: Iterable[tuple[str, str]]) -> str:
    """From amounts and the names of their units."""
    spoken = [f"{decimal(count)} {unit}{'s' * (float(count) != 1)}" for count, unit in parts if float(count)]
    *head, last = spoken or ["zero seconds"]
    return f"{' '.join(head)} and {last}" if head else last


def plural(words: str) -> str:
    if words.endswith("half"):
        return words[:-1] + "ves"
    return words[:-1] + "ies" if words.endswith("y") else words + ("es" if words.endswith("x") else "s")
