"""The cost module that fitting and speaking share."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Generic, NamedTuple

import torch
from torch import Tensor, nn

from tts_torch.compute.arrays import take
from tts_torch.config import SelectionConfig
from tts_torch.features.phoneset import PhoneSet
from tts_torch.selection.inventory import Inventory
from tts_torch.selection.layout import PHONE
from tts_torch.selection.pairs import Candidates, Joins
from tts_torch.selection.subcosts import JOIN_SUBCOSTS, TARGET_SUBCOSTS, Pairs, SubCost
from tts_torch.selection.targets import Targets
from tts_torch.text.phones import MANNERS

COST_STEPS = 4096  # to a unit of cost
CONSTRAINT_COST = 100.0  # beyond what learned costs add up to around one unit, yet finite: a path may have no choice


class Prepared(NamedTuple):
    """What `WeightedSum.total` needs of the parameters. The sub-costs that have a scale come first."""

    weights: Tensor  # [S, classes, 1]
    in_steps: Tensor  # the same, times COST_STEPS
    steepness: Tensor  # [scaled, 1, 1]


def _added_in_turn(values: Sequence[Tensor], weights: Sequence[Tensor]) -> Tensor:
    """The weighted sum of values that broadcast together, the smallest first."""
    (first, weight), *rest = sorted(zip(values, weights, strict=True), key=lambda term: term[0].numel())
    total = first * weight
    for value, weight in rest:
        total = total.addcmul_(value, weight) if total.shape == value.shape else torch.addcmul(total, value, weight)
    return total


class WeightedSum(nn.Module, Generic[Pairs]):
    """Sub-costs with one non-negative weight for each phone class.

    `fixed` is added to the learned weights.
    """

    fixed: Tensor
    scaled_first: Tensor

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
        self.order = sorted(range(len(names)), key=lambda index: self.subcosts[index].scale is None)
        self.scaled_count = sum(subcost.scale is not None for subcost in self.subcosts)
        self.register_buffer("scaled_first", torch.tensor(self.order), persistent=False)

    def measure(self, pairs: Pairs) -> Iterator[Tensor]:
        return (subcost.measure(pairs) for subcost in self.subcosts)

    def shape(self, measures: Iterator[Tensor]) -> Iterator[Tensor]:
        """The unweighted sub-costs. The sigmoid is 2σ(2x) - 1, which is tanh: 0 at no distance, and below 1."""
        for subcost, measure, steepness in zip(self.subcosts, measures, (-self.log_scales).exp(), strict=True):
            yield measure if subcost.scale is None else self._levelled(measure * steepness)

    def _levelled(self, distances: Tensor) -> Tensor:
        return distances.tanh_() if self.sigmoid else distances

    def terms(self, measures: Iterator[Tensor], phone_class: Tensor, weights: Tensor | None = None) -> Iterator[Tensor]:
        """The weighted sub-costs, each [N, ...], for phone classes [N]. `weights` replaces the module's own."""
        weights = self.weights + self.fixed if weights is None else weights
        for value, weight in zip(self.shape(measures), take(weights, phone_class).T.contiguous(), strict=True):
            yield value * weight.view(-1, *[1] * (value.dim() - 1))

    def prepare(self, weights: Tensor) -> Prepared:
        """From the weights [classes, S]."""
        steepness = self.log_scales.index_select(0, self.scaled_first[: self.scaled_count]).neg().exp()
        ordered = weights.T.index_select(0, self.scaled_first)[..., None]
        return Prepared(ordered, ordered * COST_STEPS, steepness[:, None, None])

    def total(self, measures: Iterator[Tensor], phone_class: Tensor, prepared: Prepared) -> Tensor:
        """The sum of `terms`."""
        listed, scaled = list(measures), self.scaled_count
        listed = [listed[index] for index in self.order]
        if listed[0].dim() > 2:  # matrices of joins are too large to copy into a stack
            listed[:scaled] = [self._levelled(listed[index] * prepared.steepness[index]) for index in range(scaled)]
            return _added_in_turn(listed, take(prepared.weights, phone_class, 1)[..., None].unbind())
        values, weights = torch.stack(listed), take(prepared.in_steps, phone_class, 1)
        if torch.is_grad_enabled():
            values = torch.cat([self._levelled(values[:scaled] * prepared.steepness), values[scaled:]])
            return (values * weights).sum(0) / COST_STEPS
        self._levelled(values[:scaled].mul_(prepared.steepness))
        # Whole numbers add up to the same in any order, and so in any batch.
        return values.mul_(weights).round_().sum(0).div_(COST_STEPS)

    def forward(self, measures: Iterator[Tensor], phone_class: Tensor, weights: Tensor | None = None) -> Tensor:
        """The sum of `terms`."""
        return self.total(
            measures, phone_class, self.prepare(self.weights + self.fixed if weights is None else weights)
        )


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
        self._frozen: dict[nn.Module, Prepared] = {}

    def _by_phone(self, module: WeightedSum[Pairs]) -> Prepared:
        if module in self._frozen:
            return self._frozen[module]
        share = self.balance if module is self.target else 1 - self.balance
        return module.prepare(take((module.weights + module.fixed) * share, self.phone_classes))

    @torch.no_grad()
    def freeze(self) -> None:
        """For speaking, once the module is on its device: the costs follow no later change of the weights."""
        self._frozen = {self.target: self._by_phone(self.target), self.join: self._by_phone(self.join)}

    def phone_class(self, targets: Targets) -> Tensor:
        return take(self.phone_classes, targets.labels[:, PHONE])

    def target_cost(self, targets: Targets, units: Tensor, inventory: Inventory) -> Tensor:
        """Candidates [N, K] -> [N, K]."""
        module, pairs = self.target, Candidates(targets, units, inventory, self.phone_distances)
        return module.total(module.measure(pairs), targets.labels[:, PHONE], self._by_phone(module)).add_(
            pairs.pace_cost
        )

    def join_cost(self, targets: Targets, left: Tensor, right: Tensor, inventory: Inventory) -> Tensor:
        """Candidates [N, K] on each side, and the targets of the right side -> [N, K, K]."""
        module, pairs = self.join, Joins(targets, left, right, inventory)
        total = module.total(module.measure(pairs), targets.labels[:, PHONE], self._by_phone(module))
        return pairs.splices().mul_(total)
