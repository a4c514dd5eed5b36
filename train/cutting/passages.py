"""A recording of any length as passages of a few seconds, which begin and end in pauses."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np
import torch
from scipy.ndimage import maximum_filter1d, minimum_filter1d, uniform_filter1d
from torch import Tensor

from train.analysis.frames import power_spectrum

SAMPLE_RATE = 16_000
HOP, WINDOW, FFT_SIZE = 160, 400, 512
FRAME_RATE = SAMPLE_RATE // HOP
BANDS = 26
BAND_RANGE_HZ = (80, 7400)

PASSAGE_FRAMES = (7 * FRAME_RATE, 14 * FRAME_RATE)
SILENCE_WEIGHT = 0.4
BOUNDARY_FRAMES = (7, 15, 21, 41)  # a passage ends where it is quietest on all these scales
DYNAMIC_RANGE_DB = (20.0, 45.0)  # bounds on the distance from loud speech down to silence
FADING_DB = 20.0  # a passage that is further below the rest of its recording is not speech that has been turned down
SILENT_DB = -30.0  # of the loudest band, which is about 60 dB under full scale
QUIET_LEVEL = 0.35
PAUSE_FRAMES = 11


@dataclass(frozen=True, eq=False)
class Passage:
    recording: int
    start: int  # frame of the recording
    bands: Tensor  # [T, BANDS] float16, in dB above loud speech
    level: np.ndarray  # [T] 0 for silence and 1 for loud speech

    def __len__(self) -> int:
        return len(self.level)

    @property
    def is_pause(self) -> np.ndarray:
        """[T] bool"""
        return maximum_filter1d(minimum_filter1d(self.level < QUIET_LEVEL, PAUSE_FRAMES), PAUSE_FRAMES)

    @property
    def sounding_frames(self) -> int:
        return int((~self.is_pause).sum())


def band_centres() -> Tensor:
    """[BANDS + 2] in Hz, with the outer edges of the first and last band."""
    low, high = torch.log1p(torch.tensor(BAND_RANGE_HZ) / 700).tolist()
    return 700 * torch.linspace(low, high, BANDS + 2).expm1()


@cache
def _triangles() -> Tensor:
    """[FFT_SIZE // 2 + 1, BANDS]"""
    centres, hertz = band_centres(), torch.fft.rfftfreq(FFT_SIZE, 1 / SAMPLE_RATE)[:, None]
    rising, falling = (hertz - centres[:-2]) / centres.diff()[:-1], (centres[2:] - hertz) / centres.diff()[1:]
    return torch.minimum(rising, falling).clamp(min=0)


def _band_decibels(blocks: Iterable[np.ndarray]) -> Iterator[Tensor]:
    """Blocks [T, BANDS] of frames, of which number i is centred on i / FRAME_RATE seconds."""
    waiting, window = torch.zeros(WINDOW // 2), torch.hann_window(WINDOW)
    for block in blocks:
        waiting = torch.cat([waiting, torch.from_numpy(block)])
        if len(waiting) >= WINDOW:
            windows = waiting.unfold(0, WINDOW, HOP)
            power = power_spectrum((windows - windows.mean(1, keepdim=True)) * window, FFT_SIZE) @ _triangles()
            yield (10 * (power + 1e-9).log10()).half()
            waiting = waiting[len(windows) * HOP :]


def total_decibels(bands: Tensor) -> Tensor:
    """[T, B] -> [T]"""
    to_nats = float(np.log(10) / 10)
    return (bands.float() * to_nats).logsumexp(1) / to_nats


def _boundaries(energy: np.ndarray, is_sounding: np.ndarray) -> list[int]:
    """Silence counts for less, so that a slow reader's passage holds as many phones as a quick one's."""
    smooth = np.sum([uniform_filter1d(energy, width) for width in BOUNDARY_FRAMES], axis=0)
    elapsed = np.where(is_sounding, 1, SILENCE_WEIGHT).cumsum()
    boundaries = [0]
    while elapsed[-1] - (start := elapsed[boundaries[-1]]) > PASSAGE_FRAMES[1]:
        first, end = np.searchsorted(elapsed, start + np.array(PASSAGE_FRAMES))
        boundaries.append(int(first + smooth[first : min(end, len(energy) - FRAME_RATE)].argmin()))
    return [*boundaries, len(energy)]


def split_into_passages(blocks: Iterable[np.ndarray], recording: int) -> list[Passage]:
    """`blocks` are mono samples at SAMPLE_RATE. A silent recording has no passages.

    Each has its own scale of levels, since that of a talk drifts.
    """
    measured = list(_band_decibels(blocks))
    if not measured or max(each.max().item() for each in measured) < SILENT_DB:
        return []
    bands, energy = torch.cat(measured), torch.cat([total_decibels(each) for each in measured]).numpy()
    least_loud = np.quantile(energy, 0.95) - FADING_DB
    boundaries, passages = _boundaries(energy, energy > least_loud - FADING_DB / 2), []
    for start, end in pairwise(boundaries):
        own = energy[start:end]
        loud = float(max(np.quantile(own[own >= own.max() - DYNAMIC_RANGE_DB[1]], 0.9), least_loud))
        span = float(np.clip(loud - np.quantile(own, 0.05), *DYNAMIC_RANGE_DB))
        passages.append(Passage(recording, start, bands[start:end].sub_(loud), (1 + (own - loud) / span).clip(min=0)))
    return passages
