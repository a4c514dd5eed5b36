"""How well a transcript and each of its demiphones fit the recording."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor

from train.alignment.graph import SILENCE, Slot
from train.alignment.models import Models
from train.alignment.observations import Observations

WORST_FRAME = -25.0  # nats; a click must not condemn its phone
CENTRE_PRIOR_UNITS = 5


class Scorer:
    """Judges with monophones: a model of a rare context has learned the very frames that it would judge."""

    def __init__(self, monophones: Models) -> None:
        self.monophones = monophones
        self.rivals, self.rival_of_label = monophones.states.unique(dim=0, return_inverse=True)

    def __call__(self, observations: Observations, aligned: Tensor, states: np.ndarray) -> tuple[np.ndarray, float]:
        """The mean log-likelihood ratio [P, 2] of each demiphone against the best state at each of its frames,
        and the recording's mismatch. `aligned` [T] are the frames' labels, `states` [P, 5] the boundaries.
        """
        likelihoods = self.monophones.inputs(observations) @ self.rivals.T
        aligned = aligned.to(likelihoods.device)
        best = likelihoods.amax(1)
        ratio = (likelihoods.gather(1, self.rival_of_label[aligned, None])[:, 0] - best).clamp(min=WORST_FRAME)
        # Silence that both agree on says nothing about the transcript.
        is_telling = (aligned != SILENCE) | (ratio < 0)
        running = np.concatenate([[0], ratio.cpu().to(torch.float64).cumsum(0).numpy()])
        halves = states[:, ::2]
        scores = np.diff(running[halves]) / np.maximum(np.diff(halves), 1)
        return scores.astype(np.float32), -float(ratio[is_telling].mean())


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
