"""What sub-costs measure: targets beside their candidates, and candidates beside the next ones.

Each quantity is computed once, for all columns together, and laid out so that a sub-cost reads contiguous memory.
"""

import torch
from torch import Tensor

from tts_torch.compute.arrays import take
from tts_torch.compute.lazy import lazy
from tts_torch.features.acoustics import DURATION, GROUPS, MEAN, VOICING
from tts_torch.selection import cost_columns as planes
from tts_torch.selection.cost_columns import LABEL_PLANES, SPECTRAL
from tts_torch.selection.edges import DISTANCE, FREE_JOIN, PITCH_STEP, distance_factors
from tts_torch.selection.inventory import Inventory
from tts_torch.selection.layout import FAR, IS_FINAL, NEAR
from tts_torch.selection.targets import Targets

UNHEARD = 1.0  # semitones
UNVOICED_MISS = 10.0  # semitones, for the share of a unit that lacks voice


class Candidates:
    """N targets beside K candidate units each. Every measure is [N, K]."""

    def __init__(self, targets: Targets, units: Tensor, inventory: Inventory, phone_distances: Tensor) -> None:
        self.targets, self.units, self.inventory, self.phone_distances = targets, units, inventory, phone_distances
        columns = inventory.cost_columns
        self._apart = take(columns.units, units).sub_(columns.rows(targets.acoustics, targets.labels)[:, None])
        rows = self._apart.view(units.numel(), -1)[:, SPECTRAL:].float()
        self._signed = (columns.to_planes @ rows.T).view(-1, *units.shape)
        self._sizes = self._signed[: planes.SHORTFALL].abs()
        self._sizes[LABEL_PLANES[NEAR] :].clamp_(max=1)
        self._planes = self._sizes.unbind() + self._signed[planes.SHORTFALL :].relu_().unbind()

    def size(self, plane: int) -> Tensor:
        """One of the planes that `cost_columns` names."""
        return self._planes[plane]

    def differs(self, label: int) -> Tensor:
        """For one of `cost_columns.COMPARED`."""
        return self._planes[LABEL_PLANES[label]]

    @lazy
    def error(self) -> Tensor:
        """[N, K, WIDTH] for any measure that the planes lack. It is slower."""
        return take(self.inventory.acoustics, self.units).sub_(self.targets.acoustics[:, None])

    def gap(self, column: int) -> Tensor:
        return self.error[..., column].abs()

    @lazy
    def _phone_distances(self) -> tuple[Tensor, ...]:
        wanted = self.targets.labels.T[NEAR : FAR + 1, :, None]
        apart = self._signed[LABEL_PLANES[NEAR] : LABEL_PLANES[FAR] + 1]
        cells = apart.add(wanted, alpha=len(self.phone_distances) + 1).long()
        return take(self.phone_distances.view(-1), cells).unbind()

    def phone_distance(self, label: int) -> Tensor:
        """For NEAR or FAR."""
        return self._phone_distances[label - NEAR]

    @lazy
    def _z_distances(self) -> tuple[Tensor, ...]:
        spectral, others = self.inventory.cost_columns.scales(self.targets.precision)
        spectrum = torch.linalg.vector_norm(self._apart[..., :SPECTRAL].float().mul_(spectral), dim=2)
        squares = (self._sizes[: len(others)] * others).square_()
        return spectrum, *squares.view(3, 3, *self.units.shape).sum(1).sqrt_().unbind()

    def z_distance(self, group: str) -> Tensor:
        """The root mean square of the error in predicted standard deviations, over one of GROUPS but the duration."""
        return self._z_distances[GROUPS.index(group)]

    @lazy
    def voiced(self) -> Tensor:
        return self.targets.acoustics[:, None, MEAN + VOICING].clamp(0, 1)

    @lazy
    def pitch_error(self) -> Tensor:
        return self.size(planes.MEAN_PITCH) * self.voiced

    @property
    def final_pitch_error(self) -> Tensor:
        return self.pitch_error * self.targets.labels[:, None, IS_FINAL]

    @lazy
    def pitch_miss(self) -> Tensor:
        """In semitones beyond what goes unheard, times the pull. A pitch that carries meaning also needs voicing."""
        miss = self._sizes[planes.PITCHES].mean(0).sub_(UNHEARD).relu_().mul_(self.voiced)
        miss.addcmul_(self.size(planes.VOICE_LACKING), self.targets.insistence[:, None], value=UNVOICED_MISS)
        return miss.mul_(self.targets.pull[:, None])

    @lazy
    def pace_cost(self) -> Tensor:
        seconds = (self._signed[planes.LENGTH] + self.targets.acoustics[:, DURATION, None]).exp_()
        return seconds.mul_(self.targets.haste[:, None])

    @property
    def slope_turns(self) -> Tensor:
        """1 where the pitch moves the other way than the target's."""
        return (self.size(planes.SLOPE_SIGN) * self.voiced.round()).floor_()


def _product_size(left: Tensor, right: Tensor) -> Tensor:
    """[N, K, C] twice -> [N, K, K] the absolute dot product of every pair."""
    return torch.bmm(left, right.transpose(1, 2)).abs_()


class Joins:
    """N joins, from K units on the left to K on the right. Every measure broadcasts to [N, K, K]."""

    def __init__(self, targets: Targets, left: Tensor, right: Tensor, inventory: Inventory) -> None:
        """`targets` are those of the right side."""
        self.targets, self.left, self.right, self.edges = targets, left, right, inventory.edges
        self._factors: tuple[Tensor, Tensor] | None = None

    def _sides(self, columns: tuple[Tensor, Tensor]) -> tuple[Tensor, Tensor]:
        return take(columns[0], self.left), take(columns[1], self.right)

    def step(self, column: int) -> Tensor:
        left, right = self._sides((self.edges.tails[:, column], self.edges.heads[:, column]))
        return (left[:, :, None] - right[:, None]).abs_()

    def _any_factors(self) -> tuple[Tensor, Tensor]:
        """[N, K, C] twice, for the columns that all of `Edges.factors` share."""
        self._factors = self._factors or self._sides(self.edges.factors(0.0, 0.0))
        return self._factors

    @lazy
    def pitch_step(self) -> Tensor:
        """In semitones where both sides are voiced, else zero."""
        left, right = self._any_factors()
        return _product_size(left[..., PITCH_STEP], right[..., PITCH_STEP])

    def distance(self, energy: float = 0.0, voicing: float = 0.0) -> Tensor:
        """Euclidean distance between the cepstra, with energy and voicing scaled by these."""
        left, right = self._factors = self._sides(self.edges.factors(energy, voicing))
        return _product_size(left[..., DISTANCE], right[..., DISTANCE]).sqrt_()

    def splices(self) -> Tensor:
        """[N, K, K] 0 between recorded neighbours and across the silence inside a pause, else 1."""
        left, right = self._any_factors()
        # Comparing into floats is several times faster than into booleans.
        mask = left.new_empty(*self.left.shape, right.shape[1])
        return torch.ne(left[..., FREE_JOIN], right[..., FREE_JOIN].transpose(1, 2).contiguous(), out=mask)

    def scaled_distance(self, scale: Tensor) -> Tensor:
        """Euclidean distance between the first C columns, each scaled for its join by [N, 1, C]."""
        sides = self._sides((self.edges.tails, self.edges.heads))
        return _product_size(*distance_factors(*(side[..., : scale.shape[2]] * scale for side in sides))).sqrt_()

    def flag(self, label: int) -> Tensor:
        return self.targets.labels[:, label].clamp(max=1).view(-1, 1, 1).float()
