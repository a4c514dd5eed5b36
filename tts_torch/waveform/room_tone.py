"""Fills pauses with the sound of the speaker's room, so that the background does not switch off between phrases."""

import numpy as np


class RoomTone:
    def __init__(self, tone: np.ndarray, fade: int) -> None:
        self.half = fade // 2
        self.tone, self.period = np.tile(tone, 2), len(tone)  # twice, so that a stretch can be read in one piece
        self.rise = np.sin((np.arange(2 * self.half) + 0.5) * (np.pi / (4 * self.half))).astype(np.float32)

    def fill(self, samples: np.ndarray, start: np.ndarray, end: np.ndarray) -> None:
        """Add the tone to one sentence wherever none of its units, from `start` [N] to `end` [N], is playing."""
        if not self.period:
            return
        gaps = (start[1:] > end[:-1]).nonzero()[0].tolist()
        firsts = [0, *(end.item(gap) - self.half for gap in [*gaps, -1])]
        lasts = [*(start.item(gap + 1) + self.half for gap in [-1, *gaps]), len(samples)]
        for first, last in zip(firsts, lasts, strict=True):
            if last - first <= self.period:
                tone = self.tone[first % self.period :][: last - first].copy()
            else:
                tone = np.resize(self.tone[first % self.period :][: self.period], last - first)
            if first > 0:
                tone[: len(self.rise)] *= self.rise
            if last < len(samples):
                tone[-len(self.rise) :] *= self.rise[::-1]
            samples[first:last] += tone
