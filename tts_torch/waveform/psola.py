"""Time-domain pitch-synchronous overlap-add, planned on the host for many sentences at once.

A grain is the sound around one mark. It fades into the next grain, unless that was recorded just as far from it.
"""

from typing import NamedTuple

import numpy as np
import torch

from tts_torch.compute.runs import numbered_within, true_runs
from tts_torch.waveform.crossfading import Crossfader, Fades, block_size

LONGEST_PERIOD = 0.02  # seconds; closures further apart than this have no voicing between them
UNVOICED_STEP = 0.005
SLACK_STEPS = 3  # of unvoiced sound on each side of a change, which may be retimed
CYCLE = 1 << 24  # phases are whole numbers, which add up alike in any batch
NEARLY_HALF = 0.4863  # for rounding: exact halves are common, and would go either way by the last bit
MOST_DRIFT = 8  # a grain moves by up to a period over this, so that it can be copied with the one before
UNCHANGED = 1e-6
_GOLDEN = 0.6180339887


class Marks(NamedTuple):
    """M marks, and the M - 1 gaps between them."""

    sample: np.ndarray  # [M]
    voiced: np.ndarray  # [M - 1]
    is_between: np.ndarray  # [M - 1] it lies between two sentences


def _mended(anchors: np.ndarray, is_closure: np.ndarray, longest: float) -> tuple[np.ndarray, np.ndarray]:
    """[A] twice. A join that was shifted off its closure can double the closure or lose it."""
    gaps, is_period = anchors[1:] - anchors[:-1], is_closure[1:] & is_closure[:-1]
    # The median of five, in which a gap that is no period counts as a long one.
    around = np.concatenate([[longest] * 2, np.where(is_period, gaps, longest), [longest] * 2]).astype(np.float32)
    low, high = np.minimum(around[1:], around[:-1]), np.maximum(around[1:], around[:-1])
    one, other = np.maximum(low[:-3], low[3:]), np.minimum(high[:-3], high[3:])
    own = around[2:-2]
    usual = np.maximum(np.minimum(one, other), np.minimum(np.maximum(one, other), own))
    is_steady = is_period & (usual < longest)
    copies = np.ones(len(anchors), np.int64)
    copies[1:] -= is_steady & (own <= 0.4 * usual)
    lost = (is_steady & (own > 1.6 * usual) & (own < 2.4 * usual)).nonzero()[0] + 1
    copies[lost] = 2
    mended = anchors.repeat(copies)
    mended[copies.cumsum()[lost] - 2] -= (gaps[lost - 1] + 1) // 2
    return mended, is_closure.repeat(copies)


def analysis_marks(closures: np.ndarray, starts: np.ndarray, ends: np.ndarray, sample_rate: int) -> Marks:
    """Through the sentences from `starts` [B] to `ends` [B]: the closures, and even steps where there are none."""
    edges = np.array([starts, ends]).T.ravel()
    places = closures.searchsorted(edges) + np.arange(len(edges))
    is_closure = np.ones(len(closures) + len(edges), bool)
    is_closure[places] = False
    anchors = np.empty(len(is_closure), np.int64)
    anchors[is_closure], anchors[places] = closures, edges
    anchors, is_closure = _mended(anchors, is_closure, LONGEST_PERIOD * sample_rate)
    gaps, between = anchors[1:] - anchors[:-1], (~is_closure).nonzero()[0][1:-1:2]
    voiced = is_closure[1:] & is_closure[:-1] & (gaps <= LONGEST_PERIOD * sample_rate)
    counts, is_between = np.minimum(gaps, 1), np.zeros(len(gaps), bool)
    counts[~voiced] = np.ceil(gaps[~voiced] / (UNVOICED_STEP * sample_rate))
    counts[between], is_between[between] = 2 * SLACK_STEPS, True  # so that no change reaches the next sentence
    gap, step = numbered_within(counts)
    marks = anchors[gap] + ((gaps / np.maximum(counts, 1))[gap] * step + NEARLY_HALF).astype(np.int64)
    return Marks(np.append(marks, anchors[-1]), voiced[gap], is_between[gap])


def _phases(cycles: np.ndarray, is_changed: np.ndarray, marks: Marks) -> tuple[np.ndarray, np.ndarray]:
    """From the cycles in each gap [M - 1]: the phase at each mark [M], and the gaps [M - 1] that are retimed.

    Each changed stretch gets a whole number of cycles, so that what follows it is in step with its source. Unvoiced
    sound in or beside the stretch takes up the difference. Where there is none, the pitch does.
    """
    near = is_changed.copy()
    for step in range(1, SLACK_STEPS + 1):
        near[step:] |= is_changed[:-step]
        near[:-step] |= is_changed[step:]
    inside = is_changed | (near & ~marks.voiced & ~marks.is_between)
    steps, rows = np.full(len(cycles) + 1, CYCLE), inside.nonzero()[0]
    if len(rows):
        sizes = np.diff(true_runs(inside))[:, 0]
        firsts, own = sizes.cumsum() - sizes, (cycles[rows] * CYCLE + NEARLY_HALF).astype(np.int64)
        total, noise = np.add.reduceat(own, firsts), np.add.reduceat(own * ~marks.voiced[rows], firsts)
        whole, has_noise = np.maximum((total + CYCLE // 2) // CYCLE, 1) * CYCLE, noise >= CYCLE
        share = ((whole - total) / np.where(has_noise, noise, np.maximum(total, 1))).repeat(sizes)
        own += (own * share * ~(marks.voiced[rows] & has_noise.repeat(sizes))).astype(np.int64)
        own[firsts] += whole - np.add.reduceat(own, firsts)
        steps[rows + 1] = own
    return steps.cumsum() - CYCLE, inside


class Psola:
    def __init__(self, sample_rate: int, device: torch.device) -> None:
        self.step = UNVOICED_STEP * sample_rate
        self.fader = Crossfader(block_size(sample_rate), 1, int(LONGEST_PERIOD * sample_rate), device)

    def plan(self, marks: Marks, new_marks: np.ndarray, pitch_factor: np.ndarray, total: int, source: int) -> Fades:
        """Move the sound at the M marks to the times `new_marks` [M], and scale the pitch between them by [M - 1].

        That makes `total` samples from a `source` of so many. Between marks that keep their distance and have a factor
        of one, the samples are copied.
        """
        periods, lengths = marks.sample[1:] - marks.sample[:-1], new_marks[1:] - new_marks[:-1]
        stretch = np.where(marks.is_between, 1, lengths / periods)
        is_shifted = marks.voiced & (np.abs(pitch_factor - 1) > UNCHANGED)
        cycles = np.where(is_shifted, stretch * pitch_factor, stretch)
        phase, is_retimed = _phases(cycles, is_shifted | (np.abs(stretch - 1) > UNCHANGED), marks)

        grains = -(-phase // CYCLE)  # before each mark
        gap = np.append(np.arange(len(periods)).repeat(grains[1:] - grains[:-1]), len(periods) - 1)
        onward = (np.arange(len(gap)) * CYCLE - phase[gap]) / (phase[1:] - phase[:-1])[gap]
        mark = gap + (onward > NEARLY_HALF)
        centres = (new_marks[gap] + onward * lengths[gap] + NEARLY_HALF).astype(np.int64)
        origins = marks.sample[mark]

        # Repeated noise would buzz at the repetition rate, so each repeat is read from a place nearby.
        repeats = (mark[1:-1] == mark[:-2]).nonzero()[0] + 1
        repeats = repeats[
            ~marks.voiced.take(mark[repeats], mode="clip") & ~marks.voiced[np.maximum(mark[repeats] - 1, 0)]
        ]
        if len(repeats):
            count = repeats - np.maximum.accumulate(np.arange(len(gap)) * marks.is_between[gap - 1])[repeats]
            origins[repeats] += ((count**2 * _GOLDEN % 1 - 0.5) * self.step).astype(np.int64)

        # Where only the timing changes, grains that follow each other keep the distance that they were recorded at.
        follows = np.append(False, mark[1:] - mark[:-1] == 1) & (is_retimed & ~is_shifted)[gap]
        follows[1:] &= ~(is_shifted | marks.is_between)[gap[:-1]]
        follows[-1] = False
        offsets = origins - centres
        drift = offsets[np.maximum.accumulate(np.arange(len(gap)) * ~follows)] - offsets
        drift *= np.abs(drift) * MOST_DRIFT <= periods[gap]
        offsets += drift
        centres -= drift
        centres = np.maximum.accumulate(centres)

        # A window never reaches past the next closure of either the source or the output.
        last = (offsets[1:] != offsets[:-1]).nonzero()[0]
        starts, widths = np.empty((2, len(last), 2), np.int64)
        cuts, ends = centres[last], centres[last + 1]
        for width, period in zip(widths.T, (mark[last], mark[last + 1] - 1), strict=True):
            width[:] = np.minimum(periods.take(period, mode="clip"), ends - cuts).clip(1, self.fader.widest)
        starts[:, 0], starts[:, 1] = cuts, ends - widths[:, 1]
        return self.fader.plan(cuts, np.append(offsets[last], offsets[-1]), starts, widths, total, source)
