"""Catalan number words."""

import re
from pathlib import Path

from tts_torch.text.iberian.wording import Form
from tts_torch.text.tables import read_pairs

_NAMES = {int(value): name for value, name in read_pairs(Path(__file__).parent / "numbers.tsv").items()}
_AGREEING = {(1, Form.MASCULINE): "un", (1, Form.FEMININE): "una", (2, Form.FEMININE): "dues"}
_FIRST_RANKS = {1: "primer", 2: "segon", 3: "tercer", 4: "quart"}
_RANK_STEMS = (
    ("cinc$", "cinqu"),
    ("nou$", "nov"),
    ("deu$", "des"),
    ("cents$", "cent"),
    ("(?:ó|ons)$", "on"),
    ("[ae]$", ""),
)
_PARTS = {
    2: ("mig", "mitjos"),
    3: ("terç", "terços"),
    100: ("centèsim", "centèsims"),
    1000: ("mil·lèsim", "mil·lèsims"),
}


def cardinal(value: int, form: Form) -> str:
    if value < 20:
        return _AGREEING.get((value, form), _NAMES[value])
    link = " "
    if value < 100:
        head, rest, link = _NAMES[value - value % 10], value % 10, "-i-" if value < 30 else "-"
    elif value < 1000:
        count, rest = divmod(value, 100)
        head = "cent" if count == 1 else f"{cardinal(count, form)}-{'centes' if form is Form.FEMININE else 'cents'}"
    elif value < 10**6:
        count, rest = divmod(value, 1000)
        head = "mil" if count == 1 else f"{cardinal(count, Form.MASCULINE if form is Form.ALONE else form)} mil"
    else:
        size = max(size for size in _NAMES if size <= value)
        count, rest = divmod(value, size)
        head = f"{cardinal(count, Form.MASCULINE)} {_NAMES[size] if count == 1 else _NAMES[size][:-1] + 'ons'}"
    return head + link + cardinal(rest, form) if rest else head


def ordinal(value: int, form: Form, is_plural: bool) -> str:
    stem = _FIRST_RANKS.get(value)
    if stem is None:
        name = cardinal(value, Form.MASCULINE).removeprefix("un ")
        stem = next((re.sub(old, new, name) for old, new in _RANK_STEMS if re.search(old, name)), name) + "en"
    if form is Form.FEMININE:
        return stem + ("es" if is_plural else "a")
    return stem + "s" if is_plural else re.sub("en$", "è", stem)


def denominator(value: int, is_plural: bool) -> str | None:
    if value in _PARTS:
        return _PARTS[value][is_plural]
    return ordinal(value, Form.MASCULINE, is_plural) if 1 < value < 100 else None
