"""Filters spliced speech part of the way to its targets' spectra and levels.

The best unit on offer was often said in another context, and its formants lean towards the wrong neighbours.
"""

import math
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from tts_torch.compute.quantising import quantise
from tts_torch.features.acoustics import ENERGY, UNIT_CEPSTRA, points
from tts_torch.features.mel import bin_bands, cepstral_cosines
from tts_torch.waveform.crossfading import block_size
from tts_torch.waveform.splicing import Splice

FRAME_BLOCKS, OVERLAP_BLOCKS = 8, 2  # of about 4 ms each
LEVEL_SHARE = 0.8  # of the share that the spectrum is moved
MOST_DB = 8.0  # in any one column
MOST_GAIN = 1.5  # at any frequency: a valley that is raised further brings up its noise
WHOLE_CEPSTRA = 7  # the finer ones follow the harmonics as much as the formants, and count less and less
TILT_CEPSTRA = 3  # the coarsest follow the speaker's effort more than the phone
TRACK_STEPS = 64  # to a dB
SMOOTHING = np.array([0.06, 0.22, 0.44, 0.22, 0.06], np.float32)  # of the changes around a frame, half a hop apart
OCTAVES_PER_DB = math.log2(10) / 20
CPU_CHUNK_SAMPLES = 196_608  # small enough for a chunk's spectra to stay in cache
CPU_FRAME_MULTIPLE = 32  # then vector instructions cover every sample, and no frame is rounded otherwise
LEAST_SPARED = 1.25  # times as many bins as the bands cover, for the rest to be worth treating apart
FAINT = 1e-12


def padded_count(frames: int, device: torch.device) -> int:
    """cuFFT makes a plan for each number of frames, so a GPU gets only two numbers in each octave."""
    step = CPU_FRAME_MULTIPLE if device.type == "cpu" else max(1 << max(frames.bit_length() - 2, 0), 256)
    return frames + -frames % step


def _lengths(rows: Tensor) -> Tensor:
    return torch.linalg.vector_norm(rows, dim=1, keepdim=True)


class Frames(NamedTuple):
    """The F frames that are filtered. Each one's change is a weighted sum of those at ten of the units' points."""

    frame: Tensor  # [F]
    blocks: Tensor  # [F, 4] of the overlap's length, which the frame covers
    points: Tensor  # [F, 10]
    weights: Tensor  # [F, 10]


class Shaper:
    """Corrects `share` of each unit's error, and `tilt` of that share in the spectrum's overall slope.

    Speech further than `bypass` seconds from a join is left alone.
    """

    def __init__(self, share: float, bypass: float, sample_rate: int, device: torch.device, tilt: float = 1.0) -> None:
        self.share, self.bypass, self.device = share, bypass * sample_rate, device
        self.size, self.overlap = (blocks * block_size(sample_rate) for blocks in (FRAME_BLOCKS, OVERLAP_BLOCKS))
        self.hop = self.size - self.overlap
        orders = torch.arange(1, UNIT_CEPSTRA + 1)[:, None]
        lifter = (2 - orders / WHOLE_CEPSTRA).clamp(max=1)
        lifter *= tilt + (1 - tilt) * ((orders - 1) / TILT_CEPSTRA).clamp(max=1)
        bands = bin_bands(self.size, sample_rate)
        if len(bands) > LEAST_SPARED * (own := int((bands < bands[-1]).sum()) + 1):
            bands = bands[:own]  # all bins above the top band share its gain
        cosines = cepstral_cosines(UNIT_CEPSTRA, bands) * lifter
        # Each bin twice, for its real and imaginary part: real arithmetic is much faster than complex.
        cosines = quantise(cosines * math.sqrt(2) * OCTAVES_PER_DB, 10).repeat_interleave(2, dim=1)
        self.cosines = (cosines / TRACK_STEPS).to(device)
        from_edge = torch.minimum(torch.arange(self.size), torch.arange(self.size).flip(0)) + 0.5
        window = torch.sin((from_edge / self.overlap).clamp(max=1) * (math.pi / 2))
        self.window = (window.square() / self.size).to(device)  # which also scales the inverse FFT

    def plan(self, splice: Splice, is_speech: np.ndarray) -> Frames | None:
        """On the host. The splice must be on a grid of `hop`, so that a sentence gets the same frames in any batch."""
        times: np.ndarray = np.empty((len(is_speech), 3), np.int64)
        times[:, 0], times[:, 1], times[:, 2] = splice.start, (splice.start + splice.end) >> 1, splice.end
        nearness = np.minimum(np.maximum(2 - splice.distance_from_joins(times) * (2 / self.bypass), 0), 1)
        shares = (nearness * (is_speech[:, None] * (self.share * TRACK_STEPS))).astype(np.float32).ravel()
        times, frames = times.ravel(), (splice.total - self.overlap) // self.hop
        moments = np.arange(-1, 2 * frames + 2) * (self.hop // 2) + self.overlap // 2
        before = times[1:-1].searchsorted(moments, "right")
        onward = (moments - times[before]) / np.maximum(times[1:] - times[:-1], 1)[before]
        onward = np.minimum(np.maximum(onward, 0), 1).astype(np.float32)
        rows, weights = np.empty((len(moments), 2), np.int32), np.empty((len(moments), 2), np.float32)
        rows[:, 0], rows[:, 1] = before, before + 1
        weights[:, 0], weights[:, 1] = shares[before] * (1 - onward), shares[1:][before] * onward
        is_changed = weights[:, 0] + weights[:, 1] > 0
        frame = (is_changed[:-4:2] | is_changed[2:-2:2] | is_changed[4::2]).nonzero()[0]
        if not len(frame):
            return None
        # The first frame lies before every sentence, so it changes nothing and can fill up.
        frame = np.concatenate([frame, np.zeros(padded_count(len(frame), self.device) - len(frame), np.int64)])
        blocks = frame[:, None] * (self.hop // self.overlap) + np.arange(self.size // self.overlap)
        own = 4 * frame[:, None] + np.arange(2 * len(SMOOTHING))
        return Frames(*map(torch.from_numpy, (frame, blocks, rows.take(own), weights.take(own) * SMOOTHING.repeat(2))))

    def _changes(self, frames: Tensor, tracks: Tensor, levels: Tensor) -> Tensor:
        """[F, size] -> what filtering adds to them, windowed for adding up."""
        spectrum = torch.fft.rfft(frames)
        parts, gain = torch.view_as_real(spectrum).flatten(1), (tracks @ self.cosines).exp2_()
        if has_top := gain.shape != parts.shape:
            parts, top = parts[:, : gain.shape[1]], parts[:, gain.shape[1] :]
        before, after = _lengths(parts), _lengths(parts * gain)
        if has_top:
            rest = _lengths(top)
            before, after = before.hypot_(rest), after.hypot_(rest.mul_(gain[:, -1:]))
        parts.mul_(gain.mul_(before.mul_(levels).div_(after.clamp_(min=FAINT))).clamp_(max=MOST_GAIN).sub_(1))
        if has_top:
            top.mul_(gain[:, -1:])
        return torch.fft.irfft(spectrum, norm="forward").mul_(self.window)

    def shape(self, samples: Tensor, errors: Tensor, plan: Frames) -> None:
        """Filter [S] in place by the `errors` [N, WIDTH] of its units: their targets less their own acoustics."""
        at_points = points(errors)[..., : ENERGY + 1].clamp(-MOST_DB, MOST_DB).flatten(0, 1)
        tracks = torch.nn.functional.embedding_bag(plan.points, at_points, mode="sum", per_sample_weights=plan.weights)
        levels = (tracks.round_()[:, ENERGY, None] * (LEVEL_SHARE * OCTAVES_PER_DB / TRACK_STEPS)).exp2_()
        frames = samples.unfold(0, self.size, self.hop)
        blocks = samples[: len(samples) // self.overlap * self.overlap].view(-1, self.overlap)
        size = padded_count(CPU_CHUNK_SAMPLES // self.size, self.device) if samples.is_cpu else len(tracks)
        read = frames.index_select(0, plan.frame[:size])
        for first in range(0, len(tracks), size):
            rows = slice(first, first + size)
            changes = self._changes(read, tracks[rows, :UNIT_CEPSTRA], levels[rows])
            if rows.stop < len(tracks):  # before the first of them is changed by this chunk's last
                read = frames.index_select(0, plan.frame[rows.stop : rows.stop + size])
            blocks.index_add_(0, plan.blocks[rows].view(-1), changes.view(-1, self.overlap))
