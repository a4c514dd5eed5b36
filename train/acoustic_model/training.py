"""Trains the acoustic network on the voice's own corpus."""

import torch
from torch import Tensor

from train.config.settings import NetworkSettings
from train.support.optimisers import AdamW
from train.support.progress import progress_bar
from train.support.tensorboard_logger import TensorBoardLogger
from train.units.aligned_corpus import AlignedCorpus
from train.units.measuring import CorpusUnits
from tts_torch.compute.arrays import Arrays
from tts_torch.features.acoustics import GROUPS, WIDTH, column_groups
from tts_torch.selection.layout import PART
from tts_torch.selection.network import AcousticNetwork, network_input

BATCH_PHONES = 384
LEARNING_RATE = 4e-3
WEIGHT_DECAY = 0.1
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
    network = AcousticNetwork(
        len(corpus.phones), inputs[1].shape[1], settings.width, units.layout.parts, settings.dropout
    )
    network.embedding.weight.data.mul_(0.3)
    network.mean, network.spread = units.acoustics.mean(0), units.acoustics.std(0).clamp(min=1e-2)
    acoustics, known = _by_phone(corpus, units, settings.clear_emphasis)
    wanted, known = ((acoustics - network.mean) / network.spread).to(device), known.to(device)
    emphasis = torch.tensor([GROUP_EMPHASIS[group] for group in GROUPS])[column_groups()].to(device)
    network.to(device)

    def loss_on(rows: Tensor) -> tuple[Tensor, Tensor]:
        """The loss to descend, and the negative log-likelihood."""
        mean, log_variance = network(*(column[rows] for column in inputs))
        negative_log_likelihood = (wanted[rows] - mean).square() * (-log_variance).exp() + log_variance
        share = known[rows, :, None] / (known[rows].sum() * WIDTH).clamp(min=1)
        # Scaling by the deviation stops the network from neglecting the columns that are hard to predict.
        scaled = negative_log_likelihood * (log_variance.detach() / 2).exp() * emphasis
        return (scaled * share).sum(), (negative_log_likelihood.detach() * share).sum()

    batches: list[Tensor] = []
    for _ in range(settings.epochs):
        if len(batches) < settings.most_steps:
            batches += _batches(corpus.segments.sentence, ~corpus.held_out, generator)
    batches = [rows.to(device) for rows in batches[: settings.most_steps]]
    held_out = corpus.held_out[corpus.segments.sentence].nonzero()[: 8 * BATCH_PHONES, 0].to(device)
    optimiser = AdamW(network.parameters(), LEARNING_RATE, (0.9, 0.98), weight_decay=WEIGHT_DECAY, fused=True)
    schedule = torch.optim.lr_scheduler.LambdaLR(
        optimiser, lambda step: min((step + 1) / (0.05 * len(batches)), 1 - step / len(batches))
    )
    history = []
    with progress_bar("Training the network", len(batches)) as bar:
        for step, rows in enumerate(batches, 1):
            loss, likelihood = loss_on(rows)
            optimiser.zero_grad()
            loss.backward()
            torch.nn.utils.clip_grad_norm_(network.parameters(), 1.0)
            optimiser.step()
            schedule.step()
            bar.update()
            if step % LOG_EVERY == 0 or step == len(batches):
                with torch.no_grad():
                    network.eval()
                    history.append((step, likelihood, loss_on(held_out)[1]))
                    network.train()
    for step, training, validation in history:
        logger.scalar("network_loss/training", training, step)
        logger.scalar("network_loss/validation", validation, step)
    return network.to_arrays()
