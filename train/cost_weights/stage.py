"""The weights stage."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import torch

from train.config.settings import WeightSettings
from train.cost_weights.fitting import FittedWeights, WeightFitting
from train.cost_weights.leave_one_out import LeaveOneOutSampler
from train.support.stage_storage import Storage
from train.support.tensor_files import load_arrays, save_arrays
from train.support.tensorboard_logger import TensorBoardLogger
from train.units.aligned_corpus import AlignedCorpus
from train.units.inventory import KeptUnits
from train.units.measuring import CorpusUnits
from tts_torch.compute.arrays import Arrays, under_prefix, with_prefix
from tts_torch.config import FixedWeights, ModelNames, PreselectionWeights, SelectionConfig
from tts_torch.selection.costs import Costs
from tts_torch.selection.search import Selector
from tts_torch.selection.targets import TargetPredictor


class SearchModel(NamedTuple):
    """All of a voice that its choice of units depends on, but for the weights."""

    kept: KeptUnits
    models: Arrays
    names: ModelNames
    selection: SelectionConfig


def search_model(
    kept: KeptUnits,
    prosody: Arrays,
    acoustic_model: Arrays,
    patterns: Arrays,
    names: ModelNames,
    selection: SelectionConfig,
) -> SearchModel:
    return SearchModel(kept, prosody | acoustic_model | patterns | kept.trees, names, selection)


def leave_one_out(
    corpus: AlignedCorpus, units: CorpusUnits, search: SearchModel, settings: WeightSettings, device: torch.device
) -> LeaveOneOutSampler:
    """With uniform weights, and without `selection.fixed` and `selection.clarity`, which fitting would only undo."""
    predictor = TargetPredictor(search.names, search.models, device=device)
    costs = Costs(corpus.phones, replace(search.selection, fixed=FixedWeights()))
    selector = Selector(search.kept.inventory, costs, search.selection, units.layout.parts, device)
    return LeaveOneOutSampler(predictor, selector, corpus, units, search.kept.rows, settings.distance)


def fit_weights(
    corpus: AlignedCorpus,
    units: CorpusUnits,
    search: SearchModel,
    settings: WeightSettings,
    seed: int,
    device: torch.device,
    logger: TensorBoardLogger,
) -> FittedWeights:
    if not settings.steps:
        return FittedWeights({}, {}, search.selection.preselection)
    sampler = leave_one_out(corpus, units, search, settings, device)
    return WeightFitting(sampler, search.selection, settings, seed, logger).run()


def _save(weights: FittedWeights, folder: Path) -> None:
    arrays = with_prefix("costs", weights.state)
    for prefix, numbers in (("figures", weights.figures), ("preselection", vars(weights.preselection))):
        arrays |= with_prefix(
            prefix, {name: torch.tensor(value, dtype=torch.float64) for name, value in numbers.items()}
        )
    save_arrays(arrays, folder)


def _load(folder: Path) -> FittedWeights:
    arrays = load_arrays(folder)
    figures = {name: round(float(value), 4) for name, value in under_prefix("figures", arrays).items()}
    preselection = {name: float(value) for name, value in under_prefix("preselection", arrays).items()}
    return FittedWeights(under_prefix("costs", arrays), figures, PreselectionWeights(**preselection))


WEIGHTS = Storage(_save, _load)
