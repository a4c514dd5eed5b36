"""Looks for one passage in a whole text, by local alignment of phones. It works with the roughest of models."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp
from torch import Tensor

from train.cutting.hearing import Heard
from train.cutting.models import STATES, UNLABELLED
from train.cutting.passages import Passage

GAP_COST = 1.6  # nats, for a phone that was heard but not written, or the reverse
TRUST = 0.85  # the share of heard phones that tell anything about the written ones
DECOY_BLOCK = 250  # phones
TEXT_BLOCK = 32_768  # phones, so that a row stays in the processor's cache
LEAST_SCALE = 0.8


class Hit(NamedTuple):
    surprise: float  # minus the log of how many matches as good the text would give by chance
    written: np.ndarray  # [H] the place in the text of each heard phone, or UNLABELLED


def log_odds(heard: Heard, fits: Tensor, shares: np.ndarray) -> np.ndarray:
    """[H, phones] how much likelier each written phone is, given the sound, than in the text at large."""
    running = np.pad(fits[:, :-1].numpy().cumsum(0, dtype=np.float64), ((1, 0), (0, 0)))
    start, end = heard.spans.T
    edges = [start + (end - start) * state // STATES for state in range(STATES + 1)]
    sums = sum((running[edges[state + 1]] - running[edges[state]])[:, state::STATES] for state in range(STATES))
    evidence = sums / (end - start)[:, None]
    ratios = np.exp(evidence - logsumexp(evidence, axis=1, b=shares, keepdims=True))
    return np.log(TRUST * ratios + 1 - TRUST).astype(np.float32)


def _rows(odds: np.ndarray, text: np.ndarray) -> Iterator[np.ndarray]:
    """For each heard phone, the best score [2 + N] of a match that ends with it at each written one."""
    row = np.zeros(2 + len(text), np.float32)
    for own in odds:
        gapped, following = row - np.float32(GAP_COST), np.zeros_like(row)
        best = np.maximum(row[1:-1], gapped[:-2], out=following[2:])
        best += own.take(text, mode="clip")
        np.maximum(best, gapped[2:], out=best)
        yield (row := np.maximum(following, np.zeros_like(row), out=following))


def _best_scores(odds: np.ndarray, text: np.ndarray) -> np.ndarray:
    """[N] of the matches that end at each written phone."""
    reach, parts = 2 * len(odds), []
    for start in range(0, len(text), TEXT_BLOCK):
        block = text[max(start - reach, 0) : start + TEXT_BLOCK]
        best = np.zeros(2 + len(block), np.float32)
        for row in _rows(odds, block):
            np.maximum(best, row, out=best)
        parts.append(best[2 + min(start, reach) :])
    return np.concatenate(parts)


def _trace(odds: np.ndarray, text: np.ndarray, end: int) -> np.ndarray:
    first = max(end - 2 * len(odds), 0)
    table = np.array([np.zeros(end - first + 3), *_rows(odds, text[first : end + 1])])
    written = np.full(len(odds), UNLABELLED)
    row, column = int(table[:, -1].argmax()), table.shape[1] - 1
    while table[row, column] > 0:
        row -= 1
        if not np.isclose(table[row + 1, column], table[row, column] - GAP_COST):
            written[row] = first + column - 2
            column -= 1 if table[row, column - 1] >= table[row, column - 2] - GAP_COST else 2
    return written


def probe(odds: np.ndarray, text: np.ndarray, decoy: np.ndarray) -> Hit:
    """The best match in `text` [N]. Those in `decoy` show what chance gives: their maxima follow Gumbel's law."""
    scores = _best_scores(odds, text)
    by_chance = _best_scores(odds, decoy)[: len(decoy) // DECOY_BLOCK * DECOY_BLOCK].reshape(-1, DECOY_BLOCK).max(1)
    scale = max(float(by_chance.std()) * 6**0.5 / np.pi, LEAST_SCALE)
    mode = by_chance.mean() - np.euler_gamma * scale
    surprise = (scores.max() - mode) / scale - np.log(max(len(text), DECOY_BLOCK / 4) / DECOY_BLOCK)
    return Hit(float(surprise), _trace(odds, text, int(scores.argmax())))


def frame_labels(passage: Passage, heard: Heard, phones: np.ndarray, silence: int) -> np.ndarray:
    """[T] given the written phone [H] for each heard one. Each state gets a third of its phone."""
    labels = np.where(passage.is_pause, silence, UNLABELLED)
    for (start, end), phone in zip(heard.spans.tolist(), phones.tolist(), strict=True):
        if phone != UNLABELLED:
            labels[start:end] = STATES * phone + STATES * np.arange(end - start) // (end - start)
    return labels
