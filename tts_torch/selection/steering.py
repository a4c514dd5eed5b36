"""Chooses units that already have the rate and pitch that markup asks for, so that less is left to modify."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from tts_torch.compute.arrays import take
from tts_torch.features.acoustics import DURATION, ENERGY, MEAN, PITCH, VOICING, points
from tts_torch.features.segments import Segments, Utterance
from tts_torch.selection.layout import Layout
from tts_torch.selection.search import Selector
from tts_torch.selection.targets import INSISTED_PRECISION, Targets

# Shifts are pairs: the log of a stretch, and semitones.
REACH = np.array([0.35, 3.0])  # beyond this a corpus has only its odd units to offer
INAUDIBLE = np.array([0.01, 0.25])


class Steered(NamedTuple):
    targets: Targets
    units: Tensor  # [N]
    achieved: np.ndarray  # [N, 3] the shift that the units bring along, and how many dB louder they are


def asked_shifts(utterances: Sequence[Utterance], segments: Segments, layout: Layout) -> np.ndarray | None:
    """[N, 2] for each unit, or None if no markup changes a rate or a pitch."""
    factors = [word.marked_style[:2] for utterance in utterances for word in utterance.words]
    if all(each == (1, 1) for each in factors):
        return None
    rate, pitch = np.array([*factors, (1.0, 1.0)])[segments.word[layout.segment].numpy()].T  # a pause is word -1
    return np.stack([-np.log(rate), 12 * np.log2(pitch)], axis=1)


def shifted(targets: Targets, shifts: np.ndarray) -> Targets:
    """By `shifts` [N, 2], as far as REACH."""
    stretch, semitones = torch.from_numpy(shifts.clip(-REACH, REACH)).to(targets.acoustics).unbind(1)
    acoustics, precision = targets.acoustics.clone(), targets.precision.clone()
    acoustics[:, DURATION] += stretch
    points(acoustics)[..., PITCH] += semitones[:, None]
    points(precision)[..., PITCH].clamp_(min=(semitones != 0)[:, None] * INSISTED_PRECISION / 2)
    return replace(targets, acoustics=acoustics, precision=precision)


def _achieved(before: np.ndarray, after: np.ndarray, run: np.ndarray, is_marked: np.ndarray) -> np.ndarray:
    """[N, WIDTH] twice -> [N, 2] the shift in the length of each unit's run, and in the pitch around the unit."""
    lengths = [np.bincount(run, np.exp(each[:, DURATION].astype(float))) for each in (before, after)]
    voiced = (before[:, MEAN + VOICING] * after[:, MEAN + VOICING] + 1e-3) * is_marked
    total, weight = (
        np.convolve(each, [1, 2, 1])[1:-1] for each in ((after - before)[:, MEAN + PITCH] * voiced, voiced)
    )
    return np.stack([np.log(lengths[1][run] / lengths[0][run]), total / weight.clip(min=1e-3)], axis=1)


def _louder(before: np.ndarray, after: np.ndarray, run: np.ndarray) -> np.ndarray:
    """[N, WIDTH] twice -> [N] dB, by each unit's run."""

    def level(units: np.ndarray) -> np.ndarray:
        seconds = np.exp(units[:, DURATION].astype(float))
        power = np.bincount(run, seconds * 10 ** (units[:, MEAN + ENERGY] / 10))[run]
        return 10 * np.log10(power / np.bincount(run, seconds)[run])

    return level(after) - level(before)


def steer(selector: Selector, targets: Targets, layout: Layout, plain: Tensor, asked: np.ndarray) -> Steered:
    """Search again inside each run of marked units. `plain` [N] is the path without markup, which the rest keeps."""
    opens = (asked != np.roll(asked, 1, axis=0)).any(1)
    is_marked = np.abs(asked).sum(1) > 0
    # A run keeps its outer units, so that its neighbours keep their joins.
    is_free = torch.from_numpy(is_marked & ~opens & ~np.roll(opens, -1)).to(plain.device)
    wanted = shifted(targets, asked)
    candidates = selector.candidates(wanted, layout)
    units = selector.search(wanted, layout, torch.where(is_free[:, None], candidates, plain[:, None]))

    before, after = take(selector.inventory.acoustics, torch.stack([plain, units])).cpu().numpy()
    achieved = _achieved(before, after, np.cumsum(opens), is_marked)
    achieved = np.where(np.abs(achieved - asked) < INAUDIBLE, asked, achieved) * is_marked[:, None]
    return Steered(
        shifted(targets, achieved), units, np.column_stack([achieved, _louder(before, after, np.cumsum(opens))])
    )
