"""What sub-costs measure: targets beside their candidates, and candidates beside the next ones.

Each quantity is computed once, for all columns together, and laid out so that a sub-cost reads contiguous memory.
"""

from functools import cached_property

import torch
from torch import Tensor

from tts_torch.compute.arrays import take
from tts_torch.features.acoustics import DURATION, END, GROUPS, MEAN, PITCH, START, VOICING, column_groups
from tts_torch.selection.edges import distance_factors
from tts_torch.selection.inventory import Inventory
from tts_torch.selection.targets import Targets

DEVIATION_STEPS = 32  # whole numbers, so that their squares add up exactly
MOST_DEVIATIONS = 16
UNHEARD = 1.0  # semitones
UNVOICED_MISS = 10.0  # semitones, for the share of a unit beyond FADING that lacks voice
FADING = 0.4  # the voice may die away at the end of a phrase


class Candidates:
    """N targets beside K candidate units each. Every measure is [N, K]."""

    def __init__(self, targets: Targets, units: Tensor, inventory: Inventory, phone_distances: Tensor) -> None:
        self.targets, self.units, self.inventory, self.phone_distances = targets, units, inventory, phone_distances
        self.labels = take(inventory.labels, units).permute(2, 0, 1).contiguous()
        self.error = take(inventory.acoustics, units).sub_(targets.acoustics[:, None])  # [N, K, WIDTH]

    @cached_property
    def _differences(self) -> Tensor:
        wanted = self.targets.labels.T[: len(self.labels), :, None]
        return (self.labels - wanted).abs_().clamp_(max=1).float()

    def differs(self, label: int) -> Tensor:
        return self._differences[label]

    def phone_distance(self, label: int) -> Tensor:
        return take(self.phone_distances, self.targets.labels[:, label]).gather(1, self.labels[label].long())

    def gap(self, column: int) -> Tensor:
        return self.error[..., column].abs()

    @cached_property
    def _z_distances(self) -> Tensor:
        steps = self.error * (self.targets.precision.sqrt() * DEVIATION_STEPS)[:, None]
        steps = steps.round_().clamp_(-MOST_DEVIATIONS * DEVIATION_STEPS, MOST_DEVIATIONS * DEVIATION_STEPS)
        member = (column_groups(steps.device) == torch.arange(len(GROUPS), device=steps.device)[:, None]).float()
        squares = member @ steps.mul_(steps).flatten(0, 1).T
        return squares.div_(member.sum(1, keepdim=True) * DEVIATION_STEPS**2).sqrt_().view(-1, *self.units.shape)

    def z_distance(self, group: str) -> Tensor:
        """The root mean square of the error in predicted standard deviations, over one of GROUPS."""
        return self._z_distances[GROUPS.index(group)]

    @cached_property
    def voiced(self) -> Tensor:
        return self.targets.acoustics[:, None, MEAN + VOICING].clamp(0, 1)

    @cached_property
    def pitch_error(self) -> Tensor:
        return self.gap(MEAN + PITCH).mul_(self.voiced)

    @cached_property
    def pitch_miss(self) -> Tensor:
        """In semitones beyond what goes unheard, times the pull. A pitch that carries meaning also needs voicing."""
        targets = self.targets
        miss = (self.gap(START + PITCH) + self.gap(MEAN + PITCH) + self.gap(END + PITCH)).div_(3).sub_(UNHEARD).relu_()
        unvoiced = (
            self.error[..., MEAN + VOICING].neg().sub_(FADING).relu_().mul_(targets.insistence[:, None] * UNVOICED_MISS)
        )
        return miss.mul_(self.voiced).add_(unvoiced).mul_(targets.pull[:, None])

    @cached_property
    def pace_cost(self) -> Tensor:
        return (
            (self.error[..., DURATION] + self.targets.acoustics[:, DURATION, None])
            .exp_()
            .mul_(self.targets.haste[:, None])
        )

    @cached_property
    def slope_error(self) -> Tensor:
        """In semitones over the unit."""
        return self.error[..., END + PITCH] - self.error[..., START + PITCH]

    @cached_property
    def slope_turns(self) -> Tensor:
        """1 where the pitch moves the other way than the target's."""
        wanted = (self.targets.acoustics[:, END + PITCH] - self.targets.acoustics[:, START + PITCH])[:, None]
        return ((self.slope_error + wanted) * -wanted).sign_().relu_() * self.voiced.round()


def _product_size(left: Tensor, right: Tensor) -> Tensor:
    """[N, K, C] twice -> [N, K, K] the absolute dot product of every pair."""
    return (left @ right.transpose(1, 2)).abs_()


class Joins:
    """N joins, from K units on the left to K on the right. Every measure broadcasts to [N, K, K]."""

    def __init__(self, targets: Targets, left: Tensor, right: Tensor, inventory: Inventory) -> None:
        """`targets` are those of the right side."""
        self.targets, self.left, self.right, self.edges = targets, left, right, inventory.edges

    def _sides(self, columns: tuple[Tensor, Tensor]) -> tuple[Tensor, Tensor]:
        return take(columns[0], self.left), take(columns[1], self.right)

    def step(self, column: int) -> Tensor:
        left, right = self._sides((self.edges.tails[:, column], self.edges.heads[:, column]))
        return (left[:, :, None] - right[:, None]).abs_()

    @cached_property
    def pitch_step(self) -> Tensor:
        """In semitones where both sides are voiced, else zero."""
        return _product_size(*self._sides(self.edges.pitch_factors))

    def distance(self, energy: float = 0.0, voicing: float = 0.0) -> Tensor:
        """Euclidean distance between the cepstra, with energy and voicing scaled by these."""
        return _product_size(*self._sides(self.edges.factors(energy, voicing))).sqrt_()

    def scaled_distance(self, scale: Tensor) -> Tensor:
        """Euclidean distance between the first C columns, each scaled for its join by [N, 1, C]."""
        sides = self._sides((self.edges.tails, self.edges.heads))
        return _product_size(*distance_factors(*(side[..., : scale.shape[2]] * scale for side in sides))).sqrt_()

    def flag(self, label: int) -> Tensor:
        return (self.targets.labels[:, None, None, label] > 0).float()
