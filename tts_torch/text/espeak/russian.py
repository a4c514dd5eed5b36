"""Names Russian vowels by their letters and stress.

eSpeak NG merges unstressed vowels that speakers partly keep apart, and a corrected stress changes a vowel's sound.
"""

import re

from tts_torch.text.espeak.sounds import Sound

_STRESSED = dict(zip("аяоёеэиыую", "ɑaoɵeɛiɨuu", strict=True))
_UNSTRESSED = dict(zip("аяоёеэиыую", "aæʌʌɪɛiɨuu", strict=True))
_AFTER_HARD = {"и": "ы", "е": "э", "ё": "о"}
_VOWEL = re.compile(f"([жшц]?)([{''.join(_STRESSED)}])")


def vowels_by_letter(word: str, sounds: list[Sound]) -> list[Sound]:
    """Unchanged if the word's vowels cannot be matched with theirs, as in a number."""
    letters = [_AFTER_HARD.get(letter, letter) if hard else letter for hard, letter in _VOWEL.findall(word.lower())]
    vowels = [index for index, sound in enumerate(sounds) if sound.stress]
    if len(letters) != len(vowels):
        return sounds
    changed = list(sounds)
    for letter, index in zip(letters, vowels, strict=True):
        if sounds[index].symbol != "ɵ":  # a ё that was written without its dots
            symbols = _UNSTRESSED if sounds[index].stress == "0" else _STRESSED
            changed[index] = sounds[index]._replace(symbol=symbols[letter])
    return changed
