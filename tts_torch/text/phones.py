"""Phones as the engine sees them: a name in IPA and articulatory features."""

from pathlib import Path
from typing import NamedTuple

from tts_torch.errors import TTSError
from tts_torch.io.encodings import read_text

MANNERS = ("pause", "vowel", "glide", "liquid", "nasal", "fricative", "affricate", "stop")


class Phone(NamedTuple):
    ipa: str  # two languages share a phone's units when this is equal
    manner: str  # one of MANNERS; also the phone class that cost weights are kept for
    voiced: float
    place: float  # 0 lips, .15 lip and teeth, .3 teeth, .4 ridge, .55 behind it, .65 palate, .8 velum, 1 glottis
    height: float  # 0 open to 1 close
    back: float  # 0 front to 1 back
    rounded: float
    long: float  # 0 short or lax, .5 tense, 1 diphthong
    rhotic: float
    aspirated: float  # for a vowel, nasal
    end_height: float  # where a diphthong ends; otherwise the same as height
    end_back: float

    def features(self) -> list[float]:
        """The manner, one-hot, followed by the numeric features."""
        return [float(self.manner == manner) for manner in MANNERS] + list(self[2:])


PAUSE = Phone("_", "pause", *[0.0] * 10)


def read_phones(path: Path) -> dict[str, Phone]:
    """A language's `phones.tsv`, by symbol. Its columns are `symbol` and the fields of `Phone`."""
    header, *rows = (line.split() for line in read_text(path).split("\n"))
    phones = {}
    for number, fields in enumerate(rows, 2):
        if row := dict(zip(header, fields, strict=False)):
            try:
                manner = MANNERS[MANNERS.index(row["manner"])]
                phones[row["symbol"]] = Phone(row["ipa"], manner, *(float(row[name]) for name in Phone._fields[2:]))
            except (KeyError, ValueError):
                raise TTSError(
                    f"{path}, line {number}: give a symbol, its IPA, a manner ({', '.join(MANNERS[1:])}) "
                    f"and numbers for {', '.join(Phone._fields[2:])}."
                ) from None
    return phones
