"""The cost module that fitting and speaking share."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Generic

import torch
from torch import Tensor, nn

from tts_torch.compute.arrays import take
from tts_torch.config import SelectionConfig
from tts_torch.features.phoneset import PAUSE_ID, PhoneSet
from tts_torch.selection.inventory import Inventory
from tts_torch.selection.layout import PART, PHONE
from tts_torch.selection.pairs import Candidates, Joins
from tts_torch.selection.subcosts import JOIN_SUBCOSTS, TARGET_SUBCOSTS, Pairs, SubCost
from tts_torch.selection.targets import Targets
from tts_torch.text.phones import MANNERS

CONSTRAINT_COST = 100.0  # beyond what learned costs add up to around one unit, yet finite: a path may have no choice


class WeightedSum(nn.Module, Generic[Pairs]):
    """Sub-costs with one non-negative weight for each phone class.

    `fixed` is added to the learned weights.
    """

    fixed: Tensor

    def __init__(
        self, table: Mapping[str, SubCost[Pairs]], names: Sequence[str], sigmoid: bool, fixed: Mapping[str, float]
    ) -> None:
        super().__init__()
        self.names = list(names)
        self.subcosts: list[SubCost[Pairs]] = [table[name] for name in names]
        self.sigmoid = sigmoid
        self.weights = nn.Parameter(torch.full((len(MANNERS), len(names)), 1 / len(names)))
        self.register_buffer("fixed", torch.tensor([float(fixed.get(name, 0)) for name in names]), persistent=False)
        self.log_scales = nn.Parameter(torch.tensor([subcost.scale or 1.0 for subcost in self.subcosts]).log())

    def measure(self, pairs: Pairs) -> Iterator[Tensor]:
        return (subcost.measure(pairs) for subcost in self.subcosts)

    def shape(self, measures: Iterator[Tensor]) -> Iterator[Tensor]:
        """The unweighted sub-costs. The sigmoid is 2σ(2x) - 1, which is tanh: 0 at no distance, and below 1."""
        for subcost, measure, steepness in zip(self.subcosts, measures, (-self.log_scales).exp(), strict=True):
            if subcost.scale is None:
                yield measure
            else:
                yield (measure * steepness).tanh_() if self.sigmoid else measure * steepness

    def terms(self, measures: Iterator[Tensor], phone_class: Tensor, weights: Tensor | None = None) -> Iterator[Tensor]:
        """The weighted sub-costs, each [N, ...], for phone classes [N]. `weights` replaces the module's own."""
        weights = self.weights + self.fixed if weights is None else weights
        for value, weight in zip(self.shape(measures), take(weights, phone_class).T.contiguous(), strict=True):
            yield value * weight.view(-1, *[1] * (value.dim() - 1))

    def forward(self, measures: Iterator[Tensor], phone_class: Tensor, weights: Tensor | None = None) -> Tensor:
        """The sum of `terms`."""
        terms = self.terms(measures, phone_class, weights)
        total = next(terms)
        for term in terms:
            total = total.add_(term) if total.numel() >= term.numel() else term.add_(total)
        return total

    def total(self, pairs: Pairs, phone_class: Tensor, share: Tensor) -> Tensor:
        return self(self.measure(pairs), phone_class, (self.weights + self.fixed) * share)


class Costs(nn.Module):
    phone_classes: Tensor
    phone_distances: Tensor

    def __init__(self, phones: PhoneSet, config: SelectionConfig) -> None:
        super().__init__()
        constraints = dict.fromkeys(config.constraints, CONSTRAINT_COST)
        self.target = WeightedSum(TARGET_SUBCOSTS, config.target, config.sigmoid, constraints | config.fixed.target)
        self.join = WeightedSum(JOIN_SUBCOSTS, config.join, config.sigmoid, constraints | config.fixed.join)
        self.balance = nn.Parameter(torch.tensor(0.5))  # the target cost's share; the join cost has the rest
        self.register_buffer("phone_classes", torch.from_numpy(phones.manners), persistent=False)
        self.register_buffer("phone_distances", torch.from_numpy(phones.distances), persistent=False)

    def phone_class(self, targets: Targets) -> Tensor:
        return take(self.phone_classes, targets.labels[:, PHONE])

    def target_cost(self, targets: Targets, units: Tensor, inventory: Inventory) -> Tensor:
        """Candidates [N, K] -> [N, K]."""
        pairs = Candidates(targets, units, inventory, self.phone_distances)
        return self.target.total(pairs, self.phone_class(targets), self.balance).add_(pairs.pace_cost)

    def join_cost(self, targets: Targets, left: Tensor, right: Tensor, inventory: Inventory) -> Tensor:
        """Candidates [N, K] on each side, and the targets of the right side -> [N, K, K]."""
        total = self.join.total(Joins(targets, left, right, inventory), self.phone_class(targets), 1 - self.balance)
        return total * splice_mask(targets, left, right, inventory)


def splice_mask(targets: Targets, left: Tensor, right: Tensor, inventory: Inventory) -> Tensor:
    """[N, K, K] 0 between recorded neighbours and across the silence inside a pause, else 1."""
    has_join = ((targets.labels[:, PHONE] != PAUSE_ID) | (targets.labels[:, PART] == 0))[:, None]
    # Float arithmetic is several times faster than a mask, and exact for the sixteen million units of 200 hours.
    following, right = take(inventory.following, left).float() * has_join, right.float() * has_join
    return (following[:, :, None] - right[:, None]).abs_().clamp_(max=1)
