"""Words with several readings, such as "read" and "bass". A sentence without one loads no model."""

from typing import NamedTuple

from tts_torch.text.dictionary import Phones
from tts_torch.text.en.data import FOLDER
from tts_torch.text.tables import read_table
from tts_torch.text.tokens import Token


class Reading(NamedTuple):
    name: str
    kinds: str  # a letter for each part of speech that it can be
    phones: Phones
    cues: list[str]


def _read_readings() -> dict[str, list[Reading]]:
    readings: dict[str, list[Reading]] = {}
    for word, name, kinds, phones, *cues in read_table(FOLDER / "homographs.tsv"):
        readings.setdefault(word, []).append(Reading(name, kinds, tuple(phones.split()), " ".join(cues).split()))
    return readings


READINGS = _read_readings()


def tag_homographs(tokens: list[Token]) -> None:
    for index, token in enumerate(tokens):
        if token.text in READINGS and not token.tag:
            from tts_torch.text.en.homograph_choice import choose_reading  # late, as it loads numpy

            token.tag = choose_reading(tokens, index).name
