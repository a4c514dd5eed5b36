"""Time-domain pitch-synchronous overlap-add."""

import numpy as np
import torch
from torch import Tensor

LONGEST_PERIOD = 0.02  # seconds; closures further apart than this have no voicing between them
UNVOICED_STEP = 0.005
GRAINS_AT_ONCE = 1024  # bounds the memory that a long, slow sentence takes


def analysis_marks(epochs: np.ndarray, length: int, sample_rate: int) -> tuple[np.ndarray, np.ndarray]:
    """Marks [M] from 0 to `length`: the epochs, and even steps where there are none. Also [M - 1] voiced flags."""
    anchors = np.unique(np.concatenate([[0], epochs[(epochs > 0) & (epochs < length)], [length]]))
    gaps = np.diff(anchors)
    voiced = gaps <= LONGEST_PERIOD * sample_rate
    voiced[[0, -1]] = False
    counts = np.where(voiced, 1, np.ceil(gaps / (UNVOICED_STEP * sample_rate))).astype(int)
    place = np.concatenate([[0], np.cumsum(counts)])
    return np.interp(np.arange(place[-1] + 1), place, anchors).round().astype(np.int64), np.repeat(voiced, counts)


def psola(
    samples: Tensor, marks: np.ndarray, voiced: np.ndarray, new_marks: np.ndarray, pitch_factor: np.ndarray
) -> Tensor:
    """Move the sound at `marks` [M] to the times `new_marks` [M], and scale the pitch between them by [M - 1].

    With `new_marks` equal to `marks` and factors of one, the samples come back unchanged.
    """
    periods = np.diff(marks)
    cycles = np.diff(new_marks) / periods * np.where(voiced, pitch_factor, 1)
    phase = np.concatenate([[0], np.cumsum(cycles)])
    times = np.interp(np.arange(int(np.ceil(phase[-1] - 1e-6)) + 1), phase, new_marks)
    source = np.interp(times, new_marks, np.arange(len(marks))).round().astype(int)
    centres = times.round().astype(np.int64)

    # A window never reaches past the next closure of either the source or the output.
    spacing = np.diff(centres)
    before = np.minimum(np.append(1, periods)[source], np.append(1, spacing))
    after = np.minimum(np.append(periods, 1)[source], np.append(spacing, 1))
    # Repeated noise would buzz at the repetition rate, so every other repeat is played backwards.
    is_noise = ~(np.append(voiced, False) | np.append(False, voiced))[source]
    repeat = np.arange(len(source)) - np.searchsorted(source, source)
    direction = np.where(is_noise & (repeat % 2 == 1), -1, 1)

    reach, total = int(max(before.max(), after.max(), 1)), round(float(new_marks[-1]))
    grains = torch.from_numpy(np.stack([marks[source], centres, before, after, direction])).to(samples.device)
    place = torch.arange(-reach, reach + 1, device=samples.device)
    output = samples.new_zeros(total + 2 * reach + 2)
    for origin, centre, rise, fall, sense in grains[:, :, None].split(GRAINS_AT_ONCE, dim=1):
        width = torch.where(place < 0, rise, fall).clamp(min=1)
        window = torch.cos((place / width).clamp(-1, 1) * (torch.pi / 2)).square()
        values = samples[(origin + sense * place).clamp(0, len(samples) - 1)] * window
        output.index_add_(0, (centre + place + reach).flatten(), values.flatten())
    return output[reach : reach + total]
