"""Lays runs of recorded samples end to end, with cross-fades and matched levels."""

import torch
from torch import Tensor

from tts_torch.waveform.joins import windows

FULL_SCALE = 32768
MOST_LEVEL_STEP = 0.8  # natural log of an amplitude ratio; a larger step is part of the speech
QUIET_POWER = 500.0  # per sample; levels are not matched below it
SILENCE = -(2**30)  # a source position so far before the audio that every read clamps to its first sample, a zero


def _rise(place: Tensor, width: Tensor | int) -> Tensor:
    """A raised cosine from 0 to 1 over `width` samples, centred between places -1 and 0."""
    return torch.sin(((place + 0.5) / width).clamp(-0.5, 0.5) * torch.pi).add_(1).div_(2)


def _add_around(signal: Tensor, centres: Tensor, values: Tensor) -> None:
    """Add `values` [J, W] to the signal, centred on `centres` [J]."""
    place = torch.arange(values.shape[1], device=signal.device) - values.shape[1] // 2
    signal.index_add_(0, (centres[:, None] + place).flatten(), values.flatten())


def concatenate(
    audio: Tensor,
    starts: Tensor,
    offsets: Tensor,
    total: int,
    fade: int,
    fades: Tensor | None = None,
    levelling: int = 0,
) -> Tensor:
    """[total] samples: from each of `starts` [R] on, the audio at `offsets` [R] from there.

    Joins fade over `fade` samples, or over `fades` [R - 1] if given, none longer than `fade`. A step in level at a
    join is spread over `levelling` samples.
    """
    half, device = max(fade // 2, 1), audio.device
    margin = max(half, levelling)
    steps = torch.ones(total, dtype=torch.int32 if len(audio) + total < -SILENCE else torch.long, device=device)
    steps.index_add_(0, starts, offsets.diff(prepend=offsets.new_ones(1)).to(steps.dtype))
    samples = torch.zeros(total + 2 * margin, device=device)
    samples[margin:-margin] = audio.index_select(0, steps.cumsum_(0).clamp_(min=0))

    # Each fade is added as a correction to the hard cut, so fades that overlap still sum to one.
    cuts, place = starts[1:], torch.arange(-half, half, device=device)
    left, right = (windows(audio, cuts - half + side, 2 * half) for side in (offsets[:-1], offsets[1:]))
    width = 2 * half if fades is None else fades[:, None]
    _add_around(samples, cuts + margin, ((right - left) * (_rise(place, width) - (place >= 0).float())).round_())

    if levelling > 2 * half:
        taper = 1 - (2 * _rise(place, 2 * half) - 1).square()
        before, after = ((side.square_().mul_(taper)).sum(1) + QUIET_POWER * half for side in (left, right))
        level_step = ((after / before).log() / 2).clamp(-MOST_LEVEL_STEP, MOST_LEVEL_STEP)
        level_step *= torch.minimum(offsets[:-1], offsets[1:]) > SILENCE
        place = torch.arange(-(levelling // 2), levelling // 2, device=device)
        gain = torch.ones_like(samples)
        _add_around(gain, cuts + margin, level_step[:, None] * (_rise(place, levelling) - _rise(place, width)))
        samples *= gain
    return samples[margin:-margin].div_(FULL_SCALE).clamp_(-1, 1)
