"""Pronounces words from their letters, by a language's spelling table."""

import math
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import combinations

from tts_torch.text.dictionary import Phones
from tts_torch.text.ipa import phone_from_ipa
from tts_torch.text.letter_sounds import (
    replaces_inherent_vowel,
    sounds_by_name,
    taken_apart,
    usual_sounds,
    without_accents,
)
from tts_torch.text.notation import Notation
from tts_torch.text.spelling_table import (
    END,
    START,
    STRESSED_VOWEL,
    Letters,
    Line,
    Sound,
    Sounds,
    SpellingTable,
    spelled,
)
from tts_torch.text.syllables import Syllabifier

_MOST_ACCENTS = 4  # on one letter


class Speller:
    def __init__(self, table: SpellingTable) -> None:
        self.table = table
        self.notation = Notation(table.phones, Syllabifier(table.phones))
        self._lines: dict[str, list[Line]] = {}  # by first letter, in the order to try them
        for line in sorted(table.lines, key=lambda line: (-len(line.letters), -bool(line.before) - bool(line.after))):
            self._lines.setdefault(line.letters[0], []).append(line)
        self.listed = {
            letter for line in table.lines for run in (line.letters, *line.before, *line.after) for letter in run
        } - {START, END}
        self.alone = {
            line.letters[0]: line.sounds for line in table.lines if not (line.letters[1:] or line.before or line.after)
        }

    def __call__(self, word: str) -> list[Phones]:
        """One pronunciation, or none if all the letters are silent."""
        split = [self.known_letter(letter) for letter in spelled(word)]
        letters = (START, *(letter for letter, _ in split), END)
        accents = ((), *(marks for _, marks in split))
        sounds: list[Sound] = []
        index = 1
        while index < len(letters) - 1:
            line = self._line_at(letters, index, accents)
            end = index + len(line.letters)
            marks = [mark for each in accents[index:end] for mark in each]
            if self._has_vowel(line.sounds):
                sounds += (mark for mark in marks if mark.stress)
            sounds += (*line.sounds, *(mark for mark in marks if not mark.stress))
            if self._takes_inherent_vowel(line, letters[end]):
                sounds += self.table.inherent
            index = end
        return self.finished(word, sounds)

    def known_letter(self, letter: str) -> tuple[str, Sounds]:
        """The letter with only those accents that make it another, and what the table says of the rest."""
        bare, *accents = list(taken_apart(letter)[: 1 + _MOST_ACCENTS])
        for kept in (each for count in range(len(accents), 0, -1) for each in combinations(accents, count)):
            known = unicodedata.normalize("NFC", bare + "".join(kept))
            if known in self.listed or (known in usual_sounds() and not self.table.accents.keys() & kept):
                break
        else:
            known, kept = bare, ()
        return known, tuple(mark for each in accents if each not in kept for mark in self.table.accents.get(each, ()))

    def finished(self, word: str, sounds: Sequence[Sound]) -> list[Phones]:
        """In a lexicon's notation, with the table's stress unless the sounds have their own."""
        symbols: list[str] = []
        stresses: dict[int, int] = {}  # by the vowel's place among the symbols
        tones: list[int] = []
        pending = 0
        for sound in sounds:
            pending = sound.stress or pending
            if sound.tone and tones:
                tones[-1] = tones[-1] or sound.tone
            if self._has_vowel([sound]):
                stresses[len(symbols)], pending = pending, 0
                tones.append(0)
            if sound.symbol:
                symbols.append(sound.symbol)
        if stresses and 1 not in stresses.values() and (place := self._stress_of(word)):
            stresses[stressed_vowel(list(stresses), place)] = 1
        phones = tuple(symbol + str(stresses.get(index, "")) for index, symbol in enumerate(symbols))
        if any(tones):
            toned = (each._replace(tone=tone) for each, tone in zip(self.notation.read(phones), tones, strict=True))
            phones = tuple(self.notation.write(tuple(toned)).split())
        return [phones] if phones else []

    def _stress_of(self, word: str) -> str | None:
        letters = tuple(self.known_letter(letter)[0] for letter in spelled(word))
        endings = (letters[start:] for start in range(len(letters) + 1))
        return next(filter(None, map(self.table.stresses.get, endings)), None)

    def _line_at(self, letters: Letters, index: int, accents: Sequence[Sounds]) -> Line:
        for line in self._fitting(letters, index):
            is_marked = any(mark.stress for each in accents[index : index + len(line.letters)] for mark in each)
            if not is_marked or self._has_vowel(line.sounds):  # a stressed "i" is no glide
                return line
        return Line((letters[index],), self._sounds_alone(letters[index]))

    def _fitting(self, letters: Letters, index: int) -> Iterator[Line]:
        for line in self._lines.get(letters[index], ()):
            end = index + len(line.letters)
            if (
                letters[index:end] == line.letters
                and (not line.before or any(self._are(letters[end : end + len(run)], run) for run in line.before))
                and (not line.after or any(self._are(letters[:index][-len(run) :], run) for run in line.after))
            ):
                yield line

    def _are(self, letters: Letters, wanted: Letters) -> bool:
        """In a condition, "e" stands for "é" too if they differ only in stress or tone."""

        def symbols(letter: str) -> list[str]:
            return [sound.symbol for sound in self._sounds_alone(letter) if sound.symbol]

        return len(letters) == len(wanted) and all(
            letter == other or (without_accents(letter) == other and symbols(letter) == symbols(other))
            for letter, other in zip(letters, wanted, strict=True)
        )

    def _sounds_alone(self, letter: str) -> Sounds:
        for each in (letter, without_accents(letter)):
            if each in self.alone:
                return self.alone[each]
            if each in usual_sounds():
                return tuple(map(self._nearest, usual_sounds()[each]))
        return tuple(map(self._nearest, sounds_by_name(letter) or ()))

    def _nearest(self, ipa: str) -> Sound:
        """A foreign letter brings the language no new phone."""
        phones, wanted = self.table.phones, phone_from_ipa(ipa)
        if ipa in phones or wanted is None:
            return Sound(ipa if wanted else "")
        return Sound(min(phones, key=lambda symbol: math.dist(phones[symbol].features(), wanted.features())))

    def _has_vowel(self, sounds: Sequence[Sound]) -> bool:
        return any(sound.symbol and self.table.phones[sound.symbol].manner == "vowel" for sound in sounds)

    def _takes_inherent_vowel(self, line: Line, following: str) -> bool:
        is_consonant = line.sounds and not self._has_vowel(line.sounds)
        is_caseless_letter = unicodedata.category(line.letters[-1][0]) == "Lo"
        return bool(is_consonant and is_caseless_letter and not replaces_inherent_vowel(following))


def stressed_vowel(vowels: Sequence[int], place: str) -> int:
    """The one at a place of STRESSED_VOWEL, or the nearest that a short word has."""
    return vowels[min(max(STRESSED_VOWEL[place], -len(vowels)), len(vowels) - 1)]
