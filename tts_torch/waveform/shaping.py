"""Filters spliced speech part of the way to its targets' spectra and levels.

The best unit on offer was often said in another context, and its formants lean towards the wrong neighbours.
"""

import math

import numpy as np
import torch
from torch import Tensor

from tts_torch.compute.arrays import take
from tts_torch.compute.quantising import quantise
from tts_torch.features.acoustics import ENERGY, UNIT_CEPSTRA, points
from tts_torch.features.mel import bin_bands, cepstral_cosines
from tts_torch.waveform.splicing import Splice

HOP_SECONDS = 0.016  # frames overlap by half
LEVEL_SHARE = 0.8  # of the share that the spectrum is moved
MOST_DB = 8.0  # in any one column
MOST_GAIN = 1.5  # at any frequency: a valley that is raised further brings up its noise
WHOLE_CEPSTRA = 7  # the finer ones follow the harmonics as much as the formants, and count less and less
TILT_CEPSTRA = 3  # the coarsest follow the speaker's effort more than the phone
NEPERS_PER_DB = math.log(10) / 20
CPU_BLOCK_SAMPLES = 131_072  # small enough for a block's spectra to stay in cache
FAINT = 1e-12


class Shaper:
    """Corrects `share` of each unit's error, and `tilt` of that share in the spectrum's overall slope.

    Speech further than `bypass` seconds from a join is left alone.
    """

    def __init__(self, share: float, bypass: float, sample_rate: int, device: torch.device, tilt: float = 1.0) -> None:
        self.share, self.bypass = share, bypass * sample_rate
        self.hop = 2 ** round(math.log2(HOP_SECONDS * sample_rate))
        orders = torch.arange(1, UNIT_CEPSTRA + 1)[:, None]
        lifter = (2 - orders / WHOLE_CEPSTRA).clamp(max=1)
        lifter *= tilt + (1 - tilt) * ((orders - 1) / TILT_CEPSTRA).clamp(max=1)
        cosines = cepstral_cosines(UNIT_CEPSTRA, bin_bands(2 * self.hop, sample_rate)) * lifter
        # Each bin twice, for its real and imaginary part: real arithmetic is much faster than complex.
        self.cosines = quantise(cosines * math.sqrt(2) * NEPERS_PER_DB, 10).repeat_interleave(2, dim=1).to(device)
        self.window = torch.sin((torch.arange(2 * self.hop) + 0.5) * (math.pi / (2 * self.hop))).to(device)

    def _tracks(self, errors: Tensor, splice: Splice, is_speech: np.ndarray, frames: int) -> Tensor:
        """[frames, UNIT_CEPSTRA + 1] the change in dB, interpolated between the units' three points and smoothed."""
        times = np.stack([splice.start, (splice.start + splice.end) // 2, splice.end], axis=1)
        shares = self.share * (2 - 2 * splice.distance_from_joins(times) / self.bypass).clip(0, 1) * is_speech[:, None]
        times, centres = times.ravel(), np.arange(frames + 2) * self.hop
        before = (np.searchsorted(times, centres, "right") - 1).clip(0, len(times) - 2)
        onward = ((centres - times[before]) / np.diff(times).clip(min=1)[before]).clip(0, 1)
        rows = np.stack([before, before + 1])
        weights = (shares.ravel()[rows] * [1 - onward, onward]).astype(np.float32)[..., None]
        around = take(points(errors)[..., : ENERGY + 1].flatten(0, 1), torch.from_numpy(rows).to(errors.device))
        tracks = around.clamp_(-MOST_DB, MOST_DB).mul_(torch.from_numpy(weights).to(errors.device)).sum(0)
        return quantise((tracks[:-2] + tracks[2:]) / 4 + tracks[1:-1] / 2, 6)

    def _filtered(self, frames: Tensor, tracks: Tensor) -> Tensor:
        """[F, 2 * hop] -> the same, windowed for adding up."""
        spectrum = torch.fft.rfft(frames * self.window)
        parts = torch.view_as_real(spectrum).flatten(1)
        before = torch.linalg.vector_norm(parts, dim=1)
        gain = (tracks[:, :UNIT_CEPSTRA] @ self.cosines).exp_()
        after = torch.linalg.vector_norm(parts * gain, dim=1)
        level = before / (after + FAINT) * (tracks[:, ENERGY] * (LEVEL_SHARE * NEPERS_PER_DB)).exp_()
        parts.mul_(gain.mul_(level[:, None]).clamp_(max=MOST_GAIN))
        return torch.fft.irfft(spectrum).mul_(self.window)

    def shape(self, samples: Tensor, errors: Tensor, splice: Splice, is_speech: np.ndarray) -> Tensor:
        """[S] filtered by the `errors` [N, WIDTH] of its units: their targets less their own acoustics.

        The splice must be on a grid of `hop`, so that a sentence gets the same frames in any batch.
        """
        frames = samples.unfold(0, 2 * self.hop, self.hop)
        tracks = self._tracks(errors, splice, is_speech, len(frames))
        shaped = torch.empty_like(samples).view(-1, self.hop)
        shaped[0].zero_()
        size = CPU_BLOCK_SAMPLES // self.hop if samples.device.type == "cpu" else len(frames)
        for first in range(0, len(frames), size):
            rows = slice(first, first + size)
            opening, closing = self._filtered(frames[rows], tracks[rows]).chunk(2, dim=1)
            shaped[1:][rows].copy_(closing)
            shaped[:-1][rows].add_(opening).clamp_(-1, 1)
        return shaped.view(-1)
