"""Estimates a pruned n-gram model of graphones with modified Kneser-Ney smoothing (Chen and Goodman 1998)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from train.text.graphones import Graphone
from tts_torch.text.letter_to_sound import BOUNDARY, COST_STEP, NGramTrie


@dataclass(frozen=True)
class _NGrams:
    """Columns over the nodes of the unpruned trie."""

    parents: np.ndarray  # the n-gram without its last graphone
    shorter: np.ndarray  # the n-gram without its first
    graphones: np.ndarray
    counts: np.ndarray
    levels: list[slice]  # the nodes of each length, from 1


def estimate(words: Sequence[Sequence[Graphone]], order: int, max_ngrams: int) -> NGramTrie:
    inventory: list[Graphone] = [("", ()), *sorted({graphone for word in words for graphone in word})]
    ids = {graphone: index for index, graphone in enumerate(inventory)}
    sequences = [[BOUNDARY, *(ids[graphone] for graphone in reversed(word)), BOUNDARY] for word in words]
    ngrams = _count(sequences, len(inventory), order)
    probabilities, backed_off = _smooth(ngrams)
    kept = _prune(ngrams, ngrams.counts * np.log(probabilities / backed_off), max_ngrams)

    children = kept[1:]
    parents = ngrams.parents[children]

    def left_over(shares: np.ndarray) -> np.ndarray:
        return np.maximum(1 - np.bincount(parents, shares, len(probabilities))[kept], 1e-9)

    backoffs = left_over(probabilities[children]) / left_over(probabilities[ngrams.shorter[children]])
    return NGramTrie(
        letters=np.array([letter for letter, _ in inventory]),
        phones=np.array([" ".join(phones) for _, phones in inventory]),
        graphones=ngrams.graphones[kept].astype(np.min_scalar_type(len(inventory))),
        child_counts=np.bincount(parents, minlength=len(probabilities))[kept].astype(
            np.min_scalar_type(len(inventory))
        ),
        costs=_quantised_cost(probabilities[kept]),
        backoff_costs=_quantised_cost(backoffs),
    )


def _count(sequences: list[list[int]], size: int, order: int) -> _NGrams:
    graphones = np.array([graphone for sequence in sequences for graphone in sequence])
    offsets = np.array([offset for sequence in sequences for offset in range(len(sequence))])
    ending_here = np.zeros_like(graphones)  # the longest n-gram so far that ends at each position
    columns, levels, start = [np.zeros((4, 1), np.int64)], [], 1
    for length in range(1, min(order, offsets.max() + 1) + 1):
        ends = np.flatnonzero(offsets >= length - 1)
        keys, first, inverse, counts = np.unique(
            ending_here[ends - 1] * size + graphones[ends], return_index=True, return_inverse=True, return_counts=True
        )
        columns.append(np.stack([keys // size, ending_here[ends[first]], keys % size, counts]))
        ending_here[ends] = start + inverse
        levels.append(slice(start, start + len(keys)))
        start += len(keys)
    parents, shorter, last_graphones, counts = np.concatenate(columns, axis=1)
    return _NGrams(parents, shorter, last_graphones, counts, levels)


def _smooth(ngrams: _NGrams) -> tuple[np.ndarray, np.ndarray]:
    """Each n-gram's interpolated probability, and the part of it that comes from the shorter n-gram."""
    left_contexts = np.bincount(ngrams.shorter, minlength=len(ngrams.counts))
    adjusted = np.where(left_contexts > 0, left_contexts, ngrams.counts)
    probabilities = np.full(len(adjusted), 1 / (ngrams.levels[0].stop - 1))
    backed_off = probabilities.copy()
    for level in ngrams.levels:
        counts, parents = adjusted[level], ngrams.parents[level]
        discounts = _discounts(counts)[np.minimum(counts, 3) - 1]
        totals = np.bincount(parents, counts)[parents]
        backed_off[level] = np.bincount(parents, discounts)[parents] / totals * probabilities[ngrams.shorter[level]]
        probabilities[level] = (counts - discounts) / totals + backed_off[level]
    return probabilities, backed_off


def _discounts(counts: np.ndarray) -> np.ndarray:
    """For counts of 1, 2 and more. The bounds matter only for tiny dictionaries."""
    frequencies = np.maximum(np.bincount(counts, minlength=5)[1:5], 1)
    ranks = np.arange(1, 4)
    scale = frequencies[0] / (frequencies[0] + 2 * frequencies[1])
    return np.clip(ranks - (ranks + 1) * scale * frequencies[1:] / frequencies[:-1], 0.1, ranks - 0.05)


def _prune(ngrams: _NGrams, gains: np.ndarray, max_ngrams: int) -> np.ndarray:
    """The nodes to keep. The decoder needs every unigram, and both the parent and the shorter form of each node."""
    gains = gains.copy()
    for level in reversed(ngrams.levels):
        np.maximum.at(gains, ngrams.parents[level], gains[level].copy())
        np.maximum.at(gains, ngrams.shorter[level], gains[level].copy())
    gains[: ngrams.levels[0].stop] = np.inf
    return np.sort(np.argsort(-gains, kind="stable")[: max(max_ngrams + 1, ngrams.levels[0].stop)])


def _quantised_cost(probabilities: np.ndarray) -> np.ndarray:
    return np.clip(np.round(-np.log(probabilities) / COST_STEP), 0, 255).astype(np.uint8)
