"""What the HMMs see of a recording."""

from collections.abc import Sequence
from dataclasses import dataclass

import torch
from torch import Tensor
from torch.nn.functional import max_pool1d

from train.analysis import Frames

ALIGNER_CEPSTRA = 12
LEVEL, VOICING = 0, 1  # columns of the features
DYNAMIC_RANGE_DB = (25.0, 50.0)  # bounds on the distance from loud speech down to silence
SLOPE_REACH = 2  # frames on either side

SPEECH_LEVEL = 0.5
CHANNEL_PRIOR_FRAMES = 40  # the mean spectrum of a very short recording is its phones', not its microphone's

QUIET_LEVEL = 0.25
QUIET_FRAMES = 31  # longer than a stop's closure
QUIET_MARGIN = 5  # frames of a quiet stretch that are left to the phones on either side
LOUD_LEVEL = 0.7
PAUSE_EVIDENCE = 8.0  # nats a frame


@dataclass
class Observations:
    features: Tensor  # [T, D] level, voicing, cepstra, then slopes and curvatures
    pause_prior: Tensor  # [T] log odds of a pause, from the level alone

    def __getitem__(self, frames: slice) -> "Observations":
        return Observations(self.features[frames], self.pause_prior[frames])


class Observer:
    """Turns frames into observations, on scales that are measured once for the whole corpus."""

    def __init__(self, corpus: Sequence[Frames], device: torch.device | str) -> None:
        self.device = device
        energy = torch.cat([frames.energy for frames in corpus]).sort().values
        quiet, loud = float(energy[len(energy) // 50]), float(energy[len(energy) * 9 // 10])
        self.range_db = min(max(loud - quiet, DYNAMIC_RANGE_DB[0]), DYNAMIC_RANGE_DB[1])
        self.floor_db = loud - self.range_db
        cepstra = torch.cat([frames.mfcc[::4, 1 : ALIGNER_CEPSTRA + 1] for frames in corpus]).to(device)
        is_speech = torch.cat([frames.energy[::4] for frames in corpus]) > self.floor_db + SPEECH_LEVEL * self.range_db
        self.mean, self.deviation = cepstra[is_speech].mean(0), cepstra.std(0, correction=0).clamp(min=1e-3)

    def __call__(self, frames: Frames, stride: int = 1) -> Observations:
        """Every `stride`th frame. Its level is 0 for silence and 1 for loud speech."""
        level = ((frames.energy.to(self.device) - self.floor_db) / self.range_db).clamp(min=0)
        cepstra = (frames.mfcc[:, 1 : ALIGNER_CEPSTRA + 1].to(self.device) - self.mean) / self.deviation
        is_speech = (level > SPEECH_LEVEL).float()
        cepstra -= is_speech @ cepstra / (is_speech.sum() + CHANNEL_PRIOR_FRAMES)
        slopes = _slopes(torch.column_stack([4 * level, cepstra]))
        features = torch.column_stack([level, frames.voiced.to(level), cepstra, slopes, _slopes(slopes)])
        return Observations(features[::stride], _pause_prior(level)[::stride])


def _slopes(values: Tensor) -> Tensor:
    """Regression slopes of [T, D], scaled to vary about as much as the values."""
    padded = torch.cat([values[:1]] * SLOPE_REACH + [values] + [values[-1:]] * SLOPE_REACH)
    lags = range(-SLOPE_REACH, SLOPE_REACH + 1)
    slopes = torch.zeros_like(values)
    for start, lag in enumerate(lags):
        slopes.add_(padded[start : start + len(values)], alpha=lag)
    return slopes * (4 / sum(lag * lag for lag in lags))


def _pause_prior(level: Tensor) -> Tensor:
    """Keeps long silences out of phones and loud speech out of pauses, whatever the models have learned. [T] -> [T]"""

    def running_max(values: Tensor, width: int) -> Tensor:
        return max_pool1d(values[None], width, stride=1, padding=width // 2)[0]

    centres = (running_max(level, QUIET_FRAMES) < QUIET_LEVEL).float()
    quiet = running_max(centres, QUIET_FRAMES - 2 * QUIET_MARGIN)
    return PAUSE_EVIDENCE * (quiet - (level > LOUD_LEVEL).float())
