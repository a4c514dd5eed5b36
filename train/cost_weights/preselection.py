"""Fits the preselection's weights, so that it ranks first the units that a much wider search would choose."""

from collections.abc import Sequence
from dataclasses import asdict

import torch
from torch import Tensor

from train.cost_weights.leave_one_out import LeaveOneOutSampler
from train.support.optimisers import Adam, cosine_decay
from tts_torch.compute.arrays import take
from tts_torch.compute.workers import map_on_cores
from tts_torch.config import PreselectionWeights
from tts_torch.features.acoustics import GROUPS, column_groups
from tts_torch.selection.layout import CLUSTER, FAR, NEAR, TONE
from tts_torch.selection.pairs import Candidates

WIDE_CANDIDATES = 64
RIVALS = 63  # random units of its type, for each one chosen
LEARNING_RATE = 0.2
TOTAL_WEIGHT = 20.0  # the ranking does not depend on it, but the preselection's rounding is made for this size


def preselection_terms(pairs: Candidates) -> dict[str, Tensor]:
    """By the name of its weight, each [N, K] part of the score that `Preselector` computes in one product."""
    squares, groups = pairs.error.square() * pairs.targets.precision[:, None], column_groups(pairs.error.device)
    member = (groups[:, None] == torch.arange(len(GROUPS), device=groups.device)).float()
    return dict(zip(GROUPS, (squares @ (member / member.sum(0))).unbind(2), strict=True)) | {
        "diphone": pairs.differs(NEAR),
        "near_phone": pairs.phone_distance(NEAR),
        "far_phone": pairs.phone_distance(FAR),
        "tone": pairs.differs(TONE),
        "cluster": pairs.differs(CLUSTER),
    }


@torch.no_grad()
def _choices(sampler: LeaveOneOutSampler, sentences: Sequence[int], places: Tensor, names: Sequence[str]) -> Tensor:
    """[N, 1 + RIVALS, len(names)] the terms of each unit that the wide search chooses, and then of its rivals.

    `places` [N, RIVALS], from 0 to 1, say which of its type those are.
    """
    selector, inventory = sampler.selector, sampler.selector.inventory
    layout, targets, own = sampler.targets(sentences)
    chosen = selector.search(targets, layout, selector.candidates(targets, layout, own, WIDE_CANDIDATES), own)
    unit_type = layout.unit_type.to(selector.device)[:, None]
    places = places.to(selector.device)
    rivals = take(inventory.type_start, unit_type) + (places * take(inventory.type_indexed, unit_type)).long()
    units = torch.cat([chosen[:, None], rivals], dim=1)
    terms = preselection_terms(Candidates(targets, units, inventory, selector.costs.phone_distances))
    return torch.stack([terms[name] for name in names], dim=2)


def fit_preselection(
    sampler: LeaveOneOutSampler,
    groups: Sequence[Sequence[int]],
    start: PreselectionWeights,
    steps: int,
    generator: torch.Generator,
) -> PreselectionWeights:
    """A conditional logit, on batches of sentences. A weight that starts at zero stays there."""
    given = {name: weight for name, weight in asdict(start).items() if weight > 0}
    if not given or not steps:
        return start
    sizes, device = sampler.units.layout.sentence.bincount(), sampler.selector.device
    jobs = ((group, torch.rand(int(sizes[list(group)].sum()), RIVALS, generator=generator)) for group in groups)
    terms = torch.cat(list(map_on_cores(lambda job: _choices(sampler, *job, list(given)), jobs, device)))
    log_weights = torch.zeros(len(given), device=terms.device, requires_grad=True)
    optimiser = Adam([log_weights], LEARNING_RATE)
    for step in range(steps):
        optimiser.zero_grad()
        (terms @ log_weights.exp()).neg().log_softmax(1)[:, 0].mean().neg().backward()
        optimiser.step(cosine_decay(step, steps))
    learned = zip(given, (log_weights.detach().softmax(0) * TOTAL_WEIGHT).tolist(), strict=True)
    return PreselectionWeights(**asdict(start) | {name: round(weight, 3) for name, weight in learned})
