"""How Catalan words change one another."""

from itertools import pairwise

from tts_torch.text.ca.pronunciation import SIBILANTS, VOICED, VOICED_CONSONANTS, VOWELS
from tts_torch.text.iberian.allophones import (
    assimilated,
    first_phone,
    last_phone,
    prefer,
    prefer_end,
    prefer_start,
    softened,
)
from tts_torch.text.records import Word

# Silent letters that these words get back before a vowel: "vint anys".
_LINKS = {"amb": "b", "cent": "t", "cinc": "k", "molt": "t", "quant": "t", "sant": "t", "vint": "t"}


def _before_vowel(word: Word, vowel: str) -> None:
    *head, tail = word.pronunciations[0]
    last = tail.phones[-1]
    if word.text in _LINKS:
        prefer(word, [(*head, tail._replace(phones=(*tail.phones, _LINKS[word.text])))])
    elif word.text == "aquest":
        prefer(word, [form for form in word.pronunciations if "s" in form[-1].phones])
    elif last == vowel == "ə" and head:  # two neutral vowels are one: "una abella"
        prefer(word, [(*head[:-1], head[-1]._replace(phones=head[-1].phones + tail.phones[:-1]))])
    elif last in SIBILANTS or last == "r":
        prefer_end(word, VOICED.get(last, "ɾ"))


def join_words(words: list[Word]) -> None:
    for left, right in pairwise(words):
        if left.punctuation:
            continue
        last, first = last_phone(left), first_phone(right)
        if first in VOWELS or first in ("j", "w"):
            _before_vowel(left, first)
            continue
        prefer_end(left, assimilated(VOICED.get(last, last) if first in VOICED_CONSONANTS else last, first))
        if last not in ("p", "t", "k"):
            prefer_start(right, softened(first, last))
