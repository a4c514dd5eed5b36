"""The sources of English pronunciations, in the order asked."""

import re
import unicodedata

from tts_torch.text.dictionary import Dictionary, Phones
from tts_torch.text.en.data import FOLDER, cmudict
from tts_torch.text.en.morphology import add_suffix, derive
from tts_torch.text.tokens import LETTER

_LETTER_NAMES = Dictionary.read(FOLDER / "letters.dict")
_PREFERRED = Dictionary.read(FOLDER / "preferred.dict")
_UNDECOMPOSABLE = str.maketrans(
    {"ß": "ss", "æ": "ae", "œ": "oe", "ø": "o", "ł": "l", "đ": "d", "ð": "th", "þ": "th", "ı": "i", "ħ": "h", "ŋ": "ng"}
)


def unaccented(word: str) -> str:
    """A lower-case word in the dictionary's alphabet."""
    return re.sub("[^a-z']", "", unicodedata.normalize("NFKD", word).translate(_UNDECOMPOSABLE).lower())


def listed(word: str) -> list[Phones]:
    return _PREFERRED.lookup(word) + cmudict().lookup(word)


def spelled(word: str) -> Phones:
    return tuple(phone for letter in word if letter != "'" for phone in _LETTER_NAMES.lookup(letter)[0])


def letter_name(word: str, tag: str) -> list[Phones]:
    if tag != LETTER:
        return []
    names = _LETTER_NAMES.lookup(word.removesuffix("'s"))
    return [add_suffix(name, "'s") for name in names] if word.endswith("'s") else names


def whole_word(word: str, tag: str) -> list[Phones]:
    return listed(word) or listed(unaccented(word)) or listed(unaccented(word).strip("'"))


def from_parts(word: str, tag: str) -> list[Phones]:
    return derive(unaccented(word), listed)


SOURCES = (letter_name, whole_word, from_parts)


def guess(word: str, tag: str) -> list[Phones]:
    return [spelled(unaccented(word))]
