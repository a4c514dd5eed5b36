"""Tunes all cost weights through a soft-min search."""

from collections.abc import Callable, Sequence

import torch
from torch import Tensor

from train.cost_weights.leave_one_out import LeaveOneOutBatch
from train.support.optimisers import Adam, cosine_decay
from tts_torch.compute.arrays import take
from tts_torch.compute.soft_viterbi import expected_loss
from tts_torch.compute.viterbi_dispatch import search_path
from tts_torch.compute.workers import map_on_cores
from tts_torch.selection.search import Selector

TEMPERATURE = 0.25  # in the units of the cost, which the regression has made dB
LEARNING_RATE = 0.05
LEFT_OUT_COST = 1e3
REPORT_EVERY = 20


def _lattice(selector: Selector, batch: LeaveOneOutBatch) -> tuple[Tensor, Tensor]:
    node, edge = selector.lattice(batch.targets, batch.units, batch.padding)
    # One in value, but it cancels the gradient that would sharpen the soft-min by raising every weight alike.
    size = node.mean() + edge.mean() + 1e-6
    steady = size.detach() / size
    return node * steady + batch.padding.pad(batch.is_left_out * LEFT_OUT_COST), edge * steady


@torch.no_grad()
def path_distances(selector: Selector, batches: Sequence[LeaveOneOutBatch]) -> tuple[float, float]:
    """Per unit of the chosen paths: the mean distance from the natural unit, and the mean distance across joins."""

    def along_path(batch: LeaveOneOutBatch) -> Tensor:
        state = take(search_path(*_lattice(selector, batch)).flatten(), batch.padding.cell)
        row = torch.arange(len(state), device=state.device)
        return torch.stack([batch.unit_distance[row, state], batch.join_distance[row, state.roll(1), state]])

    unit, join = torch.cat(list(map_on_cores(along_path, batches, selector.device)), dim=1).mean(1).tolist()
    return unit, join


def tune(
    selector: Selector,
    batches: Sequence[LeaveOneOutBatch],
    steps: int,
    join_emphasis: float,
    generator: torch.Generator,
    report: Callable[[int, Tensor], None],
) -> None:
    """Descend the expected acoustic distance of a path from the sentence as it was recorded."""
    costs = selector.costs
    weights, scales = [costs.target.weights, costs.join.weights], [costs.target.log_scales, costs.join.log_scales]
    optimiser = Adam([*weights, *scales, costs.balance], [LEARNING_RATE] * 2 + [LEARNING_RATE / 4] * 3)
    for step, index in enumerate(torch.randint(len(batches), (steps,), generator=generator).tolist(), 1):
        batch = batches[index]
        losses = batch.padding.pad(batch.unit_distance), batch.padding.pad(batch.join_distance * join_emphasis)
        loss = expected_loss(*_lattice(selector, batch), *losses, TEMPERATURE).sum() / len(batch.units)
        optimiser.zero_grad()
        loss.backward()
        optimiser.step(cosine_decay(step - 1, steps))
        costs.target.weights.data.clamp_(min=0)
        costs.join.weights.data.clamp_(min=0)
        costs.balance.data.clamp_(0.02, 0.98)
        if step % REPORT_EVERY == 0 or step == steps:
            report(step, loss.detach())
