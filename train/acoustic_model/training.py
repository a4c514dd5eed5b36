"""Trains the acoustic network on the voice's own corpus."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import torch
from torch import Tensor

from train.acoustic_model.dropout import MaskedNetwork, MaskTable
from train.config.settings import NetworkSettings
from train.support.optimisers import AdamW
from train.support.progress import progress_bar
from train.support.shards import JoinedParameters, shard_count
from train.support.tensorboard_logger import TensorBoardLogger
from train.units.aligned_corpus import AlignedCorpus
from train.units.measuring import CorpusUnits
from tts_torch.compute.arrays import Arrays, take
from tts_torch.compute.workers import map_on_cores
from tts_torch.features.acoustics import GROUPS, WIDTH, column_groups
from tts_torch.selection.layout import PART
from tts_torch.selection.network import DILATIONS, AcousticNetwork, network_input

BATCH_PHONES = 384
LEARNING_RATE = 4e-3
WARM_UP_SHARE = 0.05
WEIGHT_DECAY = 0.1
LONGEST_GRADIENT = 1.0
REACH = sum(DILATIONS)  # phones that the network sees on either side
TRUSTED_SHARE = 0.95  # the units aligned worse than these teach nothing
MOST_IMPORTANCE = 4.0
GROUP_EMPHASIS = {"spectrum": 1.0, "energy": 2.0, "pitch": 2.0, "voicing": 0.5, "duration": 3.0}
LOG_EVERY = 50


def _importance(units: CorpusUnits, clear_emphasis: float) -> Tensor:
    """[N] how much each unit teaches. Beside others of its type, one that is plainly its phone teaches more."""
    unit_type, clarity = units.layout.unit_type, (units.misfit * -clear_emphasis).exp()
    usual = unit_type.bincount(clarity) / unit_type.bincount().clamp(min=1)
    return (clarity / usual[unit_type]).clamp(max=MOST_IMPORTANCE).float() * (units.alignment_rank <= TRUSTED_SHARE)


def _by_phone(corpus: AlignedCorpus, units: CorpusUnits, clear_emphasis: float) -> tuple[Tensor, Tensor]:
    """The acoustics [P, parts, WIDTH], and the importance of each [P, parts]."""
    layout = units.layout
    cell = (layout.segment, layout.labels[:, PART].long())
    acoustics = torch.zeros(len(corpus.segments), layout.parts, WIDTH).index_put_(cell, units.acoustics)
    return acoustics, torch.zeros(acoustics.shape[:2]).index_put_(cell, _importance(units, clear_emphasis))


def _batches(sentence: Tensor, chosen: Tensor, generator: torch.Generator) -> tuple[Tensor, ...]:
    """The rows of the chosen sentences, shuffled by sentence and cut into batches."""
    rows = chosen[sentence].nonzero()[:, 0]
    order = torch.randperm(len(chosen), generator=generator)[sentence[rows]].argsort(stable=True)
    return rows[order].tensor_split(max(1, round(len(rows) / BATCH_PHONES)))


class _Shard(NamedTuple):
    """A run of a batch's rows, with as many on either side as the network can see."""

    number: int
    seen: slice  # of the batch
    own: slice  # of those seen


def _shards(rows: int, count: int) -> list[_Shard]:
    shards = []
    for number, (first, end) in enumerate(pairwise(rows * each // count for each in range(count + 1))):
        start = max(first - REACH, 0)
        shards.append(_Shard(number, slice(start, end + REACH), slice(first - start, end - start)))
    return shards


class _Objective:
    """The loss of the network on rows of the corpus."""

    def __init__(
        self, network: AcousticNetwork, inputs: Sequence[Tensor], acoustics: Tensor, importance: Tensor
    ) -> None:
        """`acoustics` [P, parts, WIDTH] and `importance` [P, parts] are on the network's device."""
        self.network, self.device = network.eval(), acoustics.device
        self.inputs, self.importance = inputs, importance
        self.wanted = (acoustics - network.mean) / network.spread
        self.emphasis = torch.tensor([GROUP_EMPHASIS[group] for group in GROUPS])[column_groups()].to(self.device)
        self.parameters = JoinedParameters(network)
        self.learners = [MaskedNetwork(network) for _ in range(shard_count(self.device))]

    def _errors(self, predict: Callable[..., Any], rows: Tensor, shard: _Shard) -> tuple[Tensor, Tensor]:
        """Both [own rows, parts, WIDTH]: each value's share of the negative log-likelihood, and its log variance."""
        seen = rows[shard.seen]
        own, total = seen[shard.own], (take(self.importance, rows).sum() * WIDTH).clamp(min=1)
        mean, log_variance = (each[shard.own] for each in predict(*(take(column, seen) for column in self.inputs)))
        errors = (take(self.wanted, own) - mean).square() * (-log_variance).exp() + log_variance
        return errors * (take(self.importance, own) / total)[:, :, None], log_variance

    def differentiate(self, rows: Tensor, masks: Sequence[Tensor]) -> list[Tensor]:
        """Sets the parameters' gradient. The result adds up to the negative log-likelihood."""
        likelihoods = {}

        def loss(shard: _Shard) -> Tensor:
            predict = partial(self.learners[shard.number], [mask[shard.seen] for mask in masks])
            errors, log_variance = self._errors(predict, rows, shard)
            likelihoods[shard.number] = errors.detach()
            # Scaling by the deviation stops the network from neglecting the columns that are hard to predict.
            return (errors * ((log_variance.detach() / 2).exp_() * self.emphasis)).sum()

        gradient = self.parameters.differentiate(loss, _shards(len(rows), len(self.learners)))
        gradient.div_(((gradient @ gradient).sqrt() / LONGEST_GRADIENT).clamp(min=1))
        return list(likelihoods.values())

    @torch.no_grad()
    def validate(self, rows: Tensor) -> list[Tensor]:
        """What adds up to the negative log-likelihood, without dropout."""
        shards = _shards(len(rows), len(self.learners))
        return list(map_on_cores(lambda shard: self._errors(self.network, rows, shard)[0], shards, self.device))


def fit_network(
    corpus: AlignedCorpus,
    units: CorpusUnits,
    settings: NetworkSettings,
    seed: int,
    device: torch.device,
    logger: TensorBoardLogger,
) -> Arrays:
    torch.manual_seed(seed)
    generator = torch.Generator().manual_seed(seed)
    inputs = [column.to(device) for column in network_input(corpus.segments)]
    network = AcousticNetwork(len(corpus.phones), inputs[1].shape[1], settings.width, units.layout.parts)
    network.embedding.weight.data.mul_(0.3)
    network.mean, network.spread = units.acoustics.mean(0), units.acoustics.std(0).clamp(min=1e-2)
    masks = MaskTable(settings.dropout, settings.width, device)
    acoustics, importance = _by_phone(corpus, units, settings.clear_emphasis)
    objective = _Objective(network.to(device), inputs, acoustics.to(device), importance.to(device))

    batches: list[Tensor] = []
    for _ in range(settings.epochs):
        if len(batches) < settings.most_steps:
            batches += _batches(corpus.segments.sentence, ~corpus.held_out, generator)
    batches = [rows.to(device) for rows in batches[: settings.most_steps]]
    held_out = corpus.held_out[corpus.segments.sentence].nonzero()[: 8 * BATCH_PHONES, 0].to(device)
    optimiser = AdamW([objective.parameters.vector], LEARNING_RATE, (0.9, 0.98), WEIGHT_DECAY)
    history = []
    with progress_bar("Training the network", len(batches)) as bar:
        for step, rows in enumerate(batches, 1):
            errors = objective.differentiate(rows, masks.draw(len(rows)))
            optimiser.step(min(step / (WARM_UP_SHARE * len(batches)), 1 - (step - 1) / len(batches)))
            bar.update()
            if step % LOG_EVERY == 0 or step == len(batches):
                history.append((step, torch.cat(errors).sum(), torch.cat(objective.validate(held_out)).sum()))
    for step, training, validation in history:
        logger.scalar("network_loss/training", training, step)
        logger.scalar("network_loss/validation", validation, step)
    return network.to_arrays()
