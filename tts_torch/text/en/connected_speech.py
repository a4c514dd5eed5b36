"""What fluent speech may do where two words meet. These forms come last: the aligner hears which was said."""

from functools import lru_cache
from itertools import pairwise

from tts_torch.text.records import Pronunciation, Word

_DROP_H = frozenset({"he", "he'd", "he's", "him", "his", "her", "had", "has", "have"})
_YOU = frozenset({"you", "your", "you're", "you'll", "you've", "you'd", "yourself"})
_PALATAL = {"T": "CH", "D": "JH"}
_BEFORE_LOST_STOP = {"T": {"S", "F", "K", "P", "N"}, "D": {"N", "L"}}
_AFTER_LOST_STOP = frozenset(
    {"P", "T", "K", "B", "D", "G", "CH", "JH", "F", "V", "TH", "DH", "S", "Z", "SH", "M", "N", "L"}
)


def offer_connected_forms(words: list[Word]) -> None:
    """At most one form for each rule: "tell (h)im", "las(t) night", "di[dʒ] you"."""
    for word, after in pairwise(words):
        if word.punctuation:
            continue
        if after.text in _DROP_H:
            after.pronunciations = _with_h_dropped(after.pronunciations)
        coda = word.pronunciations[0][-1].phones
        if coda[-1] not in _PALATAL or len(coda) == 1:
            continue
        if after.text in _YOU:
            word.pronunciations = _with_ending(word.pronunciations, (_PALATAL[coda[-1]],))
        elif coda[-2] in _BEFORE_LOST_STOP[coda[-1]] and after.pronunciations[0][0].phones[0] in _AFTER_LOST_STOP:
            carries_meaning = word.text.endswith("ed") or word.text == "can't"
            if not carries_meaning:
                word.pronunciations = _with_ending(word.pronunciations, ())


@lru_cache(4096)
def _with_ending(forms: tuple[Pronunciation, ...], ending: tuple[str, ...]) -> tuple[Pronunciation, ...]:
    *body, last = forms[0]
    return tuple(dict.fromkeys((*forms, (*body, last._replace(phones=last.phones[:-1] + ending)))))


@lru_cache(64)
def _with_h_dropped(forms: tuple[Pronunciation, ...]) -> tuple[Pronunciation, ...]:
    first, *rest = min(forms, key=lambda form: form[0].stress)
    if first.phones[0] != "HH" or len(first.phones) == 1:
        return forms
    return tuple(dict.fromkeys((*forms, (first._replace(phones=first.phones[1:], stress=0), *rest))))
