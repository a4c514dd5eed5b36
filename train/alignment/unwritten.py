"""Sound that a transcript lacks, such as a false start or a cough, which a further search may put in a pause."""

import numpy as np
import torch
from torch import Tensor

from train.alignment.graph import PAUSE_STATES, SILENCE, UNWRITTEN
from train.alignment.models import Models
from train.alignment.observations import LEVEL, LOUD_LEVEL, Observations
from train.alignment.result import Alignment
from train.alignment.scoring import Scorer
from tts_torch.compute.runs import true_runs

# In units of the corpus's typical mismatch.
PENALTY = 1.5  # a frame
SUSPECT_MISFIT = 100.0  # of one stretch, beyond that penalty
LEAST_GAIN = 200.0  # within REACH
MOST_NEARBY_MISMATCH = 2.5

SILENCE_PENALTY = 0.1  # nats a frame, so that silence inside unwritten sound is cheap and that around it is pause
REACH = 200  # frames on either side
NEARBY_PHONES = 3
LEAST_NEARBY_FRAMES = 7  # each, on average
LEAST_LOUD_FRAMES = 12  # a breath or a click has fewer, and is part of a pause
LEAST_ABUTTING_FRAMES = 50  # with fewer loud ones, sound that runs into a word is that word drawn out
ABUTTING_SCORE = -10.0  # of a demiphone that it runs into, so that it is pruned


class UnwrittenSound:
    """A model of any sound: the best phone at each frame, less a penalty that written words need not pay."""

    def __init__(self, models: Models, scorer: Scorer, typical_mismatch: float) -> None:
        self.models, self.scorer, self.typical = models, scorer, typical_mismatch
        self.states = torch.block_diag(models.states, models.states.new_ones(1, 1))  # the last row is UNWRITTEN

    def inputs(self, observations: Observations) -> Tensor:
        """[T, 2D + 3]: as those of `Models`, and the log-likelihood as unwritten sound."""
        inputs = self.models.inputs(observations)
        as_phone = self.scorer.by_phone(observations).amax(1) - PENALTY * self.typical
        return torch.column_stack([inputs, as_phone.maximum(inputs @ self.models.states[SILENCE] - SILENCE_PENALTY)])

    def suspect_frames(self, ratios: np.ndarray) -> np.ndarray:
        """[T] bool: in or near a stretch that fits badly, by the scorer's `ratios` [T]."""
        misfit = np.cumsum(-ratios / self.typical - PENALTY)
        misfit -= np.minimum.accumulate(misfit).clip(max=0)
        is_suspect = np.zeros(len(ratios), bool)
        for start, end in true_runs(misfit > 0):
            if misfit[worst := start + misfit[start:end].argmax()] > SUSPECT_MISFIT:
                is_suspect[max(start - REACH, 0) : worst + REACH] = True
        return is_suspect

    def believed(self, alignment: Alignment, gains: np.ndarray, observations: Observations) -> np.ndarray:
        """[K] bool for each unwritten span. `gains` [T] are how much better each frame fits than without any.

        A written word that fits badly can also be passed off as unwritten, but its phones are then squeezed in nearby.
        """
        is_loud = (observations.features[:, LEVEL] > LOUD_LEVEL).cpu().numpy()
        states, verdicts = alignment.states, []
        for row, (start, end) in zip(alignment.unwritten_rows(), alignment.unwritten, strict=True):
            before, after = range(1, row)[-NEARBY_PHONES:], range(row + 1, len(states) - 1)[:NEARBY_PHONES]
            abuts = (before and start == states[row, 0]) or (after and end == states[row, -1])
            verdicts.append(
                is_loud[start:end].sum() >= (LEAST_ABUTTING_FRAMES if abuts else LEAST_LOUD_FRAMES)
                and gains[max(start - REACH, 0) : end + REACH].sum() >= LEAST_GAIN * self.typical
                and all(self._are_well_said(alignment, list(side)) for side in (before, after) if side)
            )
        return np.array(verdicts, bool)

    def _are_well_said(self, alignment: Alignment, rows: list[int]) -> bool:
        frames, mismatch = np.diff(alignment.states[rows][:, [0, -1]]).mean(), -alignment.scores[rows].mean()
        return bool(frames >= LEAST_NEARBY_FRAMES and mismatch <= MOST_NEARBY_MISMATCH * self.typical)


def unwritten_spans(aligned: np.ndarray, states: np.ndarray) -> np.ndarray:
    """[K, 2] frames, from the labels `aligned` [T] and the boundaries `states` [P, 5].

    A span is all of its pause but the silence next to the words.
    """
    frames = np.flatnonzero(aligned == UNWRITTEN)
    rows, spans = np.searchsorted(states[:, -1], frames, side="right"), []
    for row in np.unique(rows):
        own, (start, *_, end) = frames[rows == row], states[row]
        first = min(own[0], start + PAUSE_STATES) if row else start
        spans.append((first, max(own[-1] + 1, end - PAUSE_STATES) if row < len(states) - 1 else end))
    return np.array(spans, np.int64).reshape(-1, 2)


def mark_abutting(alignment: Alignment) -> None:
    """Lowers the scores of the demiphones that have no silence between them and unwritten sound."""
    alignment.scores[np.isin(alignment.states[:, -1], alignment.unwritten[:, 0]), 1] = ABUTTING_SCORE
    alignment.scores[np.isin(alignment.states[:, 0], alignment.unwritten[:, 1]), 0] = ABUTTING_SCORE
