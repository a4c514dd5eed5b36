"""How easily each unit is taken for another phone, judged by a small classifier that learns from the corpus."""

from collections.abc import Callable

import torch
from torch import Tensor, nn

from train.support.optimisers import Adam
from train.support.shards import CPU_SHARDS, sharded_gradients
from train.units.measuring import MeasuredUnits
from tts_torch.compute.workers import map_on_cores
from tts_torch.features.acoustics import GROUPS, column_groups

HIDDEN = 128
STEPS = 300
BATCH_UNITS = 1024
LEARNING_RATE = 0.015
LEAST_BELIEF = 0.02  # bounds the confusion at about 4


def standardised(columns: Tensor) -> Tensor:
    """[N, C]"""
    return (columns - columns.mean(0)) / columns.std(0).clamp(min=1e-2)


def descend(classifier: nn.Module, loss: Callable[[Tensor], Tensor], units: int) -> None:
    """Train on random batches. `loss` takes some of their rows among so many `units`, and is the mean over those."""
    parameters, rows = (
        list(classifier.parameters()),
        torch.randint(units, (STEPS, CPU_SHARDS, BATCH_UNITS // CPU_SHARDS)),
    )
    optimiser = Adam(parameters, LEARNING_RATE)
    with sharded_gradients(parameters, lambda step, shard: loss(rows[step, shard]) / CPU_SHARDS) as differentiate:
        for step in range(STEPS):
            differentiate(step)
            optimiser.step(1 - step / STEPS)


def classify_units(units: MeasuredUnits) -> Tensor:
    """[N] each unit's confusion: minus the log probability of its own phone, were all phones equally common."""
    layout, sound = units.layout, standardised(units.acoustics[:, column_groups() != GROUPS.index("pitch")])
    unit_type = layout.unit_type
    unit_types = (int(unit_type.max()) // layout.parts + 1) * layout.parts
    commonness = unit_type.bincount(minlength=unit_types).add(1).log()
    with torch.random.fork_rng([]):
        torch.default_generator.manual_seed(0)
        classifier = nn.Sequential(nn.Linear(sound.shape[1], HIDDEN), nn.ReLU(), nn.Linear(HIDDEN, unit_types))

        def loss(rows: Tensor) -> Tensor:
            return nn.functional.cross_entropy(classifier(sound[rows]) + commonness, unit_type[rows])

        descend(classifier, loss, len(unit_type))

    @torch.no_grad()
    def belief(rows: Tensor) -> Tensor:
        by_phone = classifier(sound[rows]).softmax(1).unflatten(1, (-1, layout.parts)).sum(2)
        return by_phone.gather(1, unit_type[rows, None] // layout.parts)[:, 0]

    beliefs = torch.cat(list(map_on_cores(belief, torch.arange(len(sound)).split(BATCH_UNITS))))
    return (beliefs + LEAST_BELIEF).log().neg().relu()
