"""Estimates the phrasing models, starting from what was counted in another corpus."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import torch
from scipy.optimize import minimize
from scipy.special import expit

from tts_torch.compute.arrays import Arrays
from tts_torch.features.word_classes import CLASSES
from tts_torch.prosody.junctures import FEATURE_SLOTS, Junctures, mark_slot
from tts_torch.text.records import PUNCTUATION

LONGEST_RUN = 12
PRIOR_GAPS = 10  # how many of a speaker's gaps the starting model's break rate is worth
PENALTY = 8.0  # on moving a classifier weight; that of a punctuation mark, which sets the break rate, moves easily
MARK_PENALTY = 0.3


class Phrased(NamedTuple):
    junctures: Junctures
    breaks: Sequence[bool]  # after each word


class Statistics(NamedTuple):
    trigrams: np.ndarray  # [S, S, S] counts of the transducer's symbols
    runs: np.ndarray  # [K, 2] counts of no break and a break, after k gaps without
    gaps: np.ndarray  # [2, 2] counts by punctuation and by break, inside sentences
    weights: np.ndarray  # [slots] the classifier's


def gather(sentences: Sequence[Phrased], scheme: str, start: np.ndarray | None = None) -> Statistics:
    """The classifier is drawn towards the weights `start`."""
    size = 1 + 4 * len(CLASSES[scheme])
    trigrams, runs, gaps = np.zeros((size,) * 3), np.zeros((LONGEST_RUN, 2)), np.zeros((2, 2))
    for junctures, breaks in sentences:
        symbols = [0, 0, *(junctures.symbols(position)[is_break] for position, is_break in enumerate(breaks))]
        np.add.at(trigrams, (symbols[:-2], symbols[1:-1], symbols[2:]), 1)
        run = 0
        for word, is_break in zip(junctures.words[:-1], breaks, strict=False):
            runs[run, int(is_break)] += 1
            gaps[int(bool(word.punctuation)), int(is_break)] += 1
            run = 0 if is_break else min(run + 1, LONGEST_RUN - 1)
    return Statistics(trigrams, runs, gaps, _classifier(sentences, np.zeros(FEATURE_SLOTS) if start is None else start))


def _classifier(sentences: Sequence[Phrased], start: np.ndarray) -> np.ndarray:
    sentences = [each for each in sentences if len(each.breaks) > 1]
    if not sentences:
        return start
    slots = np.concatenate([each.junctures.features() for each in sentences])
    truth = np.array([is_break for each in sentences for is_break in each.breaks[:-1]])
    penalties = np.full(FEATURE_SLOTS, PENALTY)
    penalties[[mark_slot(mark) for mark in PUNCTUATION]] = MARK_PENALTY
    scale = (penalties + np.bincount(slots.ravel(), minlength=FEATURE_SLOTS) / 20) ** -0.5  # evens the curvature

    def loss(scaled: np.ndarray) -> tuple[float, np.ndarray]:
        change = scaled * scale
        odds = (start + change)[slots].sum(1)
        gradient = np.bincount(slots.ravel(), (expit(odds) - truth).repeat(slots.shape[1]), FEATURE_SLOTS)
        value = (np.logaddexp(0, odds) - truth * odds).sum() + penalties @ change**2 / 2
        return value, (gradient + penalties * change) * scale

    return start + scale * minimize(loss, np.zeros(FEATURE_SLOTS), jac=True, method="L-BFGS-B", tol=1e-6).x


def _shares(counts: np.ndarray) -> np.ndarray:
    return counts / counts.sum(-1, keepdims=True)


def _towards(counts: np.ndarray, fallback: np.ndarray) -> np.ndarray:
    """Witten-Bell smoothing: a context counts for as much as it was seen, which gives a memory of varying length."""
    kinds = np.minimum(counts, 1).sum(-1, keepdims=True) + 1
    return _shares(counts + kinds * fallback)


def transducer(base: Statistics, own: Statistics, base_weight: float) -> Arrays:
    """The base's counts are first scaled to the speaker's rate of breaks, with punctuation and without."""
    usual = _shares(base.gaps + 1)
    factors = np.append(1, np.tile((_shares(own.gaps + PRIOR_GAPS * usual) / usual).ravel(), len(base.trigrams) // 4))
    counts = own.trigrams + base_weight * base.trigrams * factors[:, None, None] * factors[:, None] * factors
    unigrams = _shares(counts.sum((0, 1)) + 0.1)
    return {"trigrams": torch.tensor(np.log(_towards(counts, _towards(counts.sum(0), unigrams)))).half()}


def break_ngram(base: Statistics, own: Statistics, base_weight: float) -> Arrays:
    """The base's counts are first scaled to the speaker's rate of breaks."""
    usual = _shares(base.runs.sum(0) + 1)
    rates = _shares(own.runs.sum(0) + PRIOR_GAPS * usual)
    runs = _shares(own.runs + base_weight * base.runs * rates / usual + PRIOR_GAPS * rates)
    arrays = {"weights": own.weights, "prior": np.log(rates[1:] / rates[0]), "runs": np.log(runs)}
    return {name: torch.tensor(array, dtype=torch.float32) for name, array in arrays.items()}
