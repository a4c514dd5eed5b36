"""Every sub-cost, as one named entry in a table.

The first ten target and first five join entries are Tables 1 and 2 of "The UPC TTS System Description for the
2008 Blizzard Challenge".
"""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Generic, NamedTuple, TypeVar

import torch
from torch import Tensor

from tts_torch.acoustics import CEPSTRA, DURATION, END, ENERGY, MEAN, PITCH, POINT, START, VOICING, points
from tts_torch.exact import snap
from tts_torch.selection.inventory import Inventory, take
from tts_torch.selection.layout import (
    ACCENT,
    CLUSTER,
    FAR,
    GROUP_POSITION,
    IS_FINAL,
    NEAR,
    PART,
    PLACE,
    ROLE,
    SPELLING,
    STRESS,
    TONE,
    WORD_EDGE,
)
from tts_torch.selection.targets import Targets


class Candidates:
    """N targets beside K candidate units each. Every measure is [N, K]."""

    def __init__(self, targets: Targets, units: Tensor, inventory: Inventory, phone_distances: Tensor) -> None:
        self.targets, self.units, self.inventory, self.phone_distances = targets, units, inventory, phone_distances
        self.labels = take(inventory.labels, units)
        self.acoustics = take(inventory.acoustics, units)

    def differs(self, label: int) -> Tensor:
        return self.labels[..., label] != self.targets.labels[:, None, label]

    def phone_distance(self, label: int) -> Tensor:
        pair = self.labels[..., label] + self.targets.labels[:, None, label] * len(self.phone_distances)
        return take(self.phone_distances.flatten(), pair)

    @cached_property
    def error(self) -> Tensor:
        """[N, K, WIDTH]"""
        return self.acoustics - self.targets.acoustics[:, None]

    @cached_property
    def surprise(self) -> Tensor:
        """[N, K, WIDTH] squared error over predicted variance."""
        return self.error.square().mul_(self.targets.precision[:, None])

    @cached_property
    def point_surprise(self) -> Tensor:
        """[N, K, POINT] the mean over the unit's start, mean and end."""
        start, mean, end = points(self.surprise).unbind(2)
        return (start + mean).add_(end).div_(3)

    @cached_property
    def voiced(self) -> Tensor:
        return self.targets.acoustics[:, None, MEAN + VOICING].clamp(0, 1)

    @cached_property
    def pitch_error(self) -> Tensor:
        return self.error[..., MEAN + PITCH].abs() * self.voiced

    @cached_property
    def slopes(self) -> tuple[Tensor, Tensor]:
        """The candidates' and the targets' change of pitch, in semitones."""
        unit, target = self.acoustics, self.targets.acoustics[:, None]
        return unit[..., END + PITCH] - unit[..., START + PITCH], target[..., END + PITCH] - target[..., START + PITCH]


class Joins:
    """N joins, from K units on the left to K on the right. Every measure broadcasts to [N, K, K]."""

    def __init__(self, targets: Targets, left: Tensor, right: Tensor, inventory: Inventory) -> None:
        """`targets` are those of the right side."""
        self.targets = targets
        self.left, self.right = take(inventory.tails, left), take(inventory.heads, right)

    def step(self, column: int) -> Tensor:
        return (self.left[:, :, None, column].contiguous() - self.right[:, None, :, column].contiguous()).abs_()

    @cached_property
    def pitch_step(self) -> Tensor:
        """In semitones where both sides are voiced, else zero. One matrix product gives the masked difference."""
        left, right = self.left[..., VOICING], self.right[..., VOICING]
        left_pitch, right_pitch = snap(self.left[..., PITCH], 8) * left, snap(self.right[..., PITCH], 8) * right
        return (torch.stack([left_pitch, -left], dim=2) @ torch.stack([right, right_pitch], dim=1)).abs_()

    def distance(self, scale: Tensor) -> Tensor:
        """Euclidean distance between the two edges, after scaling their columns by [..., POINT]."""
        left, right = snap(self.left * scale, 4), snap(self.right * scale, 4)
        left_square, right_square = left.square().sum(2, keepdim=True), right.square().sum(2, keepdim=True)
        left = torch.cat([-2 * left, left_square, torch.ones_like(left_square)], dim=2)
        right = torch.cat([right, torch.ones_like(right_square), right_square], dim=2)
        return (left @ right.transpose(1, 2)).abs_().sqrt_()

    def scales(self, energy: float = 0.0, voicing: float = 0.0) -> Tensor:
        """[POINT] ones for the cepstra, and these for the rest."""
        column = torch.arange(POINT, device=self.left.device)
        return (column < CEPSTRA) + energy * (column == ENERGY) + voicing * (column == VOICING)

    @property
    def precision(self) -> Tensor:
        """[N, 1, POINT] of the right target's start."""
        return self.targets.precision[:, None, START : START + POINT]

    def flag(self, label: int) -> Tensor:
        return self.targets.labels[:, None, None, label] > 0


Pairs = TypeVar("Pairs", Candidates, Joins)


class SubCost(NamedTuple, Generic[Pairs]):
    measure: Callable[[Pairs], Tensor]
    scale: float | None = None  # a distance that goes through a sigmoid has one: a typical size, where fitting starts


def _surprise(column: int) -> SubCost[Candidates]:
    return SubCost(lambda c: c.point_surprise[..., column].sqrt())


def _pitch_ratio(pairs: Candidates) -> Tensor:
    """The difference in Hz over the lower of the two, at the start plus at the end."""
    start, end = (pairs.error[..., point + PITCH].abs().mul_(math.log(2) / 12).exp_() for point in (START, END))
    return (start + end - 2) * pairs.voiced


TARGET_SUBCOSTS: dict[str, SubCost[Candidates]] = {
    "accent": SubCost(lambda c: c.differs(ACCENT)),
    "duration": SubCost(lambda c: c.error[..., DURATION].abs(), 0.8),
    "energy": SubCost(lambda c: c.error[..., MEAN + ENERGY].abs(), 10.0),
    "pitch": SubCost(lambda c: c.pitch_error, 4.0),
    "final_pitch": SubCost(lambda c: c.pitch_error * c.targets.labels[:, None, IS_FINAL], 4.0),
    "pitch_slope": SubCost(lambda c: torch.sub(*c.slopes).abs() * c.voiced, 2.0),
    "pitch_slope_sign": SubCost(lambda c: (torch.mul(*c.slopes) < 0) & (c.voiced > 0.5)),
    "group_position": SubCost(lambda c: c.differs(GROUP_POSITION)),
    "triphone": SubCost(lambda c: c.differs(NEAR) | c.differs(FAR)),
    "word": SubCost(lambda c: c.differs(SPELLING)),
    "diphone": SubCost(lambda c: c.differs(NEAR)),
    "near_phone": SubCost(lambda c: c.phone_distance(NEAR) / 2),
    "far_phone": SubCost(lambda c: c.phone_distance(FAR) / 2),
    "stress": SubCost(lambda c: c.differs(STRESS)),
    "role": SubCost(lambda c: c.differs(ROLE)),
    "word_edge": SubCost(lambda c: c.differs(WORD_EDGE)),
    "cluster": SubCost(lambda c: c.differs(CLUSTER) & (c.differs(SPELLING) | c.differs(PLACE))),
    "pitch_ratio": SubCost(_pitch_ratio, 0.5),
    "too_short": SubCost(lambda c: c.error[..., DURATION].neg().relu()),
    "tone": SubCost(lambda c: c.differs(TONE)),
    "misfit": SubCost(lambda c: take(c.inventory.misfit, c.units)),
    "predicted_spectrum": SubCost(lambda c: c.point_surprise[..., :CEPSTRA].mean(2).sqrt()),
    "predicted_energy": _surprise(ENERGY),
    "predicted_pitch": SubCost(lambda c: c.point_surprise[..., PITCH].sqrt() * c.voiced),
    "predicted_voicing": _surprise(VOICING),
    "predicted_duration": SubCost(lambda c: c.surprise[..., DURATION].sqrt()),
}

JOIN_SUBCOSTS: dict[str, SubCost[Joins]] = {
    "energy": SubCost(lambda j: j.step(ENERGY), 10.0),
    "pitch": SubCost(lambda j: j.pitch_step, 4.0),
    "final_pitch": SubCost(lambda j: j.pitch_step * j.flag(IS_FINAL), 4.0),
    "spectrum": SubCost(lambda j: j.distance(j.scales()), 12.0),
    "voicing": SubCost(lambda j: j.step(VOICING).round_()),
    "splice": SubCost(lambda j: torch.ones_like(j.flag(PART))),
    "phone_boundary": SubCost(lambda j: ~j.flag(PART)),
    "mahalanobis": SubCost(lambda j: j.distance(j.scales() * (j.precision / CEPSTRA).sqrt())),
    # Spectrum, energy and voicing in one product, and pitch with no sigmoid: a third of the work of the first five.
    "edge": SubCost(lambda j: j.distance(j.scales(energy=0.5, voicing=4.0))),
    "pitch_step": SubCost(lambda j: j.pitch_step),
    # Where the network expects the sound to vary, edges that match at the cut are likelier to part around it.
    "predicted_spread": SubCost(lambda j: j.precision[..., :CEPSTRA].reciprocal().sum(2, keepdim=True).sqrt() / 4),
}
