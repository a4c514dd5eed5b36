"""Time-domain pitch-synchronous overlap-add."""

import numpy as np
import torch
from torch import Tensor

from tts_torch.compute.runs import true_runs

LONGEST_PERIOD = 0.02  # seconds; closures further apart than this have no voicing between them
UNVOICED_STEP = 0.005
SLACK_STEPS = 3  # of unvoiced sound on each side of a change, which may be retimed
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


def _whole_cycles(cycles: np.ndarray, is_changed: np.ndarray, voiced: np.ndarray) -> np.ndarray:
    """[M] cycles, with a whole number in each changed stretch, so that what follows it is in step with its source.

    Unvoiced sound in or beside the stretch takes up the difference. Where there is none, the pitch does.
    """
    near = np.convolve(is_changed, np.ones(2 * SLACK_STEPS + 1))[SLACK_STEPS:-SLACK_STEPS] > 0
    inside = is_changed | (near & ~voiced)
    run = np.cumsum(inside & ~np.append(False, inside[:-1])) * inside
    total, noise = np.bincount(run, cycles), np.bincount(run, cycles * ~voiced)
    give = np.where(noise[run] >= 1, cycles * ~voiced, cycles) * inside
    return cycles + give * ((total.round().clip(min=1) - total) / np.bincount(run, give).clip(min=1e-9))[run]


def _overlap_add(samples: Tensor, gaps: np.ndarray, output: Tensor) -> None:
    """Fill gaps between output marks with the fall of one grain and the rise of the next.

    `gaps` [8, G] are the start and the length, then each grain's source, width and direction.
    """
    length = gaps[1]
    table = np.vstack([np.cumsum(length) - length, gaps]).astype(np.int32)
    gap = torch.from_numpy(np.repeat(np.arange(len(length), dtype=np.int32), length)).to(samples.device)
    first, start, size, *grains = (row.index_select(0, gap) for row in torch.from_numpy(table).to(samples.device))
    step = torch.arange(len(gap), dtype=torch.int32, device=samples.device) - first
    halves = []
    for place, (origin, width, sense) in ((step, grains[:3]), (step - size, grains[3:])):
        window = (place / width).clamp_(-1, 1).mul_(torch.pi / 2).cos_().square_()
        halves.append(window.mul_(samples.index_select(0, (origin + sense * place).clamp_(0, len(samples) - 1))))
    output.index_copy_(0, (start + step).long(), halves[0] + halves[1])


def psola(
    samples: Tensor, marks: np.ndarray, voiced: np.ndarray, new_marks: np.ndarray, pitch_factor: np.ndarray
) -> Tensor:
    """Move the sound at `marks` [M] to the times `new_marks` [M], and scale the pitch between them by [M - 1].

    Between marks that keep their distance and have a factor of one, the samples are copied.
    """
    periods = np.diff(marks)
    stretch, factor = np.diff(new_marks) / periods, np.where(voiced, pitch_factor, 1)
    cycles = _whole_cycles(stretch * factor, np.abs(stretch - 1) + np.abs(factor - 1) > 1e-6, voiced)
    phase = np.concatenate([[0], np.cumsum(cycles)])
    times = np.interp(np.arange(round(phase[-1]) + 1), phase, new_marks)
    source = np.interp(times, new_marks, np.arange(len(marks))).round().astype(int)
    centres = times.round().astype(np.int64)

    # Repeated noise would buzz at the repetition rate, so every other repeat is played backwards.
    is_noise = ~(np.append(voiced, False) | np.append(False, voiced))[source]
    repeat = np.arange(len(source)) - np.searchsorted(source, source)
    direction = np.where(is_noise & (repeat % 2 == 1), -1, 1)

    origin, spacing = marks[source], np.diff(centres)
    is_copy = (np.diff(source) == 1) & (np.diff(origin) == spacing) & (direction[:-1] > 0)
    output = samples.new_zeros(int(centres[-1]))
    for first, last in true_runs(is_copy):
        output[centres[first] : centres[last]] = samples[origin[first] : origin[last]]
    # A window never reaches past the next closure of either the source or the output.
    fall = np.minimum(np.append(periods, 1)[source[:-1]], spacing).clip(min=1)
    rise = np.minimum(np.append(1, periods)[source[1:]], spacing).clip(min=1)
    gaps = np.stack([centres[:-1], spacing, origin[:-1], fall, direction[:-1], origin[1:], rise, direction[1:]])
    gaps = gaps[:, ~is_copy]
    for first in range(0, gaps.shape[1], GRAINS_AT_ONCE):
        _overlap_add(samples, gaps[:, first : first + GRAINS_AT_ONCE], output)
    return output
