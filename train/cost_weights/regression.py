"""Fits a weighted sum of sub-costs to acoustic distances, after Hunt and Black."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import torch
from scipy.optimize import nnls
from torch import Tensor

from train.cost_weights.leave_one_out import LeaveOneOutBatch
from train.support.optimisers import Adam, cosine_decay
from train.support.shards import shard_count, sharded_gradients
from tts_torch.selection.costs import Costs, WeightedSum
from tts_torch.selection.inventory import Inventory
from tts_torch.selection.pairs import Candidates, Joins
from tts_torch.text.phones import MANNERS

PAIRS_PER_TARGET = 8
LEARNING_RATE = 0.5
SCALE_LEARNING_RATE = 0.05
REPORT_EVERY = 25


@dataclass(frozen=True)
class Examples:
    """K pairs of units for each of N targets."""

    measures: list[Tensor]  # each [N, K]
    phone_class: Tensor  # [N]
    distance: Tensor  # [N, K]
    counts: Tensor  # [N, K] 1 for a pair to learn from, else 0

    @classmethod
    def joined(cls, parts: Sequence["Examples"]) -> "Examples":
        measures = [torch.cat(each) for each in zip(*(part.measures for part in parts), strict=True)]
        rest = (torch.cat([getattr(part, name) for part in parts]) for name in ("phone_class", "distance", "counts"))
        return cls(measures, *rest)

    def shards(self, count: int) -> list["Examples"]:
        measures = map(list, zip(*(each.tensor_split(count) for each in self.measures), strict=True))
        rest = (each.tensor_split(count) for each in (self.phone_class, self.distance, self.counts))
        return list(map(Examples, measures, *rest))

    def centred(self, values: Tensor) -> Tensor:
        """[N, K] less each target's own mean."""
        return values - (values * self.counts).sum(1, keepdim=True) / self.counts.sum(1, keepdim=True).clamp(min=1)


def _some_pairs(
    measures: Sequence[Tensor], phone_class: Tensor, distance: Tensor, counts: Tensor, generator: torch.Generator
) -> Examples:
    """A few of each target's pairs, from tensors that broadcast to [N, ...]."""
    picks = torch.randint(distance[0].numel(), (len(distance), PAIRS_PER_TARGET), generator=generator)
    picks = picks.to(distance.device)

    def pick(values: Tensor) -> Tensor:
        return values.expand_as(distance).flatten(1).gather(1, picks).float()

    return Examples([pick(measure) for measure in measures], phone_class, pick(distance), pick(counts))


def target_examples(
    costs: Costs, inventory: Inventory, batch: LeaveOneOutBatch, generator: torch.Generator
) -> Examples:
    measures = costs.target.measure(Candidates(batch.targets, batch.units, inventory, costs.phone_distances))
    counts = ~batch.is_left_out
    return _some_pairs(list(measures), costs.phone_class(batch.targets), batch.unit_distance, counts, generator)


def join_examples(costs: Costs, inventory: Inventory, batch: LeaveOneOutBatch, generator: torch.Generator) -> Examples:
    measures = costs.join.measure(Joins(batch.targets, batch.units.roll(1, 0), batch.units, inventory))
    distance = batch.join_distance
    return _some_pairs(list(measures), costs.phone_class(batch.targets), distance, distance > 0, generator)


class _Residuals:
    """The module's sum less the distance, arranged for the hundreds of steps that read the same examples.

    The targets are stored innermost, since the processor's vectors are longer than a row of pairs.
    """

    def __init__(self, module: WeightedSum, examples: Examples) -> None:
        self.module, self.examples = module, replace(examples, counts=examples.counts.T.contiguous().T)
        *self.measures, self.distance = (each.T.contiguous() for each in (*examples.measures, examples.distance))
        classes = torch.arange(len(MANNERS), device=self.distance.device)
        self.in_class = (classes[:, None] == examples.phone_class).float()

    def __call__(self) -> Tensor:
        """[N, K]"""
        total, weights = -self.distance, self.module.weights.T @ self.in_class
        for value, weight in zip(self.module.shape(iter(self.measures)), weights, strict=True):
            total.add_(value * weight)
        return total.T


class Regression:
    """`has_floor` allows each target a constant: the part of its distance that no choice of unit avoids.

    That leaves the weights to explain only why one candidate is better than another.
    """

    def __init__(self, module: WeightedSum, has_floor: bool) -> None:
        self.module, self.has_floor = module, has_floor

    def predict(self, examples: Examples) -> Tensor:
        return self.module(iter(examples.measures), examples.phone_class, self.module.weights)

    def _comparable(self, examples: Examples, values: Tensor) -> Tensor:
        return examples.centred(values) if self.has_floor else values

    def _squares(self, examples: Examples, residual: Tensor) -> Tensor:
        return (self._comparable(examples, residual).square() * examples.counts).sum()

    def error(self, examples: Examples) -> Tensor:
        """Mean squared, in dB squared."""
        return self._squares(examples, self.predict(examples) - examples.distance) / examples.counts.sum().clamp(min=1)

    def fit(self, examples: Examples, steps: int, report: Callable[[int], None]) -> None:
        """Projected gradient descent: after each step, negative weights go back to zero."""
        module = self.module
        optimiser = Adam([module.weights, module.log_scales], [LEARNING_RATE, SCALE_LEARNING_RATE], (0.9, 0.9))
        shards = [_Residuals(module, each) for each in examples.shards(shard_count(module.weights.device))]
        pairs = examples.counts.sum().clamp(min=1)

        def loss(step: int, shard: int) -> Tensor:
            return self._squares(shards[shard].examples, shards[shard]()) / pairs

        report(0)
        with sharded_gradients(optimiser.parameters, loss) as differentiate:
            for step in range(1, steps + 1):
                differentiate(step)
                optimiser.step(cosine_decay(step - 1, steps))
                module.weights.data.clamp_(min=0)
                if step % REPORT_EVERY == 0 or step == steps:
                    report(step)

    @torch.no_grad()
    def closed_form_error(self, examples: Examples) -> float:
        """The least error that any non-negative weights reach at the present sigmoid scales."""
        columns = [*self.module.shape(iter(examples.measures)), examples.distance]
        table, total = torch.stack([self._comparable(examples, each) for each in columns], dim=2).double().cpu(), 0.0
        for phone_class in range(len(MANNERS)):
            rows = table[((examples.phone_class[:, None] == phone_class) & (examples.counts > 0)).cpu()].numpy()
            if len(rows):
                total += nnls(rows[:, :-1], rows[:, -1], maxiter=10_000)[1] ** 2
        return total / max(float(examples.counts.sum()), 1)
