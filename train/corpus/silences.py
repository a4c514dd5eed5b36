"""Shortens long silences, and converts times between a file and its shortened samples."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import maximum_filter1d

from tts_torch.compute.runs import true_runs

BLOCKS_PER_SECOND = 50
KEPT_SECONDS = 0.5  # of silence on each side of speech
BELOW_SPEECH_DB = (25, 45)  # the bounds of the silence threshold
ABOVE_NOISE_DB = 6


def block_power(samples: np.ndarray, sample_rate: int) -> np.ndarray:
    size = sample_rate // BLOCKS_PER_SECOND
    return np.square(samples[: len(samples) // size * size]).reshape(-1, size).mean(1)


def kept_pieces(samples: np.ndarray, sample_rate: int) -> list[tuple[int, int]]:
    """The first and end sample of each stretch that is speech or near it."""
    decibels = 10 * np.log10(block_power(samples, sample_rate) + 1e-12)
    nearest, furthest = (decibels.max() - distance for distance in BELOW_SPEECH_DB)
    threshold = np.clip(np.quantile(decibels, 0.1) + ABOVE_NOISE_DB, furthest, nearest)
    kept = maximum_filter1d(decibels > threshold, 2 * round(KEPT_SECONDS * BLOCKS_PER_SECOND) + 1)
    edges = true_runs(kept) * (sample_rate // BLOCKS_PER_SECOND)
    if kept[-1]:
        edges[-1, 1] = len(samples)
    return [(start, end) for start, end in edges.tolist()]


@dataclass(frozen=True)
class TrimMap:
    """Which parts of a recording's file are in the voice. All times are seconds."""

    duration: float  # of the file
    pieces: np.ndarray  # [K, 2] start and end in the file
    outside: float = 0.0  # how much of the file lies before and after the recording, if that is an excerpt

    @property
    def _edges(self) -> np.ndarray:
        return np.concatenate([[0], np.diff(self.pieces)[:, 0].cumsum()])

    @property
    def removed(self) -> float:
        return self.duration - self.outside - float(self._edges[-1])

    def in_file(self, times: np.ndarray) -> np.ndarray:
        piece = np.searchsorted(self._edges[1:-1], times)
        return times - self._edges[piece] + self.pieces[piece, 0]

    def in_voice(self, times: np.ndarray) -> np.ndarray:
        """A time within a removed silence goes to the place of the cut."""
        return np.interp(times, self.pieces.ravel(), self._edges.repeat(2)[1:-1])
