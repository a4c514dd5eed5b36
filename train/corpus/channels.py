"""Makes one channel of several: their mean, or the loudest where the others are dead or cancel it."""

import numpy as np

from train.corpus.silences import BLOCKS_PER_SECOND, block_power

_LEAST_SHARE = 0.6  # of the loudest channel's level, which a mix must keep
_QUIET_POWER = 0.01  # of the loudest block so far
_SPEECH_SWING = 10  # speech is this many times as strong at its peaks as in its gaps, and noise is not
_FADE_SECONDS = 0.02


def mix_down(channels: np.ndarray) -> np.ndarray:
    """Of (frames, channels)."""
    return channels[:, 0] if channels.shape[1] == 1 else _mix(channels, _choose(channels, None))


class SteadyMixer:
    """Mixes the blocks of a long recording. It keeps its choice while that serves, and through silences."""

    def __init__(self, sample_rate: int) -> None:
        self._sample_rate = sample_rate
        self._choice: int | None = None
        self._highest_power = 0.0

    def mix(self, block: np.ndarray) -> np.ndarray:
        if block.shape[1] == 1:
            return block[:, 0]
        before, has_sounded = self._choice, self._highest_power > 0
        if not self._is_silence(block[:, _loudest(block)]):
            self._choice = _choose(block, before)
        mono = _mix(block, self._choice).copy()
        if has_sounded and self._choice != before:  # a step would click
            length = min(len(block), round(_FADE_SECONDS * self._sample_rate))
            mono[:length] += np.linspace(1, 0, length) * (_mix(block[:length], before) - mono[:length])
        return mono

    def _is_silence(self, samples: np.ndarray) -> bool:
        power = float(samples.var())
        self._highest_power = max(self._highest_power, power)
        if power > _QUIET_POWER * self._highest_power:
            return False
        if len(samples) * BLOCKS_PER_SECOND < self._sample_rate:
            return True
        gaps, peaks = np.quantile(block_power(samples - samples.mean(), self._sample_rate), (0.1, 0.9))
        return bool(peaks <= _SPEECH_SWING * gaps)


def _mix(channels: np.ndarray, choice: int | None) -> np.ndarray:
    """The chosen channel, or with None the mean."""
    return sum(channels.T[1:], channels[:, 0]) / channels.shape[1] if choice is None else channels[:, choice]


def _loudest(channels: np.ndarray) -> int:
    return int(np.argmax([channel.std() for channel in channels.T]))


def _choose(channels: np.ndarray, preferred: int | None) -> int | None:
    loudest = _loudest(channels)
    least = _LEAST_SHARE * channels[:, loudest].std()
    return next((choice for choice in (preferred, None) if _mix(channels, choice).std() > least), loudest)
