"""Fills pauses with the sound of the speaker's room, so that the background does not switch off between phrases."""

import numpy as np


class RoomTone:
    def __init__(self, tone: np.ndarray, fade: int) -> None:
        """`tone` can be played in a loop."""
        self.half, self.tone = fade // 2, tone
        self.rise = np.sin((np.arange(2 * self.half) + 0.5) * (np.pi / (4 * self.half))).astype(np.float32)
        # Every sentence opens and closes with a pause, so those two are kept ready.
        self._fading_in, self._fading_out = (self._faded(len(tone) + fade, rises, not rises) for rises in (True, False))

    def _faded(self, length: int, rises: bool, falls: bool) -> np.ndarray:
        tone = self.tone[:length].copy() if length <= len(self.tone) else np.resize(self.tone, length)
        if rises:
            tone[: len(self.rise)] *= self.rise
        if falls:
            tone[length - len(self.rise) :] *= self.rise[::-1]
        return tone

    def fill(self, samples: np.ndarray, start: np.ndarray, end: np.ndarray) -> None:
        """Add the tone to one sentence wherever none of its units, from `start` [N] to `end` [N], is playing."""
        if not (ready := len(self.tone)):
            return
        lead, tail = samples[: start.item(0) + self.half], samples[end.item(-1) - self.half :]
        lead += self._fading_out[-len(lead) :] if len(lead) <= ready else self._faded(len(lead), False, True)
        tail += self._fading_in[: len(tail)] if len(tail) <= ready else self._faded(len(tail), True, False)
        for gap in (start[1:] > end[:-1]).nonzero()[0].tolist():
            pause = samples[end.item(gap) - self.half : start.item(gap + 1) + self.half]
            pause += self._faded(len(pause), True, True)
