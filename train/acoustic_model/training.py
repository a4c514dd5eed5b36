"""Trains the acoustic network on the voice's own corpus."""

import torch
from torch import Tensor

from train.acoustic_model.dropout import MaskTable
from train.acoustic_model.objective import Objective
from train.config.settings import NetworkSettings
from train.support.optimisers import AdamW
from train.support.progress import progress_bar
from train.support.shards import sharded_gradients
from train.support.tensorboard_logger import TensorBoardLogger
from train.units.aligned_corpus import AlignedCorpus
from train.units.measuring import CorpusUnits
from tts_torch.compute.arrays import Arrays
from tts_torch.features.acoustics import WIDTH
from tts_torch.selection.layout import PART
from tts_torch.selection.network import AcousticNetwork, network_input

BATCH_PHONES = 384
LEARNING_RATE = 5e-3
WARM_UP_SHARE = 0.05
WEIGHT_DECAY = 0.1
LONGEST_GRADIENT = 1.0
TRUSTED_SHARE = 0.95  # the units aligned worse than these teach nothing
MOST_IMPORTANCE = 4.0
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
    table = MaskTable(settings.dropout, settings.width, device)
    acoustics, importance = _by_phone(corpus, units, settings.clear_emphasis)
    objective = Objective(network.to(device), inputs, acoustics.to(device), importance.to(device))

    batches: list[Tensor] = []
    for _ in range(settings.epochs):
        if len(batches) < settings.most_steps:
            batches += _batches(corpus.segments.sentence, ~corpus.held_out, generator)
    batches = [rows.to(device) for rows in batches[: settings.most_steps]]
    held_out = corpus.held_out[corpus.segments.sentence].nonzero()[: 8 * BATCH_PHONES, 0].to(device)
    parameters, masks = list(network.parameters()), [table.draw(len(rows)) for rows in batches]
    optimiser, history = AdamW(parameters, LEARNING_RATE, (0.9, 0.98), WEIGHT_DECAY), []
    with (
        sharded_gradients(parameters, lambda at, shard: objective.loss(batches[at], masks[at], shard)) as differentiate,
        progress_bar("Training the network", len(batches)) as bar,
    ):
        for step, rows in enumerate(batches, 1):
            gradient = differentiate(step - 1)
            gradient.div_(((gradient @ gradient).sqrt() / LONGEST_GRADIENT).clamp(min=1))
            optimiser.step(min(step / (WARM_UP_SHARE * len(batches)), 1 - (step - 1) / len(batches)))
            bar.update()
            if step % LOG_EVERY == 0 or step == len(batches):
                history.append((step, [objective.negative_log_likelihood(each) for each in (rows, held_out)]))
    for step, (training, validation) in history:
        logger.scalar("network_loss/training", training, step)
        logger.scalar("network_loss/validation", validation, step)
    return network.to_arrays()
