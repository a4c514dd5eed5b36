"""Guesses a language's function words from a corpus's transcripts."""

from collections import Counter
from collections.abc import Sequence

from tts_torch.text.records import Word

MOST_WORDS = 80
LEAST_COUNT = 4
LEAST_SHARE = 0.001  # of all words
MOST_PHONES = 3
MOST_FINAL = 0.15  # share of a word's uses that end a phrase


def guess_function_words(words: Sequence[Word]) -> frozenset[str]:
    """The frequent words that seldom end a phrase, and that are short or mostly unstressed."""
    counts = Counter(word.text for word in words if not any(map(str.isdecimal, word.text)))
    final = Counter(word.text for word in words if word.punctuation)
    has_stress = any(syllable.stress for word in words for syllable in word.pronunciations[0])

    def is_light(word: Word) -> bool:
        syllables = word.pronunciations[0]
        is_unstressed = has_stress and all(syllable.stress != 1 for syllable in syllables)
        return is_unstressed or sum(len(each.phones) for each in syllables) <= MOST_PHONES

    light = Counter(word.text for word in words if is_light(word))
    least = max(LEAST_COUNT, LEAST_SHARE * len(words))
    guessed = [
        text
        for text, count in counts.most_common()
        if count >= least and final[text] <= MOST_FINAL * count and 2 * light[text] > count
    ]
    return frozenset(guessed[:MOST_WORDS])
