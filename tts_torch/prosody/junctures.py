"""What phrasing models see of a sentence: word classes and punctuation, and features of each gap between words."""

import zlib
from bisect import bisect_left
from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import count, repeat
from typing import NamedTuple

import numpy as np

from tts_torch.features.word_classes import classify_words
from tts_torch.text.records import Word

FEATURE_SLOTS = 1 << 14


class Junctures(NamedTuple):
    """N words, and the N - 1 gaps between them."""

    words: Sequence[Word]
    scheme: str  # a key of CLASSES
    classes: list[int]

    def symbols(self, position: int) -> tuple[int, int]:
        """The word for the transducer, without a break and with one. Symbol 0 is the start of the sentence."""
        is_marked = bool(self.words[position].punctuation)
        first = 1 + 4 * self.classes[position] + 2 * is_marked
        return first, first + 1

    def features(self) -> np.ndarray:
        """[N - 1, F] slots. The first of each row tells only the punctuation."""
        words, tags = self.words, [-1, *self.classes, -1]
        names = [word.text if word.is_function_word else "" for word in words]
        slots: list[int] = []
        start = 0
        ends = [position for position, word in enumerate(words) if word.punctuation] + [len(words) - 1]
        for position in range(len(words) - 1):
            mark, end = words[position].punctuation, ends[bisect_left(ends, position + 1)]
            before, this, after, beyond = tags[position : position + 4]
            behind, ahead = _size(position + 1 - start), _size(end - position)
            contexts = (
                "",
                this,
                after,
                (this, after),
                (before, this, after),
                (this, after, beyond),
                names[position],
                names[position + 1],
                (this, names[position + 1]),
                behind,
                ahead,
                (behind, ahead),
            )
            slots += mark_slot(mark), *map(_context_slot, count(), repeat(bool(mark)), contexts)
            start = position + 1 if mark else start
        return np.array(slots, np.int64).reshape(max(len(words) - 1, 0), -1 if slots else 1)


def _slot(feature: str) -> int:
    return zlib.crc32(feature.encode(errors="replace")) % FEATURE_SLOTS


@lru_cache(1 << 15)
def _context_slot(number: int, is_marked: bool, context: object) -> int:
    return _slot(f"{number} {is_marked} {context}")


@cache
def mark_slot(mark: str) -> int:
    return _slot(f"mark {mark}")


def _size(word_count: int) -> int:
    """Exact for few words, coarse for many."""
    return word_count if word_count < 5 else 2 + min(word_count, 16).bit_length()


def describe(words: Sequence[Word], may_tag: bool = True) -> Junctures:
    return Junctures(words, *classify_words(words, may_tag))
