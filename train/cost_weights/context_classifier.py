"""Which neighbouring phone, tone and stress each unit sounds like, to a classifier that learns from the corpus."""

from typing import NamedTuple

import torch
from torch import Tensor, nn

from train.units.measuring import MeasuredUnits
from train.units.phone_classifier import BATCH_UNITS, HIDDEN, descend, standardised
from tts_torch.compute.workers import map_on_cores
from tts_torch.selection.layout import NEAR, STRESS, TONE

LEAST_BELIEF = 0.01  # bounds the surprisal at 4.6
PRIOR_UNITS = 5


class Heard(NamedTuple):
    """One property of N units, with C possible values."""

    label: Tensor  # [N] its true value
    surprisal: Tensor  # [N, C] minus the log probability of each value, were all equally common

    def as_wanted(self, natural: Tensor, candidates: Tensor) -> Tensor:
        """Units [N] and [N, K] -> [N, K] the surprisal of the natural unit's value, on hearing each candidate."""
        return self.surprisal[candidates, self.label[natural, None]]

    def to(self, device: torch.device) -> "Heard":
        return Heard(*(column.to(device) for column in self))


def _log_counts(label: Tensor, unit_type: Tensor) -> Tensor:
    """[types, C] how often each value occurs in each unit type."""
    counts = torch.zeros(int(unit_type.max()) + 1, int(label.max()) + 1)
    counts.index_put_((unit_type, label), torch.ones(len(label)), accumulate=True)
    return (counts + PRIOR_UNITS * (counts.sum(0) + 1) / len(label)).log()


def hear_contexts(units: MeasuredUnits) -> tuple[Heard, Heard]:
    """The phone on each unit's own side, and its tone together with its stress. The unit's type is given."""
    sound, unit_type, labels = standardised(units.acoustics), units.layout.unit_type, units.layout.labels.long()
    prominence = labels[:, TONE] * (labels[:, STRESS].max() + 1) + labels[:, STRESS]
    wanted = labels[:, NEAR], prominence.unique(return_inverse=True)[1]
    commonness = [_log_counts(label, unit_type) for label in wanted]
    sizes = [table.shape[1] for table in commonness]
    with torch.random.fork_rng([]):
        torch.default_generator.manual_seed(0)
        entry, exit_ = nn.Linear(sound.shape[1], HIDDEN), nn.Linear(HIDDEN, sum(sizes))
        by_type = nn.Embedding.from_pretrained(torch.zeros(len(commonness[0]), HIDDEN), freeze=False)

        def scores(rows: Tensor) -> tuple[Tensor, ...]:
            return exit_((entry(sound[rows]) + by_type(unit_type[rows])).relu()).split(sizes, dim=1)

        def loss(rows: Tensor) -> Tensor:
            heads = zip(scores(rows), commonness, wanted, strict=True)
            losses = [nn.functional.cross_entropy(own + log[unit_type[rows]], label[rows]) for own, log, label in heads]
            return torch.stack(losses).sum()

        descend(nn.ModuleList([entry, by_type, exit_]), loss, len(sound))

    @torch.no_grad()
    def surprisals(rows: Tensor) -> list[Tensor]:
        return [own.softmax(1).add_(LEAST_BELIEF).log_().neg_() for own in scores(rows)]

    batches = map_on_cores(surprisals, torch.arange(len(sound)).split(BATCH_UNITS))
    neighbour, tone = map(torch.cat, zip(*batches, strict=True))
    return Heard(wanted[0], neighbour), Heard(wanted[1], tone)
