"""Dictionary phones to syllables, by maximal onset."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import pairwise

from tts_torch.errors import TTSError
from tts_torch.text.phones import MANNERS, Phone
from tts_torch.text.records import Pronunciation, Syllable

STRESS_DIGITS = "012"

_syllable = lru_cache(20_000)(Syllable)  # words share them, which leaves the garbage collector fewer objects


def without_stress(phones: Sequence[str]) -> tuple[str, ...]:
    return tuple(phone.rstrip(STRESS_DIGITS) for phone in phones)


@dataclass(frozen=True)
class Syllabifier:
    phones: Mapping[str, Phone]
    onsets: frozenset[tuple[str, ...]] | None = None  # without a list, an onset is any run of rising sonority
    renames: Mapping[str, str] = field(default_factory=dict)  # from the dictionary's notation, stress digit included

    def __call__(self, written: Sequence[str]) -> Pronunciation:
        """`written` is phone symbols; a vowel may end in its stress digit."""
        try:
            sounds = list(map(self._sound, written))
        except KeyError as unknown:
            renamed = " ".join(self.renames.get(phone, phone) for phone in written)
            raise TTSError(f"Unknown phone {unknown} in {renamed!r}. Use: {' '.join(self.phones)}.") from None
        symbols = tuple([symbol for symbol, _ in sounds])
        syllables, start, after_vowel, stress = [], 0, 0, 0
        for index, (_, own_stress) in enumerate(sounds):
            if own_stress is None:
                continue
            if end := after_vowel:
                while not self._is_onset(symbols[end:index]):
                    end += 1
                syllables.append(_syllable(symbols[start:end], stress))
            start, after_vowel, stress = end, index + 1, own_stress
        return (*syllables, _syllable(symbols[start:], stress))

    @cached_property
    def _sound(self) -> Callable[[str], tuple[str, int | None]]:
        """From a written phone to its symbol and, if it is a vowel, its stress."""

        @lru_cache(1024)
        def sound(written: str) -> tuple[str, int | None]:
            renamed = self.renames.get(written, written)
            symbol = renamed.rstrip(STRESS_DIGITS)
            return symbol, int(renamed[len(symbol) :] or 0) if self.phones[symbol].manner == "vowel" else None

        return sound

    def _is_onset(self, consonants: tuple[str, ...]) -> bool:
        if self.onsets is not None:
            return not consonants or consonants in self.onsets
        # MANNERS runs from most to least sonorous. Neighbours on that scale, such as /ts/, make poor onsets.
        ranks = [MANNERS.index(self.phones[symbol].manner) for symbol in consonants]
        return all(left - right >= 2 and right <= MANNERS.index("liquid") for left, right in pairwise(ranks))
