"""Spreads the step in level at each join over the sound around it."""

import torch
from torch import Tensor

from tts_torch.waveform.crossfading import SILENCE, rise
from tts_torch.waveform.joins import windows

MOST_LEVEL_STEP = 0.8  # natural log of an amplitude ratio; a larger step is part of the speech
QUIET_POWER = 500.0  # per sample; levels are not matched below it


def level_joins(samples: Tensor, audio: Tensor, joins: tuple[Tensor, Tensor, Tensor], fade: int, over: int) -> None:
    """In place, `over` so many samples. The levels are measured over `fade` samples.

    The `joins` are their places [J], the offsets [J + 1] at which the audio was read, and the fades' widths [J, 1].
    """
    (cuts, offsets, fades), half, device = joins, max(fade // 2, 1), audio.device
    taper = 1 - (2 * rise(torch.arange(-half, half, device=device), 2 * half) - 1).square()
    before, after = (
        windows(audio, cuts - half + side, 2 * half).square_().mul_(taper).sum(1) + QUIET_POWER * half
        for side in (offsets[:-1], offsets[1:])
    )
    step = ((after / before).log() / 2).clamp(-MOST_LEVEL_STEP, MOST_LEVEL_STEP)
    step *= torch.minimum(offsets[:-1], offsets[1:]) > SILENCE
    place = torch.arange(-(over // 2), over // 2, device=device)
    change, around = step[:, None] * (rise(place, over) - rise(place, fades)), cuts[:, None] + place
    samples *= torch.ones_like(samples).index_add_(0, around.clamp_(0, len(samples) - 1).flatten(), change.flatten())
