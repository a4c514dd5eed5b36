"""Stress that is written into a Cyrillic word, as in за́мок or з+амок, which eSpeak NG passes over."""

import re
from pathlib import Path

from tts_torch.text.espeak.sounds import Sound
from tts_torch.text.tables import read_words

STRESSED_WORDS = "stressed_words.txt"
VOWEL_LETTERS = "аеёиоуыэюяіїєъ"
STRESS_MARK = rf"\+(?=[{VOWEL_LETTERS}{VOWEL_LETTERS.upper()}])|(?<=[{VOWEL_LETTERS}{VOWEL_LETTERS.upper()}])\u0301"

_MARK = re.compile(STRESS_MARK)


def without_marks(written: str) -> str:
    return written if written.isascii() else _MARK.sub("", written)


def read_stressed_words(path: Path) -> dict[str, str]:
    """Each listed word, by the way that it is usually written."""
    return {word.replace("\u0301", "").replace("ё", "е"): word for word in read_words(path)}


def restressed(written: str, sounds: list[Sound]) -> list[Sound]:
    """The sounds with their stress where `written` marks it, if its vowels can be matched with theirs."""
    if written.isascii() or not (mark := _MARK.search(written)):
        return sounds
    vowels = [index for index, sound in enumerate(sounds) if sound.stress]
    letters = [index for index, letter in enumerate(written.lower()) if letter in VOWEL_LETTERS]
    if len(letters) != len(vowels):
        letters = [index for index in letters if written[index] not in "ъЪ"]  # a vowel only in Bulgarian
    marked = mark.end() if mark[0] == "+" else mark.start() - 1
    if len(letters) != len(vowels) or marked not in letters:
        return sounds
    stressed = vowels[letters.index(marked)]
    return [
        sound._replace(stress=str(int(index == stressed))) if sound.stress else sound
        for index, sound in enumerate(sounds)
    ]
