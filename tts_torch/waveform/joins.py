"""Aligns and cross-fades joins, all of a batch at once."""

import torch
from torch import Tensor

FULL_SCALE = 32768
NEARNESS = 0.1  # correlation given up to stay at the glottal closure where the unit was cut


def windows(audio: Tensor, first: Tensor, length: int) -> Tensor:
    """[J] first samples -> [J, length] float. A position before the audio reads its opening silence."""
    return audio.unfold(0, length, 1).index_select(0, first.clamp(0, len(audio) - length)).float()


def best_shifts(
    audio: Tensor, left_end: Tensor, right_start: Tensor, latest: Tensor, window: int, reach: int
) -> Tensor:
    """[J] how far to move each right side, at most `latest`, so that it continues the left side's waveform."""
    left = windows(audio, left_end - window // 2, window)
    right = windows(audio, right_start - window // 2 - reach, window + 2 * reach)
    size = 1 << (right.shape[1] - 1).bit_length()
    # Sums of products of 16-bit samples are whole numbers, so rounding removes any trace of how they were batched.
    left, right = left.double(), right.double()
    spectrum = torch.fft.rfft(right, size) * torch.fft.rfft(left, size).conj()
    products = torch.fft.irfft(spectrum, size)[:, : 2 * reach + 1].round()
    running = torch.nn.functional.pad(right.square().cumsum(1), (1, 0))
    power = (running[:, window:] - running[:, :-window]) * left.square().sum(1, keepdim=True)
    shifts = torch.arange(-reach, reach + 1, device=audio.device)
    match = products / (power + 1).sqrt() - (shifts / reach).square() * NEARNESS
    return match.masked_fill(shifts > latest[:, None], -torch.inf).argmax(1) - reach


def concatenate(audio: Tensor, starts: Tensor, offsets: Tensor, total: int, fade: int) -> Tensor:
    """[total] samples: from each of `starts` [R] on, the audio at `offsets` [R] from there, with cross-fades."""
    steps = torch.ones(total, dtype=torch.long, device=audio.device)
    steps.index_add_(0, starts, offsets.diff(prepend=offsets.new_ones(1)))
    half = fade // 2
    samples = torch.zeros(total + 2 * half, device=audio.device)
    samples[half : half + total] = audio.index_select(0, steps.cumsum_(0).clamp_(min=0))

    # Each fade is added as a correction to the hard cut, so fades that overlap still sum to one.
    first = starts[1:] - half
    change = windows(audio, first + offsets[1:], 2 * half) - windows(audio, first + offsets[:-1], 2 * half)
    place = torch.arange(2 * half, device=audio.device)
    rise = torch.sin((place + 0.5) * (torch.pi / (4 * half))).square()
    correction = (change * (rise - (place >= half).float())).round_()
    samples.index_add_(0, (starts[1:, None] + place).flatten(), correction.flatten())
    return samples[half : half + total].div_(FULL_SCALE).clamp_(-1, 1)
