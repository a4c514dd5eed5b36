"""Matches language tags, and rewrites the content of `say-as` in the form that a language reads that way."""

import re
import tomllib
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from tts_torch.text import Language
from tts_torch.text.roman import roman_value

Conventions = dict[str, Any]

_FIELD_WIDTHS = {"d": 2, "m": 2, "y": 4}


@cache
def _table() -> dict[str, Conventions]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def primary_tag(tag: str) -> str:
    return tag.partition("-")[0]


def conventions_of(language: Language) -> Conventions:
    return _table().get(primary_tag(language.code), {})


def matching_language(tag: str, languages: Sequence[Language]) -> Language | None:
    """The language with that very tag, else the first with its primary part: `es-MX` finds `es-419`."""
    tag = tag.lower().replace("_", "-")
    related = [
        language
        for language in languages
        if primary_tag(tag) in (primary_tag(language.code), *conventions_of(language).get("names", ()))
    ]
    return min(related, key=lambda language: language.code.lower() != tag, default=None)


def _in_digits(text: str) -> str:
    """A Roman numeral's value, or else the text."""
    return str(roman_value(text)) if re.fullmatch("(?ai)[IVXLCDM]{1,15}", text) else text


def _cardinal(text: str, format: str, own: Conventions) -> str:
    """With its thousands marked, a number is not taken for a year or a code."""
    whole_numbers = rf"(?<![0-9])(?<![0-9][.,])(?<!{re.escape(own['decimal'])})[0-9]{{1,30}}(?![0-9])"
    digits = re.sub(r"(?<=[0-9])\s(?=[0-9]{3}(?![0-9]))", "", _in_digits(text))
    return re.sub(whole_numbers, lambda found: f"{int(found[0]):,}".replace(",", own["thousands"]), digits)


def _ordinal(text: str, format: str, own: Conventions) -> str:
    digits = _in_digits(text).replace(own["thousands"], "")
    return str(own["ordinal"].format(digits.lstrip("0") or "0")) if digits.isdecimal() else text


def _date(text: str, format: str, own: Conventions) -> str:
    if not re.fullmatch(r"[0-9?]{1,8}(?:[-/. ][0-9]{1,4}){0,2}", text):
        return text
    numbers, order = re.findall("[0-9?]+", text), "".join(dict.fromkeys(re.findall("[dmy]", format.lower())))
    if not order:
        order = "ymd"[: len(numbers)] if len(numbers[0]) == 4 else own["date_order"]
        if len(numbers) == 2 and len(order) == 3:
            order = "my" if len(numbers[1]) == 4 else order.replace("y", "")
        order = "ymd" if len(numbers[0]) == 8 else order
    packed = re.fullmatch("".join(f"(.{{{_FIELD_WIDTHS[field]}}})" for field in order), text)
    numbers = list(packed.groups()) if packed and len(numbers) == 1 else numbers
    fields = {field: number for field, number in zip(order, numbers, strict=False) if number.isdecimal()}
    day, month = int(fields.get("d", 1)), int(fields.get("m", 1))
    pattern = own["dates"].get("".join(sorted(fields)))
    if len(numbers) != len(order) or not (pattern and 1 <= day <= 31 and 1 <= month <= 12):
        return text
    name, after_preposition = own["months"][month - 1], (own.get("of_months") or own["months"])[month - 1]
    return str(pattern.format(d=day, month=name, of_month=after_preposition, y=fields.get("y")))


def _time(text: str, format: str, own: Conventions) -> str:
    return re.sub(r"^([0-9]{1,2})[.h]?([0-5][0-9])(?![0-9])", r"\1:\2", text)


REWRITERS: dict[str, Callable[[str, str, Conventions], str]] = {
    "cardinal": _cardinal,
    "number": _cardinal,
    "ordinal": _ordinal,
    "date": _date,
    "time": _time,
    "fraction": lambda text, format, own: re.sub(r"(?<=[0-9])\+(?=[0-9])", " ", text),
}
