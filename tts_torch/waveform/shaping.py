"""Filters spliced speech part of the way to its targets' spectra and levels.

The best unit on offer was often said in another context, and its formants lean towards the wrong neighbours.
"""

import math
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from tts_torch.compute.quantising import quantise
from tts_torch.features.acoustics import UNIT_CEPSTRA, points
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
ENVELOPE_BITS = 10  # few enough for exact products with the ramps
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


def _level_gains(decibels: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """[M, 2] twice, for the points around each moment -> [M] the smoothed factor on the level."""
    parts = np.minimum(np.maximum(decibels, -MOST_DB), MOST_DB) * weights
    track = parts[:, 0] + parts[:, 1]
    track[1:-1] = (track[:-2] + track[2:]) / 4 + track[1:-1] / 2
    return np.minimum(np.exp2(track * (LEVEL_SHARE * OCTAVES_PER_DB / TRACK_STEPS)), MOST_GAIN)


class Frames(NamedTuple):
    """The F frames that are filtered. Each one's filter is a weighted sum of the errors at ten of the units' points.

    The level also changes inside a frame, since one that steps from frame to frame sounds rough.
    """

    frame: Tensor  # [F]
    blocks: Tensor  # [F, 4] of the overlap's length, which the frame covers
    points: Tensor  # [F, 10]
    weights: Tensor  # [F, 10]
    level: Tensor  # [F, 1] the gain in its middle, over its size, which scales the inverse FFT
    envelope: Tensor  # [F, 5] factors on that, half a hop apart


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
        self.cosines = (quantise(cosines * math.sqrt(2) * OCTAVES_PER_DB, 10) / TRACK_STEPS).to(device)
        self.ramps = self._ramps().to(device)
        self.window = self.ramps.sum(0)

    def _moments(self, count: int) -> np.ndarray:
        """In samples, half a hop apart. The third is the middle of the first frame."""
        return np.arange(-1, count - 1) * (self.hop // 2) + self.overlap // 2

    def _ramps(self) -> Tensor:
        """[5, size] a frame's window, shared out among its moments."""
        time, moments = torch.arange(self.size) + 0.5, torch.from_numpy(self._moments(len(SMOOTHING)))
        window = torch.sin((torch.minimum(time, time.flip(0)) / self.overlap).clamp(max=1) * (math.pi / 2)).square()
        return quantise((1 - (time - moments[:, None]).abs() / (self.hop // 2)).relu() * window, ENVELOPE_BITS + 1)

    def plan(self, splice: Splice, is_speech: np.ndarray, too_quiet: np.ndarray) -> Frames | None:
        """On the host. `too_quiet` [N, 3] is by how many dB the units miss their targets' levels, at their points.

        The splice must be on a grid of `hop`, so that a sentence gets the same frames in any batch.
        """
        times: np.ndarray = np.empty((len(is_speech), 3), np.int64)
        times[:, 0], times[:, 1], times[:, 2] = splice.start, (splice.start + splice.end) >> 1, splice.end
        nearness = np.minimum(np.maximum(2 - splice.distance_from_joins(times) * (2 / self.bypass), 0), 1)
        shares = (nearness * (is_speech[:, None] * (self.share * TRACK_STEPS))).astype(np.float32).ravel()
        times, frames = times.ravel(), (splice.total - self.overlap) // self.hop
        moments = self._moments(2 * frames + 3)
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
        gains = _level_gains(too_quiet.take(rows), weights).take(own[:, ::2] >> 1)
        level = gains[:, len(SMOOTHING) // 2, None]
        envelope = (gains / level * 2**ENVELOPE_BITS).round() / 2**ENVELOPE_BITS
        arrays = frame, blocks, rows.take(own), weights.take(own) * SMOOTHING.repeat(2), level / self.size, envelope
        return Frames(*map(torch.from_numpy, arrays))

    def _changes(self, frames: Tensor, tracks: Tensor, levels: Tensor, envelopes: Tensor) -> Tensor:
        """[F, size] -> what filtering adds to them, windowed for adding up."""
        spectrum, gain = torch.fft.rfft(frames), (tracks @ self.cosines).exp2_()
        # Each bin twice, for its real and imaginary part: real arithmetic is much faster than complex.
        parts, gain = spectrum.view(torch.float32), torch.complex(gain, gain).view(torch.float32)
        if has_top := gain.shape != parts.shape:
            parts, top = parts[:, : gain.shape[1]], parts[:, gain.shape[1] :]
        before, after = _lengths(parts), _lengths(parts * gain)
        if has_top:
            rest = _lengths(top)
            before, after = before.hypot_(rest), after.hypot_(rest.mul_(gain[:, -1:]))
        parts.mul_(gain.mul_(before.mul_(levels).div_(after.clamp_(min=FAINT))).clamp_(max=MOST_GAIN / self.size))
        if has_top:
            top.mul_(gain[:, -1:])
        filtered = torch.fft.irfft(spectrum, norm="forward").mul_(envelopes @ self.ramps)
        return filtered.addcmul_(frames, self.window, value=-1)

    def shape(self, samples: Tensor, errors: Tensor, plan: Frames) -> None:
        """Filter [S] in place by the `errors` [N, WIDTH] of its units: their targets less their own acoustics."""
        at_points = points(errors)[..., :UNIT_CEPSTRA].clamp(-MOST_DB, MOST_DB).flatten(0, 1)
        tracks = torch.nn.functional.embedding_bag(plan.points, at_points, mode="sum", per_sample_weights=plan.weights)
        frames = samples.unfold(0, self.size, self.hop)
        blocks = samples[: len(samples) // self.overlap * self.overlap].view(-1, self.overlap)
        size = padded_count(CPU_CHUNK_SAMPLES // self.size, self.device) if samples.is_cpu else len(tracks)
        read = frames.index_select(0, plan.frame[:size])
        for first in range(0, len(tracks), size):
            rows = slice(first, first + size)
            changes = self._changes(read, tracks[rows].round_(), plan.level[rows], plan.envelope[rows])
            if rows.stop < len(tracks):  # before the first of them is changed by this chunk's last
                read = frames.index_select(0, plan.frame[rows.stop : rows.stop + size])
            blocks.index_add_(0, plan.blocks[rows].view(-1), changes.view(-1, self.overlap))
