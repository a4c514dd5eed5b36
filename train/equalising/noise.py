"""Steady background noise: its spectrum in a recording's pauses, and a filter that turns it down.

Noise that comes and goes with each spliced unit is heard far more than the same noise in one recording.
"""

import math

import numpy as np
import torch
from torch import Tensor

from tts_torch.features.acoustics import FRAME_RATE

WINDOW_SECONDS = 0.032
CLEARANCE_FRAMES = 8  # from the speech on either side of a pause
LEAST_WINDOWS = 4
OVERSUBTRACTION = 1.5  # above 1, so that the noise's own peaks are not left as tones
SMOOTHING = torch.outer(torch.tensor([1.0, 2, 1]), torch.tensor([1.0, 2, 3, 2, 1])) / 36  # over bins and windows


def _window(sample_rate: int) -> Tensor:
    """Scaled so that a spectrum's mean over its bins is the signal's power."""
    window = torch.hann_window(2 ** round(math.log2(WINDOW_SECONDS * sample_rate)))
    return window / window.norm()


def noise_spectrum(wave: Tensor, sample_rate: int, pauses: np.ndarray) -> Tensor | None:
    """[bins] the power in the `pauses` [P, 2] of a wave [S], given in frames. None if they are too short to tell."""
    window = _window(sample_rate)
    spans = (pauses + np.array([CLEARANCE_FRAMES, -CLEARANCE_FRAMES])).clip(min=0) * sample_rate // FRAME_RATE
    pieces = [wave[start:end] for start, end in spans.tolist()]
    windows = [piece.unfold(0, len(window), len(window) // 2) for piece in pieces if len(piece) >= len(window)]
    if sum(map(len, windows)) < LEAST_WINDOWS:
        return None
    # The median passes over breaths and clicks. That of a noise's power is ln 2 times its mean.
    return torch.fft.rfft(torch.cat(windows) * window).abs().square().median(0).values / math.log(2)


def reduce_noise(wave: Tensor, sample_rate: int, noise: Tensor, most_db: float) -> Tensor:
    """[S] with each frequency turned down by the share of it that is `noise` [bins]. It shifts no phase."""
    window = _window(sample_rate)
    size, hop = len(window), len(window) // 4
    spectrum = torch.stft(wave, size, hop, window=window, pad_mode="constant", return_complex=True)
    power = torch.nn.functional.conv2d(spectrum.abs().square()[None], SMOOTHING[None, None], padding="same")[0]
    gain = (1 - OVERSUBTRACTION * noise[:, None] / power.clamp(min=1e-20)).clamp(min=10 ** (-most_db / 20))
    return torch.istft(spectrum * gain, size, hop, window=window, length=len(wave))
