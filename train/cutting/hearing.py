"""Recognises phones without any text."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from train.cutting.models import STATES, Model
from train.cutting.passages import Passage
from train.cutting.search import NEVER, Chains, best_paths

PHONE_COST = 3.5  # nats; with it, about as many phones are heard as were said


class Heard(NamedTuple):
    """H phones, without the pauses."""

    phones: np.ndarray  # [H]
    spans: np.ndarray  # [H, 2] frames of the passage


def hear_phones(passages: Sequence[Passage], model: Model, shares: np.ndarray) -> list[Heard]:
    """`shares` [phones] are the phones' frequencies in the text."""
    label = np.arange(STATES * len(shares) + 1)
    is_first, is_last = label % STATES == 0, (label % STATES == STATES - 1) | (label == label[-1])
    entry = np.append(np.log(shares * len(shares)), 0).repeat(STATES)[: len(label)]
    scores = (
        np.where(is_first, NEVER, 0),
        np.full(len(label), NEVER),
        np.where(is_first, entry, NEVER),
        np.where(is_last, 0, NEVER),
    )
    loop = Chains(label, *(each.astype(np.float32) for each in scores))
    paths = best_paths(
        [loop] * len(passages),
        [len(each) for each in passages],
        lambda index: (model(passages[index]), np.full(len(passages[index]), -PHONE_COST)),
    )
    heard = {}
    for index, (states, _) in paths:
        starts = np.flatnonzero(is_first[states] & (np.diff(states, prepend=-1) != 0))
        spans, phones = np.column_stack([starts, [*starts[1:], len(states)]]), states[starts] // STATES
        heard[index] = Heard(phones[phones < len(shares)], spans[phones < len(shares)])
    return [heard[index] for index in range(len(passages))]
