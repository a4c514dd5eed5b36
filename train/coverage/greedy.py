"""The greedy choice of sentences, after section 4 of MARY's Blizzard Challenge 2007 paper."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from train.coverage.units import Sounds
from tts_torch.errors import TTSError

LEADERS = 64

# What is wanted at each of three levels: a new phone, a new neighbour for it, and a new prosody for the pair.
COVERS = {
    "simple": ("phones", "simple diphones", "simple diphones & prosody"),
    "clustered": ("phones", "clustered diphones", "clustered diphones & prosody"),
    "context": ("phones", "context phones"),
}
FREQUENCY_WEIGHTS: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "none": np.ones_like,
    "normal": lambda frequency: frequency,
    "inverse": np.reciprocal,
}


@dataclass(frozen=True)
class Criteria:
    """`conf/subset.yaml` explains each."""

    cover: str = "simple"
    frequency: str = "none"
    wanted: tuple[float, ...] = (25, 5, 1)
    divisor: float = 2

    def __post_init__(self) -> None:
        for key, value, table in (("cover", self.cover, COVERS), ("frequency", self.frequency, FREQUENCY_WEIGHTS)):
            if value not in table:
                raise TTSError(f"{key}={value} is unknown. Choose one of: {', '.join(table)}.")
        if len(self.wanted) != 3 or not all(0 <= weight <= 1e9 for weight in self.wanted):
            raise TTSError(f"wanted={list(self.wanted)} is not three weights of 0 or more. Try wanted=[25,5,1].")
        if not self.divisor >= 1:
            raise TTSError(f"divisor={self.divisor:g} is out of range. Give a value of 1 or more.")


def _counts_and_weights(sounds: Sounds, criteria: Criteria) -> tuple[sparse.csr_matrix, np.ndarray]:
    """How often each of T texts has each of U units, of all levels: [T, U]. And each unit's weight at the start."""
    counts, weights = [], []
    for kind, wanted in zip(COVERS[criteria.cover], criteria.wanted, strict=False):
        units = sounds.units(kind)
        counts.append(sparse.csr_matrix((np.ones(len(units), np.float32), (sounds.text, units))))
        weights.append(wanted * FREQUENCY_WEIGHTS[criteria.frequency](np.bincount(units).clip(min=1) / len(units)))
    return sparse.hstack(counts, format="csr"), np.concatenate(weights)


def choose(
    sounds: Sounds, candidates: Sequence[int], seconds: float, criteria: Criteria, recorded: Sequence[int] = ()
) -> list[int]:
    """The texts among `candidates` that add most to those `recorded` and fit in `seconds`, best first."""
    counts, weights = _counts_and_weights(sounds, criteria)
    per_second = sparse.diags(1 / sounds.seconds) @ counts.sign()

    def take(text: int) -> None:
        own = slice(*counts.indptr[text : text + 2])
        weights[counts.indices[own]] *= (1 / criteria.divisor) ** counts.data[own].astype(float)

    for text in recorded:
        take(text)
    texts, chosen = np.array(candidates, int), []
    scores = (per_second @ weights)[texts]
    while (is_open := (scores >= 0) & (sounds.seconds[texts] <= seconds)).any():
        texts, scores = texts[is_open], scores[is_open]
        # Scores only fall, so only a text whose stale score beats the leaders' fresh ones needs scoring again.
        leaders = np.argpartition(-scores, min(LEADERS, len(scores) - 1))[:LEADERS]
        scores[leaders] = per_second[texts[leaders]] @ weights
        rivals = np.flatnonzero(scores >= scores[leaders].max())
        scores[rivals] = per_second[texts[rivals]] @ weights
        best = scores.argmax()
        chosen.append(int(texts[best]))
        take(chosen[-1])
        seconds -= sounds.seconds[chosen[-1]]
        scores[best] = -1
    return chosen


def choose_recordings(sounds: Sounds, seconds: float, criteria: Criteria) -> list[int]:
    """Those with guessed words come last: they are recorded already, so they can fill what is left."""
    chosen = choose(sounds, np.flatnonzero(~sounds.has_guess).tolist(), seconds, criteria)
    left = seconds - sounds.seconds[chosen].sum()
    return chosen + choose(sounds, np.flatnonzero(sounds.has_guess).tolist(), left, criteria, chosen)


def choose_randomly(sounds: Sounds, candidates: Sequence[int], seconds: float, seed: int = 0) -> list[int]:
    shuffled = np.random.default_rng(seed).permutation(np.array(candidates, int))
    return shuffled[sounds.seconds[shuffled].cumsum() <= seconds + 1e-6].tolist()
