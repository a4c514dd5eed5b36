"""What a number measures or counts: units, currencies and measure words."""

import re

from tts_torch.text.tables import read_pairs, read_rows, read_words
from tts_torch.text.typography import DEGREE, plain
from tts_torch.text.zh.data import FOLDER
from tts_torch.text.zh.surroundings import any_of

CURRENCIES = read_pairs(FOLDER / "currencies.tsv")

_UNITS = read_pairs(FOLDER / "units.tsv")
_BY_PLAIN_FORM = {plain(unit): name for unit, name in _UNITS.items()}
_SQUARED_SIGNS = (chr(code) for code in range(0x3380, 0x33E0))  # a unit in one character, as ㎏ is
_UNITS |= {sign: _BY_PLAIN_FORM[plain(sign)] for sign in _SQUARED_SIGNS if plain(sign) in _BY_PLAIN_FORM}
_DOUBTFUL = {
    unit: [(reading, re.compile(pattern)) for reading, _, pattern in (cue.partition(":") for cue in cues)]
    for unit, cues in read_rows(FOLDER / "doubtful_units.tsv").items()
}
_MEASURES = tuple(read_words(FOLDER / "measure_words.txt"))
_NOT_COUNTED = re.compile("年级|分之|季度|次方|次元|号|月|日|楼|班|路")

NUMBER = r"(?:[0-9]{1,3}(?:,[0-9]{3})+(?![0-9])|[0-9]+)(?:\.[0-9]+)?"
TEMPERATURE = f"(?:(?:{DEGREE} ?[CFcf]|oC)(?![A-Za-z])|[℃℉])"
CURRENCY = any_of(CURRENCIES)
# The 2 of m2 is no power if more digits follow.
UNIT = rf"(?:{TEMPERATURE}|{any_of({*_UNITS, *_DOUBTFUL})}(?![A-Za-z]|(?<=[23])[0-9])|{CURRENCY}(?![A-Za-z0-9]))"


def counts_something(after: str) -> bool:
    """Whether the text after a number starts with a measure word."""
    return after.startswith(_MEASURES) and not _NOT_COUNTED.match(after)


def unit_name(unit: str, context: str = "") -> str:
    """With {} where the number goes, if that is not first. `context` is "before_number_after"."""
    if re.fullmatch(TEMPERATURE, unit):
        return _UNITS["°" + plain(unit)[-1].upper()]
    cued = next((reading for reading, cue in _DOUBTFUL.get(unit, ()) if cue.search(context)), None)
    return cued or _UNITS.get(unit) or CURRENCIES.get(unit) or unit.upper()


def bare_name(unit: str) -> str:
    return unit_name(unit).replace("{}", "")


def with_name(spoken: str, name: str) -> str:
    return name.replace("{}", spoken) if "{}" in name else f"{spoken} {name}"
