"""Gaussian models of the states: first guessed from articulation, then estimated from aligned frames."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass

import torch
from torch import Tensor

from train.alignment.graph import SILENCE, SONORANTS, Label
from train.alignment.observations import LEVEL, VOICING, Observations
from tts_torch.text.phones import Phone

MEAN_PRIOR_FRAMES = 30.0  # how much a state's broader kind counts beside its own frames
VARIANCE_PRIOR_FRAMES = 200.0
VARIANCE_FLOOR = 0.03  # of the corpus's variance
VOICING_VARIANCE_FLOOR = 0.1  # voicing is 0 or 1, and a wrong decision must not be fatal
SILENCE_LEVELS = (0.05, 0.2, 0.35)  # split pauses into kinds: dead silence, room noise, decay, breath

# Mean and deviation of the level, on the scale from silence (0) to loud speech (1).
LEVEL_BY_MANNER = {
    "pause": (0.1, 0.15),
    "vowel": (0.93, 0.12),
    "glide": (0.85, 0.15),
    "liquid": (0.85, 0.15),
    "nasal": (0.82, 0.15),
    "fricative": (0.58, 0.18),
    "affricate": (0.58, 0.18),
    "stop": (0.58, 0.2),
}
CLOSURE_LEVEL = (0.4, 0.22)


@dataclass
class Models:
    """Diagonal Gaussians as linear maps, so that one matrix product scores all states."""

    states: Tensor  # [labels, 2D + 2], applied to `inputs`
    silences: Tensor  # [K, 2D + 1] a pause sounds like the best of these

    def inputs(self, observations: Observations) -> Tensor:
        """[T, 2D + 2]: the frames' moments, and their log-likelihood as a pause."""
        moments = _moments(observations.features)
        silence = (moments @ self.silences.T).amax(1) + observations.pause_prior
        return torch.column_stack([moments, silence])


def _moments(features: Tensor) -> Tensor:
    return torch.column_stack([features, features.square(), torch.ones_like(features[:, 0])])


def _linear(mean: Tensor, variance: Tensor) -> Tensor:
    """[N, D] twice -> [N, 2D + 1] weights that turn moments into log-likelihoods, up to a shared constant."""
    constant = -0.5 * (mean.square() / variance + variance.log()).sum(1)
    return torch.column_stack([mean / variance, -0.5 / variance, constant]).float()


def _assemble(phones: Tensor, silences: Tensor) -> Models:
    states = torch.column_stack([phones, torch.zeros_like(phones[:, 0])])
    states[SILENCE] = 0
    states[SILENCE, -1] = 1
    return Models(states, silences)


def articulatory_models(labels: Sequence[Label], dimensions: int, device: torch.device | str) -> Models:
    """Models that know only how loud and how voiced each manner of articulation is."""
    guesses = []
    for phone, position, _ in labels:
        is_closure = phone.manner in ("stop", "affricate") and position < 2
        level, deviation = CLOSURE_LEVEL if is_closure else LEVEL_BY_MANNER[phone.manner]
        voicing = 1.0 if phone.manner in SONORANTS else 0.1 + 0.5 * phone.voiced
        guesses.append((level, voicing, deviation**2, 0.2))
    table = torch.tensor(guesses, device=device)
    mean = torch.zeros(len(labels), dimensions, device=device)
    variance = torch.ones_like(mean)
    mean[:, [LEVEL, VOICING]], variance[:, [LEVEL, VOICING]] = table[:, :2], table[:, 2:]
    weights = _linear(mean, variance)
    return _assemble(weights, weights[SILENCE, None])


def _kind(phone: Phone) -> Hashable:
    return phone.manner, phone.voiced > 0.5


# Ever finer groups of labels. Each group's estimate is smoothed towards that of the group it lies in.
Tying = Sequence[Callable[[Label], Hashable]]
MONOPHONES: Tying = (
    lambda label: (_kind(label.phone), label.position),
    lambda label: (label.phone.ipa, label.position),
)
DEMIPHONES: Tying = (
    *MONOPHONES,
    lambda label: (label.phone.ipa, label.position, _kind(label.neighbour)),
    lambda label: (label.phone.ipa, label.position, label.neighbour.ipa),
)


class Statistics:
    """Sums of the moments of the frames that were aligned with each label."""

    def __init__(self, labels: Sequence[Label], dimensions: int) -> None:
        self.labels = labels
        self.dimensions = dimensions
        # On the CPU, where the order of the additions is fixed.
        self.sums = torch.zeros(len(labels) + len(SILENCE_LEVELS) + 1, 2 * dimensions + 1, dtype=torch.float64)

    def add(self, features: Tensor, aligned: Tensor) -> None:
        """Counts `features` [T, D] towards the labels `aligned` [T]."""
        features = features.cpu()
        silence_row = len(self.labels) + torch.bucketize(features[:, LEVEL].contiguous(), torch.tensor(SILENCE_LEVELS))
        self.sums.index_add_(0, torch.where(aligned == SILENCE, silence_row, aligned), _moments(features).double())

    def counted(self) -> tuple[Tensor, Tensor]:
        """The rows [R] that have frames, and their sums."""
        rows = self.sums[:, -1].nonzero()[:, 0]
        return rows, self.sums[rows]

    def include(self, rows: Tensor, sums: Tensor) -> None:
        """What other statistics have `counted`."""
        self.sums.index_add_(0, rows, sums)

    def estimate(self, tying: Tying, device: torch.device | str) -> Models:
        total = self.sums.sum(0, keepdim=True)
        mean, square, _ = (total / total[:, -1:]).split(self.dimensions, dim=1)
        variance = (square - mean.square()).clamp(min=1e-3)
        floor = VARIANCE_FLOOR * variance
        floor[:, VOICING] = VOICING_VARIANCE_FLOOR

        phone_sums, silence_sums = self.sums[: len(self.labels)], self.sums[len(self.labels) :]
        silence_mean, silence_variance = self._smooth(silence_sums, mean, variance, strength=0.05)
        silences = _linear(silence_mean, silence_variance.maximum(floor))
        for key in tying:
            numbers: dict[Hashable, int] = {}
            group = torch.tensor([numbers.setdefault(key(label), len(numbers)) for label in self.labels])
            pooled = torch.zeros_like(phone_sums).index_add_(0, group, phone_sums)[group]
            mean, variance = self._smooth(pooled, mean, variance)
        return _assemble(_linear(mean, variance.maximum(floor)).to(device), silences.to(device))

    def _smooth(self, sums: Tensor, mean: Tensor, variance: Tensor, strength: float = 1.0) -> tuple[Tensor, Tensor]:
        """The mean and variance [N, D] of `sums` [N, 2D + 1], drawn towards the given ones where frames are few."""
        first, second, count = sums.split(self.dimensions, dim=1)
        mean_prior, variance_prior = strength * MEAN_PRIOR_FRAMES, strength * VARIANCE_PRIOR_FRAMES
        mean = (first + mean_prior * mean) / (count + mean_prior)
        scatter = second - 2 * mean * first + count * mean.square()
        return mean, (scatter + variance_prior * variance) / (count + variance_prior)
