"""Hashes of the words around each phone, by which a recorded phrase is known again."""

import numpy as np

from tts_torch.features.context import run_edges
from tts_torch.features.segments import Segments

# Arrays, because numpy would convert a scalar at every use.
_MULTIPLIER, _ONE, _FOLD, _SURPLUS = (np.array(each, np.uint64) for each in (0x9E3779B97F4A7C15, 1, 29, 33))
_SIDES = np.array([[-1], [1]])


def mixed(*parts: np.ndarray) -> np.ndarray:
    """A 31-bit hash of integer arrays that broadcast together."""
    total = np.zeros(1, np.uint64)
    for part in parts:
        total = total + part.astype(np.uint64)
        total += _ONE
        total *= _MULTIPLIER
        total ^= total >> _FOLD
    return (total >> _SURPLUS).view(np.int64)


def phrase_hashes(segments: Segments) -> np.ndarray:
    """[P, 3] for each phone: the three words that end with its own, the three that start with it, and its sentence.

    A sentence's edge counts as a word, and a run of three moves inwards rather than reach past it. The sentence's
    hash covers its phones and pauses too, so that it tells apart takes that were said differently. A pause has zeros.
    """
    word, sentence, phrase = segments.word.numpy(), segments.sentence.numpy(), segments.phrase.numpy()
    speech = word >= 0
    last = (speech & run_edges(word)[1]).nonzero()[0]  # each word's last phone
    mark = (segments.punctuation.numpy()[last] + 1) * (phrase[last] != phrase[last + 1])
    token = mixed(segments.spelling.numpy()[last], mark)
    has_neighbour = ~np.array(run_edges(sentence[last]))
    neighbours = np.arange(len(last)) + _SIDES * has_neighbour  # [2, words]. At an edge it is the word itself
    previous, following = token[neighbours] * has_neighbour
    before, after = mixed(mixed(previous, token, following)[neighbours], token).take(word, axis=1)

    starts = run_edges(sentence)[0].nonzero()[0]
    place = np.arange(len(word)) - starts[sentence]
    whole = np.add.reduceat(mixed(place, segments.phone.numpy(), token[word] * speech), starts)
    return (np.array([before, after, mixed(whole[sentence], place)]) * speech).T
