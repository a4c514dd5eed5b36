"""Spanish words to phones, by rule."""

import re
from functools import partial
from itertools import pairwise
from pathlib import Path

from tts_torch.text.dictionary import Phones
from tts_torch.text.iberian.allophones import assimilated, first_phone, last_phone, prefer_end, prefer_start, softened
from tts_torch.text.iberian.spelling import Spelling
from tts_torch.text.records import Word
from tts_torch.text.tables import read_words
from tts_torch.text.tokens import LETTER

SPELLING = Spelling(Path(__file__).parent, "áéíóúüñç", {"V": "aeiouáéíóúü", "S": "aeoáéó", "F": "eiéí"})

_UNSTRESSED = read_words(SPELLING.folder / "unstressed.txt")
_ADVERB = re.compile("(.{2,}(?:[aelrz]|ún))mente")
_NOT_ADVERBS = re.compile("(?:cle|vehe|incle|fer|ator|regla|funda|orna|parla|jura|i[mn]ple|[cs][ou]m?ple|incre)mente")
_WEAKENED = {"p": "b", "t": "d", "k": "ɡ"}
_AFTER_ONSET = frozenset("aeioujwlɾ")


def _stressed(word: str, level: str) -> list[str]:
    """A written accent decides; else the last syllable but one after a vowel, n or s, and otherwise the last."""
    phones = [phone for phone, _ in SPELLING.sounds(word)]
    vowels = [index for index, phone in enumerate(phones) if phone[0] in "aeiou"]
    if not vowels or any(phone.endswith("1") for phone in phones):
        return [phone.replace("1", level) for phone in phones]
    ends_softly = re.search("[aeiou][ns]?$|[^aeiou]y$", word)
    phones[vowels[-2] if ends_softly and len(vowels) > 1 else vowels[-1]] += level
    return phones


def _by_rule(word: str, is_stressed: bool, has_seseo: bool) -> list[Phones]:
    if (adverb := _ADVERB.fullmatch(word)) and not _NOT_ADVERBS.fullmatch(word):
        phones = _stressed(adverb[1], "2") + _stressed("mente", "1")
    else:
        phones = _stressed(word, "1" if is_stressed else "")
    if has_seseo:
        phones = ["s" if phone == "θ" else phone for phone in phones]
    spoken: list[str] = []
    for phone, following in zip(phones, [*phones[1:], ""], strict=False):
        if phone == following == "s":
            continue
        # Castilian weakens a stop that closes a syllable: "doctor", "atmósfera".
        if not has_seseo and spoken and following and following[0] not in _AFTER_ONSET and phone + following != "ts":
            phone = _WEAKENED.get(phone, phone)
        spoken.append(softened(assimilated(phone, following), spoken[-1] if spoken else ""))
    if len(spoken) > 3 and spoken[-1] == "ð":  # often dropped, as in "usted"
        return [tuple(spoken), tuple(spoken[:-1])]
    return [tuple(spoken)]


def pronounce(word: str, tag: str, has_seseo: bool) -> list[Phones]:
    is_stressed = tag == LETTER or word not in _UNSTRESSED
    return SPELLING.pronounce(word, tag, partial(_by_rule, is_stressed=is_stressed, has_seseo=has_seseo))


def join_words(words: list[Word]) -> None:
    """Nasals and voiced stops change between words as they do inside one."""
    for left, right in pairwise(words):
        if not left.punctuation:
            prefer_end(left, assimilated(last_phone(left), first_phone(right)))
            prefer_start(right, softened(first_phone(right), last_phone(left)))
