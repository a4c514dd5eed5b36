"""Pronunciations as people write them, in any language: `T AX0 M EY1 T OW2`, `AE1 T . L AX0 S`, `n i 3 x au 3`.

A digit joined to a vowel is its stress. A period ends a syllable; so does a digit by itself, which is its tone.
With neither, the language finds the syllables.
"""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from tts_torch.errors import TTSError
from tts_torch.text.dictionary import Phones
from tts_torch.text.phones import Phone
from tts_torch.text.records import MOST_TONES, Pronunciation, Syllable
from tts_torch.text.syllables import STRESS_DIGITS

_TONES = {".": 0} | {str(tone): tone for tone in range(1, MOST_TONES + 1)}  # what ends a syllable


@dataclass(frozen=True)
class Notation:
    phones: Mapping[str, Phone]
    syllabify: Callable[[Phones], Pronunciation]

    def checked(self, items: Sequence[str]) -> Phones:
        """The items with their case mended, if `read` accepts them."""
        written = tuple(map(self._mended, items))
        if not any(syllable.phones for syllable in self.read(written)):
            raise TTSError(f"{' '.join(items)!r} has no phones. Use: {' '.join(self.phones)}.")
        return written

    def read(self, written: Phones) -> Pronunciation:
        if not any(map(self._ends_syllable, written)):
            return self.syllabify(written)
        syllables: list[Syllable] = []
        symbols: list[str] = []
        stress = 0
        for item in (*written, "."):
            if self._ends_syllable(item):
                if symbols:
                    syllables.append(Syllable(tuple(symbols), stress, _TONES[item]))
                symbols, stress = [], 0
            elif item in self.phones:
                symbols.append(item)
            elif item[:-1] in self.phones and item[-1] in STRESS_DIGITS:
                symbols.append(item[:-1])
                stress = stress or int(item[-1])
            else:
                raise TTSError(f"Unknown phone {item!r} in {' '.join(written)!r}. Use: {' '.join(self.phones)}.")
        return tuple(syllables)

    def write(self, pronunciation: Pronunciation) -> str:
        """The shortest form that reads back the same."""
        syllables = [self._stressed(syllable) for syllable in pronunciation]
        plain = " ".join(syllables)
        with suppress(TTSError):
            if self.read(tuple(plain.split())) == pronunciation:
                return plain
        marked = " ".join(f"{text} {each.tone or '.'}" for text, each in zip(syllables, pronunciation, strict=True))
        return marked.removesuffix(" .") if len(pronunciation) > 1 else marked

    def _stressed(self, syllable: Syllable) -> str:
        symbols = list(syllable.phones)
        vowels = [index for index, symbol in enumerate(symbols) if self.phones[symbol].manner == "vowel"]
        if syllable.stress or (vowels and not syllable.tone):
            symbols[vowels[0] if vowels else 0] += str(syllable.stress)
        return " ".join(symbols)

    def _ends_syllable(self, item: str) -> bool:
        return item in _TONES and item not in self.phones

    @cached_property
    def _by_lower_case(self) -> dict[str, str]:
        folded = [symbol.lower() for symbol in self.phones]
        return {symbol.lower(): symbol for symbol in self.phones if folded.count(symbol.lower()) == 1}

    def _mended(self, item: str) -> str:
        symbol = item.rstrip(STRESS_DIGITS)
        digits = item[len(symbol) :]
        if item in self.phones or (symbol in self.phones and len(digits) == 1):
            return item
        if symbol.lower() in self._by_lower_case and len(digits) > 1:
            raise TTSError(f"{item!r} has no such stress. End a vowel in 0 (none), 1 (primary) or 2 (secondary).")
        return self._by_lower_case.get(symbol.lower(), symbol) + digits
