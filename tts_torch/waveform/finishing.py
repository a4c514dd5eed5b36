"""The last steps, on the host and a sentence at a time: room tone, volume and the limit on peaks."""

import numpy as np
import torch

from tts_torch.waveform.gain import control_gain
from tts_torch.waveform.room_tone import RoomTone

GAIN_RAMP = 0.005  # seconds
KNEE = 0.9


def _apply_gains(samples: np.ndarray, start: np.ndarray, end: np.ndarray, gain: np.ndarray, sample_rate: int) -> None:
    """In place, by a factor [N] for each of a sentence's units."""
    if (gain == gain[0]).all():
        samples *= np.float32(gain[0])
        return
    ramp = np.minimum(GAIN_RAMP * sample_rate, (end - start) / 2)
    knots = np.stack([start + ramp, end - ramp], axis=1).ravel()
    samples *= np.interp(np.arange(len(samples)), knots, gain.repeat(2)).astype(np.float32)


def _limit_peaks(samples: np.ndarray, softly: bool) -> None:
    """In place, to full scale. `softly` bends what lies above the knee towards that, where it would otherwise clip."""
    if max(samples.max(), -samples.min()) <= KNEE:
        return
    if softly:
        loud = np.abs(samples) > KNEE
        samples[loud] = np.copysign(
            KNEE + np.tanh((np.abs(samples[loud]) - KNEE) / (1 - KNEE)) * (1 - KNEE), samples[loud]
        )
    samples.clip(-1, 1, out=samples)


class Finisher:
    def __init__(self, room: RoomTone, controls_gain: bool, sample_rate: int) -> None:
        self.room, self.controls_gain, self.sample_rate = room, controls_gain, sample_rate

    def finish(
        self, samples: np.ndarray, start: np.ndarray, end: np.ndarray, gain: np.ndarray | None, is_retimed: bool
    ) -> None:
        """One sentence, in place. Its N units lie from `start` to `end`, and have the factors `gain` [N]."""
        self.room.fill(samples, start, end)
        if self.controls_gain:
            samples[:] = control_gain(torch.from_numpy(samples), self.sample_rate).numpy()
        if gain is not None:
            _apply_gains(samples, start, end, gain, self.sample_rate)
        _limit_peaks(samples, softly=is_retimed or gain is not None)
