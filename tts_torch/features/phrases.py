"""Hashes of the words around each phone, by which a recorded phrase is known again."""

import numpy as np

from tts_torch.features.segments import Segments

_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)


def mixed(*parts: np.ndarray) -> np.ndarray:
    """A 31-bit hash of integer arrays that broadcast together."""
    total = np.zeros(1, np.uint64)
    for part in parts:
        total = (total + part.astype(np.uint64) + np.uint64(1)) * _MULTIPLIER
        total ^= total >> np.uint64(29)
    return (total >> np.uint64(33)).astype(np.int64)


def phrase_hashes(segments: Segments) -> np.ndarray:
    """[P, 3] for each phone: the three words that end with its own, the three that start with it, and its sentence.

    A sentence's edge counts as a word, and a run of three moves inwards rather than reach past it. The sentence's
    hash covers its phones and pauses too, so that it tells apart takes that were said differently. A pause has zeros.
    """
    word, sentence, phrase = segments.word.numpy(), segments.sentence.numpy(), segments.phrase.numpy()
    last = np.flatnonzero((word >= 0) & (word != np.roll(word, -1)))  # each word's last phone
    mark = np.where(phrase[last] != phrase[last + 1], segments.punctuation.numpy()[last] + 1, 0)
    token = mixed(segments.spelling.numpy()[last], mark)
    opens, closes = np.diff(sentence[last], prepend=-1) != 0, np.diff(sentence[last], append=-1) != 0
    centred = mixed(np.roll(token, 1) * ~opens, token, np.roll(token, -1) * ~closes)
    before = mixed(np.where(opens, centred, np.roll(centred, 1)), token)
    after = mixed(np.where(closes, centred, np.roll(centred, -1)), token)

    starts = np.flatnonzero(np.diff(sentence, prepend=-1))
    place = np.arange(len(word)) - starts[sentence]
    whole = np.add.reduceat(mixed(place, segments.phone.numpy(), token[word] * (word >= 0)), starts)
    return np.stack([before[word], after[word], mixed(whole[sentence], place)], axis=1) * (word >= 0)[:, None]
