"""The sound changes that both languages have, inside words and between them."""

from collections.abc import Sequence
from itertools import chain

from tts_torch.text.records import Pronunciation, Word

APPROXIMANTS = {"b": "β", "d": "ð", "ɡ": "ɣ"}
_NASALS = frozenset("mnɲŋ")
_NASAL_BEFORE = dict.fromkeys("pbm", "m") | dict.fromkeys("kɡx", "ŋ")


def softened(phone: str, previous: str) -> str:
    """A voiced stop stays a stop only after a pause or a nasal, and /d/ after a lateral."""
    if not previous or previous in _NASALS or (phone == "d" and previous in ("l", "ʎ")):
        return phone
    return APPROXIMANTS.get(phone, phone)


def assimilated(phone: str, following: str) -> str:
    """/n/ takes the place of the next consonant."""
    return _NASAL_BEFORE.get(following, phone) if phone == "n" else phone


def first_phone(word: Word) -> str:
    return word.pronunciations[0][0].phones[0]


def last_phone(word: Word) -> str:
    return word.pronunciations[0][-1].phones[-1]


def prefer_start(word: Word, phone: str) -> None:
    """Changes the first phone. The plain forms stay on as alternatives, since a speaker may pause there."""
    if phone != (old := first_phone(word)):
        forms = (form for form in word.pronunciations if form[0].phones[0] == old)
        prefer(word, [(head._replace(phones=(phone, *head.phones[1:])), *rest) for head, *rest in forms])


def prefer_end(word: Word, phone: str) -> None:
    """Changes the last phone, and likewise keeps the plain forms."""
    if phone != (old := last_phone(word)):
        forms = (form for form in word.pronunciations if form[-1].phones[-1] == old)
        prefer(word, [(*rest, tail._replace(phones=(*tail.phones[:-1], phone))) for *rest, tail in forms])


def prefer(word: Word, forms: Sequence[Pronunciation]) -> None:
    """Puts `forms` before the pronunciations that the word has."""
    word.pronunciations = tuple(dict.fromkeys(chain(forms, word.pronunciations)))


def onsets(consonants: Sequence[str]) -> frozenset[tuple[str, ...]]:
    """One consonant, or a stop or /f/ and a liquid; either may be followed by a glide."""
    clusters = [(first, "ɾ") for first in "pbβftdðkɡɣ"] + [(first, "l") for first in "pbβfkɡɣ"]
    plain = [(), *((phone,) for phone in consonants if phone not in ("j", "w", "ŋ")), *clusters]
    return frozenset((*start, *glide) for start in plain for glide in ((), ("j",), ("w",)))
