"""Spanish number words."""

import re
from pathlib import Path

from tts_torch.text.iberian.spelling import unaccented
from tts_torch.text.iberian.wording import Form
from tts_torch.text.tables import read_rows

_ROWS = {int(value): row for value, row in read_rows(Path(__file__).parent / "numbers.tsv").items()}
_NAMES = {value: row[0] for value, row in _ROWS.items()}
_SCALES = ((10**18, "trill"), (10**12, "bill"), (10**6, "mill"))
_ONE = {Form.MASCULINE: {"uno": "un", "veintiuno": "veintiún"}, Form.FEMININE: {"uno": "una", "veintiuno": "veintiuna"}}


def cardinal(value: int, form: Form) -> str:
    if value < 30:
        return _ONE.get(form, {}).get(_NAMES[value], _NAMES[value])
    if value < 100:
        head, rest = _NAMES[value - value % 10] + " y" * bool(value % 10), value % 10
    elif value < 200:
        head, rest = "ciento" if value > 100 else "cien", value - 100
    elif value < 1000:
        rest = value % 100
        head = _NAMES[value - rest].removesuffix("os") + ("as" if form is Form.FEMININE else "os")
    elif value < 10**6:
        count, rest = divmod(value, 1000)
        head = "mil" if count == 1 else f"{cardinal(count, Form.MASCULINE if form is Form.ALONE else form)} mil"
    else:
        size, stem = next(scale for scale in _SCALES if value >= scale[0])
        count, rest = divmod(value, size)
        head = f"{cardinal(count, Form.MASCULINE)} {stem}{'ón' if count == 1 else 'ones'}"
    return f"{head} {cardinal(rest, form)}" if rest else head


def _joined(value: int) -> str:
    """A cardinal as the start of a longer word: "treintaiun"."""
    return unaccented(cardinal(value, Form.MASCULINE)).replace(" y ", "i").replace(" ", "")


def _ordinal_stems(value: int) -> list[str]:
    for size, stem in ((10**6, "millonésim"), (1000, "milésim")):
        if value >= size:
            count, rest = divmod(value, size)
            return [(_joined(count) if count > 1 else "") + stem, *_ordinal_stems(rest)]
    places = (value % 10, value % 100 - value % 10, value - value % 100)
    units, tens, hundreds = ([_ROWS[place][1]] if place else [] for place in places)
    if value % 100 in (11, 12):
        return [*hundreds, "undécim" if value % 10 == 1 else "duodécim"]
    if units and 10 < value % 100 < 30:
        return [*hundreds, f"{unaccented(tens[0])}o{units[0]}".replace("oo", "o")]
    return hundreds + tens + units


def ordinal(value: int, form: Form, is_plural: bool) -> str:
    ending = ("a" if form is Form.FEMININE else "o") + "s" * is_plural
    words = " ".join(stem + ending for stem in _ordinal_stems(value))
    if form is Form.MASCULINE:
        return re.sub(
            "(?<=primer|tercer)o$", "", words.replace("undécimo", "decimoprimero") if not is_plural else words
        )
    return words


def denominator(value: int, is_plural: bool) -> str | None:
    if value < 2 or (value > 100 and not re.fullmatch("[1-9]0+", str(value))):
        return None
    if value <= 10 or value >= 100:
        name = {2: "medio", 3: "tercio"}.get(value) or ordinal(value, Form.ALONE, False)
    else:
        name = _joined(value).removesuffix("a") + "avo"
    return name + "s" * is_plural
