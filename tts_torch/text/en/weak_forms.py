"""Chooses between a function word's weak and strong forms by what follows it."""

from tts_torch.text.records import Word

_VOWEL_INITIALS = "AEIOU"  # of the phone symbols
_BEFORE_VOWEL = {"the": "IY", "to": "UW", "into": "UW"}
_WEAK_AT_PHRASE_END = frozenset({"it", "him", "them", "us", "his", "her", "the", "a"})


def choose_weak_forms(words: list[Word]) -> None:
    """Only reorders: every listed form stays, for the aligner."""
    for index, word in enumerate(words):
        if not word.is_function_word or len(word.pronunciations) == 1:
            continue
        if word.punctuation:
            if word.text not in _WEAK_AT_PHRASE_END:
                strong_first = sorted(word.pronunciations, key=lambda form: all(part.stress != 1 for part in form))
                word.pronunciations = tuple(strong_first)
        elif word.text in _BEFORE_VOWEL and words[index + 1].pronunciations[0][0].phones[0][0] in _VOWEL_INITIALS:
            vowel = _BEFORE_VOWEL[word.text]
            word.pronunciations = tuple(sorted(word.pronunciations, key=lambda form: form[-1].phones[-1] != vowel))
