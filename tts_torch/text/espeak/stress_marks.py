"""Stress that is written into a Cyrillic word, as in за́мок or з+амок, which eSpeak NG passes over."""

import re
from pathlib import Path

from tts_torch.text.espeak.sounds import Sound
from tts_torch.text.tables import read_words

STRESSED_WORDS = "stressed_words.txt"
VOWEL_LETTERS = "аеёиоуыэюяіїєъ"
STRESS_MARK = rf"\+(?=[{VOWEL_LETTERS}{VOWEL_LETTERS.upper()}])|(?<=[{VOWEL_LETTERS}{VOWEL_LETTERS.upper()}])\u0301"

_MARK = re.compile(STRESS_MARK)
# Russian vowels change with their stress.
_STRESSED = dict(zip("аяоёеэиыую", "ɑaoɵeɛiɨuu", strict=True))
_UNSTRESSED = {"ɑ": "ʌ", "a": "ʌ", "o": "ʌ", "e": "i", "ɵ": "i", "ɛ": "i"}


def without_marks(written: str) -> str:
    return written if written.isascii() else _MARK.sub("", written)


def read_stressed_words(path: Path) -> dict[str, str]:
    """Each listed word, by the way that it is usually written."""
    return {word.replace("\u0301", "").replace("ё", "е"): word for word in read_words(path)}


def restressed(written: str, sounds: list[Sound], is_russian: bool) -> list[Sound]:
    """The sounds with their stress where `written` marks it, if its vowels can be matched with theirs."""
    if written.isascii() or not (mark := _MARK.search(written)):
        return sounds
    is_vowel = VOWEL_LETTERS.replace("ъ" * is_russian, "").__contains__
    letters = list(filter(is_vowel, written.lower()))
    vowels = [index for index, sound in enumerate(sounds) if sound.stress]
    place = sum(map(is_vowel, written[: mark.start()].lower())) - (mark[0] != "+")
    if len(letters) != len(vowels) or not 0 <= place < len(vowels) or sounds[vowels[place]].stress == "1":
        return sounds
    changed = list(sounds)
    for number, index in enumerate(vowels):
        symbol = sounds[index].symbol
        if number == place:
            is_hard = letters[number] == "и" and symbol == "ɨ"
            changed[index] = Sound(
                _STRESSED.get(letters[number], symbol) if is_russian and not is_hard else symbol, "1"
            )
        elif sounds[index].stress != "0":
            changed[index] = Sound(_UNSTRESSED.get(symbol, symbol) if is_russian else symbol, "0")
    return changed
