"""How well a transcript and each of its demiphones fit the recording."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from train.alignment.graph import SILENCE, STATES_PER_PHONE, UNWRITTEN, Label, Slot
from train.alignment.models import Models
from train.alignment.observations import Observations

WORST_FRAME = -25.0  # nats; a click must not condemn its phone
CENTRE_PRIOR_UNITS = 5


class Fit(NamedTuple):
    """Log-likelihood ratios against the best phone at each frame."""

    ratios: np.ndarray  # [T]
    scores: np.ndarray  # [P, 2] their mean over each demiphone
    mismatch: float  # and over the recording, negated


class Scorer:
    """Judges with monophones: a model of a rare context has learned the very frames that it would judge."""

    def __init__(self, monophones: Models, labels: Sequence[Label]) -> None:
        self.monophones = monophones
        numbers = {name: number for number, name in enumerate(dict.fromkeys(label.phone.ipa for label in labels))}
        self.phone_of_label = torch.tensor([numbers[label.phone.ipa] for label in labels])
        label_of_state = np.full((len(numbers), STATES_PER_PHONE), SILENCE)
        for index, label in enumerate(labels):
            label_of_state[numbers[label.phone.ipa], label.position] = index
        self.states = monophones.states[torch.from_numpy(label_of_state.T.flatten()).to(monophones.states.device)]

    def by_phone(self, observations: Observations) -> Tensor:
        """[T, phones] the log-likelihood of each phone's best state."""
        by_state = self.monophones.inputs(observations) @ self.states.T
        return by_state.unflatten(1, (STATES_PER_PHONE, -1)).amax(1)

    def __call__(self, observations: Observations, aligned: Tensor, states: np.ndarray) -> Fit:
        """`aligned` [T] are the frames' labels, `states` [P, 5] the boundaries. Unwritten sound is not judged."""
        by_phone = self.by_phone(observations).cpu()
        own = by_phone.gather(1, self.phone_of_label[aligned, None])[:, 0]
        ratio = (own - by_phone.amax(1)).clamp(min=WORST_FRAME).masked_fill(aligned == UNWRITTEN, 0)
        # Silence that both agree on says nothing about the transcript.
        is_telling = (aligned > SILENCE) | (ratio < 0)
        running = np.concatenate([[0], ratio.double().cumsum(0).numpy()])
        halves = states[:, ::2]
        scores = np.diff(running[halves]) / np.maximum(np.diff(halves), 1)
        return Fit(ratio.numpy(), scores.astype(np.float32), -float(ratio[is_telling].mean()))


def centre_scores(slots: Sequence[Sequence[Slot]], scores: Sequence[np.ndarray]) -> None:
    """Subtracts from each recording's `scores` [P, 2] what is usual for the phone, in place.

    Otherwise pruning would fall mostly on phones that resemble others, such as schwa.
    """
    by_phone = defaultdict(list)
    for spoken, rows in zip(slots, scores, strict=True):
        for slot, row in zip(spoken, rows, strict=True):
            by_phone[slot.phone.ipa].append(row)
    overall = np.median(np.concatenate(scores), axis=0)
    for views in by_phone.values():
        centre = np.median(views + [overall] * CENTRE_PRIOR_UNITS, axis=0)
        for row in views:
            row -= centre
