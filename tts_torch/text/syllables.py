"""Dictionary phones to syllables, by maximal onset."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from tts_torch.errors import TTSError
from tts_torch.text.phones import MANNERS, Phone
from tts_torch.text.records import Pronunciation, Syllable

STRESS_DIGITS = "012"


def without_stress(phones: Sequence[str]) -> tuple[str, ...]:
    return tuple(phone.rstrip(STRESS_DIGITS) for phone in phones)


@dataclass(frozen=True)
class Syllabifier:
    phones: Mapping[str, Phone]
    onsets: frozenset[tuple[str, ...]] | None = None  # without a list, an onset is any run of rising sonority
    renames: Mapping[str, str] = field(default_factory=dict)  # from the dictionary's notation, stress digit included

    def __call__(self, written: Sequence[str]) -> Pronunciation:
        """`written` is phone symbols; a vowel may end in its stress digit."""
        written = [self.renames.get(phone, phone) for phone in written]
        symbols = without_stress(written)
        if unknown := [symbol for symbol in symbols if symbol not in self.phones]:
            raise TTSError(f"Unknown phone {unknown[0]!r} in {' '.join(written)!r}. Use: {' '.join(self.phones)}.")
        nuclei = [index for index, symbol in enumerate(symbols) if self.phones[symbol].manner == "vowel"]
        if not nuclei:
            return (Syllable(symbols),)
        starts = [
            next(start for start in range(left + 1, right + 1) if self._is_onset(symbols[start:right]))
            for left, right in pairwise(nuclei)
        ]
        return tuple(
            Syllable(symbols[start:end], int(written[nucleus][len(symbols[nucleus]) :] or 0))
            for nucleus, (start, end) in zip(nuclei, pairwise([0, *starts, len(symbols)]), strict=True)
        )

    def _is_onset(self, consonants: tuple[str, ...]) -> bool:
        if self.onsets is not None:
            return not consonants or consonants in self.onsets
        # MANNERS runs from most to least sonorous. Neighbours on that scale, such as /ts/, make poor onsets.
        ranks = [MANNERS.index(self.phones[symbol].manner) for symbol in consonants]
        return all(left - right >= 2 and right <= MANNERS.index("liquid") for left, right in pairwise(ranks))
