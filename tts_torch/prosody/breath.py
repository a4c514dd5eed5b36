"""Bounds the length of a phrase: where no model pauses for too long, it adds pauses at the least harmful gaps."""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise

from tts_torch.features.word_classes import CLASSES, classify_words
from tts_torch.text import load_language
from tts_torch.text.records import Word

LONGEST_SECONDS = 5.0  # at the speaker's mean pace, which leaves a second for slow words
LENGTH_COST = 4.0  # of a phrase of that length. It grows with the square, so that phrases come out even
OVERLONG_COST = 100.0  # for each second more, which only unbreakable words should incur

INSIDE_GROUP = 30.0  # the cost of parting a noun phrase, or a function word from its head
INSIDE_NUMBER = 60.0
_MODIFIERS = ("DET", "ADJ")
_LEANING = (*_MODIFIERS, "ADP", "PART", "AUX", "CCONJ", "SCONJ", "function", "opener")  # on the word after them
_VERBAL = ("VERB", "AUX")


def _coordination_cost(before: str, following: Sequence[str]) -> float:
    """Two clauses or verbs may be parted, but "salt and pepper" may not."""
    if following[0] in (*_VERBAL, "PRON", "ADV", "SCONJ", "ADP"):
        return 0.0
    if before not in ("NOUN", "ADJ", "content"):
        return 1.0
    rest = next((each for each in following if each not in (*_MODIFIERS, "NOUN")), "")
    return 2.0 if rest in _VERBAL or following[0] in ("function", "opener") else INSIDE_GROUP / 2


def gap_cost(words: Sequence[Word], classes: Sequence[str], gap: int) -> float:
    """How much a pause after that word would disturb. `classes` are names from CLASSES."""
    (word, following), (before, after) = words[gap : gap + 2], classes[gap : gap + 2]
    if word.pause is not None:
        return math.inf
    if word.punctuation:
        return -1.0
    if word.span == following.span:
        return INSIDE_NUMBER
    language = load_language(following.language)
    if following.text in language.cue_words.enclitic:
        return INSIDE_GROUP
    if word.text in language.cue_words.enclitic and word.text not in language.cue_words.link:
        before = "VERB"  # like a verb, it can end a phrase but is often followed by an object
    if before in _LEANING and (before != "ADJ" or after in ("NOUN", "ADJ", "CCONJ")):
        return INSIDE_GROUP
    if following.text in language.cue_words.link:
        return INSIDE_GROUP / 2
    if following.text in language.cue_words.coordinator or after == "CCONJ":
        return _coordination_cost(before, [*classes[gap + 2 : gap + 7], ""])
    if following.text in language.clause_openers or after == "SCONJ":
        return 3.5 if before == "NOUN" and after in ("PRON", "DET") else 0.5  # a relative clause is part of its noun
    if after in ("NOUN", "ADJ", "content"):
        return {"VERB": 10.0, "content": INSIDE_GROUP * 2 / 3}.get(before, INSIDE_GROUP)
    if before == "PRON" and after in (*_VERBAL, "ADV"):
        return INSIDE_GROUP / 2
    if after in ("ADP", "PART", "function"):
        if before in ("ADJ", "ADV"):
            return 6.0  # as in "next to" and "full of"
        return 5.0 if before in ("NOUN", "content") else 3.0  # after a noun, it may describe that noun
    if before == "NOUN":
        return 2.5 if after in _VERBAL else 4.0
    return 8.0


def _length_cost(seconds: float) -> float:
    return LENGTH_COST * (seconds / LONGEST_SECONDS) ** 2 + OVERLONG_COST * max(seconds - LONGEST_SECONDS, 0)


def _best_gaps(seconds: Sequence[float], costs: Sequence[float]) -> list[int]:
    """Of the N - 1 gaps between N words, those to pause at."""
    ends = list(accumulate(seconds, initial=0.0))
    best: list[tuple[float, list[int]]] = [(0.0, [])]
    for end, cost in enumerate([*costs, 0.0], 1):
        total, start = min((best[start][0] + _length_cost(ends[end] - ends[start]), start) for start in range(end))
        best.append((total + cost, [*best[start][1], end - 1]))
    return best[-1][1][:-1]


def with_breaths(words: Sequence[Word], pauses: Sequence[bool], phone_seconds: float) -> list[bool]:
    """`pauses`, with more in each stretch that would last over LONGEST_SECONDS. The last word must have one."""
    bounded = list(pauses)
    phones = sum([len(each.phones) for word in words for each in word.pronunciations[0]])
    if phone_seconds * (phones + 1) < LONGEST_SECONDS:  # the spare phone covers any rounding
        return bounded
    seconds = [phone_seconds * sum([len(each.phones) for each in word.pronunciations[0]]) for word in words]
    classes: list[str] = []
    for start, end in pairwise([0, *(index + 1 for index, pause in enumerate(pauses) if pause)]):
        if sum(seconds[start:end]) > LONGEST_SECONDS:
            if not classes:
                scheme, numbers = classify_words(words)
                classes = [CLASSES[scheme][number] for number in numbers]
            for gap in _best_gaps(seconds[start:end], [gap_cost(words, classes, gap) for gap in range(start, end - 1)]):
                bounded[start + gap] = True
    return bounded
