"""The sources of English pronunciations, in the order asked."""

import re
import unicodedata
from collections.abc import Callable
from functools import cache
from itertools import product

from tts_torch.text.dictionary import Dictionary, Lookup, Phones
from tts_torch.text.en.data import FOLDER, FUNCTION_WORDS, LETTER_TO_SOUND_PATH, cmudict
from tts_torch.text.en.homographs import READINGS
from tts_torch.text.en.morphology import add_suffix, derive, is_ordinary, stems_and_suffixes
from tts_torch.text.roman import NUMERAL
from tts_torch.text.syllables import without_stress
from tts_torch.text.tokens import LETTER

_LETTER_NAMES = Dictionary.read(FOLDER / "letters.dict")
_PREFERRED = Dictionary.read(FOLDER / "preferred.dict")
_INTERJECTIONS = Dictionary.read(FOLDER / "interjections.dict")
_WEAK_FORMS = Dictionary.read(FOLDER / "weak_forms.dict")
_OWN_WORDS = frozenset(word for each in (_PREFERRED, _INTERJECTIONS, _WEAK_FORMS) for word, _ in each.entries())
_STRETCH = re.compile(r"([a-z])\1{2,}")
_MAX_STRETCHES = 4  # each doubles the spellings to try
_UNDECOMPOSABLE = str.maketrans(
    {"ß": "ss", "æ": "ae", "œ": "oe", "ø": "o", "ł": "l", "đ": "d", "ð": "th", "þ": "th", "ı": "i", "ħ": "h", "ŋ": "ng"}
)


def unaccented(word: str) -> str:
    """A lower-case word in the dictionary's alphabet."""
    return re.sub("[^a-z']", "", unicodedata.normalize("NFKD", word).translate(_UNDECOMPOSABLE).lower())


def listed(word: str) -> list[Phones]:
    if word not in _OWN_WORDS:
        return cmudict().lookup(word)
    return _WEAK_FORMS.lookup(word) or _PREFERRED.lookup(word) + _INTERJECTIONS.lookup(word) + cmudict().lookup(word)


def unstretched(word: str) -> str | None:
    """The listed word that "nooooo" or "shhhh" draws out."""
    pieces = _STRETCH.split(word)  # every second one is a stretched letter
    if not 0 < len(pieces) // 2 <= _MAX_STRETCHES or re.fullmatch(NUMERAL, word.upper()):
        return None
    choices = [(piece * 2, piece) if index % 2 else (piece,) for index, piece in enumerate(pieces)]
    spellings = ["".join(choice) for choice in product(*choices)]
    found = [
        each
        for each in spellings
        if each in _INTERJECTIONS or (re.search("[aeiouy].|.[aeiouy]", each) and listed(each))
    ]

    def merit(spelling: str) -> tuple[bool, ...]:
        is_short_word = spelling in FUNCTION_WORDS and spelling[-1] in "aeiouy"  # "so" and "me", but not "of"
        is_common = spelling in FUNCTION_WORDS or is_ordinary(spelling, listed)
        return is_short_word, spelling in _INTERJECTIONS, is_common, not spelling.endswith(("aa", "ii", "oo", "uu"))

    return max(found, key=merit, default=None)


def spelled(word: str) -> Phones:
    return tuple(phone for letter in word if letter != "'" for phone in _LETTER_NAMES.lookup(letter)[0])


def letter_name(word: str, tag: str) -> list[Phones]:
    if tag != LETTER:
        return []
    names = _LETTER_NAMES.lookup(word.removesuffix("'s"))
    return [add_suffix(name, "'s") for name in names] if word.endswith("'s") else names


def homograph(word: str, tag: str) -> list[Phones]:
    """The reading that the tag names, then the others, which the aligner may still hear."""
    if word not in READINGS:
        return []
    return [each.phones for each in sorted(READINGS[word], key=lambda each: each.name != tag)] + listed(word)


def whole_word(word: str, tag: str) -> list[Phones]:
    return listed(word) or listed(unaccented(word)) or listed(unaccented(word).strip("'"))


def stretched(word: str, tag: str) -> list[Phones]:
    """A word that is drawn out is stressed, so its weak forms come last."""
    found = listed(usual) if (usual := unstretched(word)) else []
    return sorted(found, key=lambda phones: "1" not in "".join(phones))


def from_parts(word: str, tag: str) -> list[Phones]:
    return derive(unaccented(word), listed)


def inflect(word: str, lookup: Lookup) -> list[Phones]:
    """A possessive, plural or other form of a word in `lookup`, unless it is a word of its own, as "bed" is."""
    for stem, suffix in stems_and_suffixes(word):
        if found := lookup(stem):
            own = listed(word)
            is_regular = suffix in ("s", "es", "ed", "ing") and any(
                without_stress(add_suffix(phones, suffix)) in map(without_stress, own) for phones in listed(stem)
            )
            if not own or suffix == "'s" or is_regular:
                return [add_suffix(phones, suffix) for phones in found]
    return []


SOURCES = (letter_name, homograph, whole_word, stretched, from_parts)


@cache
def _letter_to_sound() -> Callable[[str], Phones]:
    # Imported here because numpy takes longer to load than the rest of the front end.
    from tts_torch.text.letter_to_sound import LetterToSound, NGramTrie

    return LetterToSound(NGramTrie.load(LETTER_TO_SOUND_PATH))


def guess(word: str, tag: str) -> list[Phones]:
    letters = unaccented(word)
    phones = _letter_to_sound()(letters) if re.search("[aeiouy]", letters) else ()
    has_vowel = any(phone[-1].isdigit() for phone in phones)
    phones = phones if has_vowel else spelled(letters)
    return [phones] if phones else []
