"""Fits every weight: the costs by regression, then the preselection, then the costs again through the search."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import torch
from torch import Tensor
from tqdm import tqdm

from train.config.settings import WeightSettings
from train.cost_weights.leave_one_out import LeaveOneOutBatch, LeaveOneOutSampler
from train.cost_weights.preselection import fit_preselection
from train.cost_weights.regression import Examples, Regression, join_examples, target_examples
from train.cost_weights.sentence_sets import split_sentences
from train.cost_weights.tuning import path_distances, tune
from train.support.progress import progress_bar
from train.support.tensorboard_logger import TensorBoardLogger
from tts_torch.compute.arrays import Arrays
from tts_torch.compute.workers import map_on_cores
from tts_torch.config import PreselectionWeights, SelectionConfig
from tts_torch.text.phones import MANNERS

FITTING_UNITS = 8_000
OWN_RECORDING_UNITS = 2_000  # more, of sentences that may use their own recordings
PRESELECTION_UNITS = 3_000
CHOOSING_UNITS = 4_000
REPORTING_UNITS = 6_000
TUNING_STEP_WORK = 8  # regression steps that take as long as one tuning step
STEPS = ("uniform", "regressed", "tuned")

Groups = Sequence[Sequence[int]]  # batches of sentences


class FittedWeights(NamedTuple):
    """The first two are empty where the weights are left uniform."""

    state: Arrays  # of `Costs`
    figures: dict[str, float]
    preselection: PreselectionWeights


class WeightFitting:
    def __init__(
        self,
        sampler: LeaveOneOutSampler,
        selection: SelectionConfig,
        settings: WeightSettings,
        seed: int,
        logger: TensorBoardLogger,
    ) -> None:
        self.sampler, self.selection, self.settings, self.logger = sampler, selection, settings, logger
        self.selector = sampler.selector
        self.costs = self.selector.costs
        self.generator = torch.Generator().manual_seed(seed)
        self.reporting_generator = torch.Generator().manual_seed(seed)  # so that reporting cannot move the fit
        self.sets = split_sentences(sampler.corpus)
        self.figures: dict[str, float] = {}

    def _sample(self, sentences: Tensor, units: int) -> Groups:
        return self.sampler.sample(sentences, units, self.generator)

    def _batches(self, groups: Groups, offer_own: bool = False) -> list[LeaveOneOutBatch]:
        return list(map_on_cores(lambda group: self.sampler.batch(group, offer_own), groups, self.selector.device))

    def _fitting_batches(self) -> list[LeaveOneOutBatch]:
        batches = self._batches(self._sample(self.sets.fitting, FITTING_UNITS))
        if self.selection.recorded:
            batches += self._batches(self._sample(self.sets.fitting, OWN_RECORDING_UNITS), offer_own=True)
        return batches

    def _state(self) -> Arrays:
        return {name: value.detach().clone() for name, value in self.costs.state_dict().items()}

    def _distances(self, batches: Sequence[LeaveOneOutBatch]) -> dict[str, float]:
        unit, join = path_distances(self.selector, batches)
        return {"distance": unit + self.settings.join_emphasis * join, "unit_distance": unit, "join_distance": join}

    def _report(self, step: str, batches: Sequence[LeaveOneOutBatch]) -> None:
        """`step` is one of STEPS. Nothing is decided by these figures."""
        for name, value in self._distances(batches).items():
            self.figures[f"{step}_{name}"] = value
            self.logger.scalar(f"held_out_{name}/{step}", value, 0)
            self.logger.scalar(f"held_out_{name}/{'_'.join(STEPS)}", value, STEPS.index(step))

    def _log_weights(self, side: str, step: int) -> None:
        """`side` is `target` or `join`."""
        own = getattr(self.costs, side)
        scales = own.log_scales.exp().tolist()
        values: dict[str, float] = {}
        for name, subcost, weights, scale in zip(own.names, own.subcosts, own.weights.T.tolist(), scales, strict=True):
            values |= zip((f"{side}_weight_{name}/{manner}" for manner in MANNERS), weights, strict=True)
            if subcost.scale is not None:
                values[f"{side}_scale/{name}"] = scale
        self.logger.scalars(values, step)

    def _regress(
        self, side: str, make_examples: Callable[..., Examples], sets: Sequence[list[LeaveOneOutBatch]], bar: tqdm
    ) -> None:
        """Learns from the first of the two `sets`, and only shows the loss on the second."""
        training, validation = (
            Examples.joined([make_examples(self.costs, self.selector.inventory, each, generator) for each in batches])
            for batches, generator in zip(sets, (self.generator, self.reporting_generator), strict=True)
        )
        regression, done = Regression(getattr(self.costs, side), has_floor=side == "target"), bar.n

        @torch.no_grad()
        def report(step: int) -> None:
            for name, examples in (("training", training), ("validation", validation)):
                self.figures[f"{side}_{name}_loss"] = float(regression.error(examples))
                self.logger.scalar(f"{side}_loss/{name}", self.figures[f"{side}_{name}_loss"], step)
            self._log_weights(side, step)
            bar.update(done + step - bar.n)

        regression.fit(training, self.settings.steps, report)
        self.figures[f"{side}_closed_form_loss"] = regression.closed_form_error(training)
        real = validation.counts > 0
        if real.any():
            predicted = regression.predict(validation).detach()
            if regression.has_floor:
                predicted += (validation.distance - predicted)[real].mean()
            self.logger.scatter(f"predicted_against_true/{side}", predicted[real], validation.distance[real], 0)

    def _fit_preselection(self) -> PreselectionWeights:
        groups, steps = self._sample(self.sets.fitting, PRESELECTION_UNITS), self.settings.preselection_steps
        weights = fit_preselection(self.sampler, groups, self.selection.preselection, steps, self.generator)
        self.selector.preselector.weigh(weights)
        for name, weight in vars(weights).items():
            self.logger.scalar(f"preselection_weight/{name}", weight, self.settings.steps)
        return weights

    def _tune(self, bar: tqdm) -> None:
        """Keeps the weights of whichever step, the start included, does best on the sentences to choose by."""
        settings, choosing = self.settings, self._batches(self._sample(self.sets.choosing, CHOOSING_UNITS))
        if not choosing:
            return
        best, done = (self._distances(choosing)["distance"], self._state()), bar.n
        self.logger.scalar("tuning_loss/validation", best[0], 0)

        def report(step: int, loss: Tensor) -> None:
            nonlocal best
            distance = self._distances(choosing)["distance"]
            if distance < best[0]:
                best = distance, self._state()
            self.logger.scalar("tuning_loss/training", loss, step)
            self.logger.scalar("tuning_loss/validation", distance, step)
            self.logger.scalar("balance", self.costs.balance.detach(), step)
            for side in ("target", "join"):
                self._log_weights(side, settings.steps + step)
            bar.update(done + step * TUNING_STEP_WORK - bar.n)

        tune(
            self.selector,
            self._fitting_batches(),
            settings.tuning_steps,
            settings.join_emphasis,
            self.generator,
            report,
        )
        self.costs.load_state_dict(best[1])

    def run(self) -> FittedWeights:
        settings = self.settings
        held_out = self.sampler.sample(self.sets.reporting, REPORTING_UNITS, self.reporting_generator)
        with progress_bar("Fitting the weights", 2 * settings.steps + TUNING_STEP_WORK * settings.tuning_steps) as bar:
            sets = self._fitting_batches(), self._batches(held_out)
            self._report("uniform", sets[1])
            self._regress("target", target_examples, sets, bar)
            self._regress("join", join_examples, sets, bar)
            self.costs.balance.data.fill_(1 / (1 + settings.join_emphasis))
            self._report("regressed", sets[1])
            preselection = self._fit_preselection()
            if settings.tuning_steps:
                self._tune(bar)
            self._report("tuned", self._batches(held_out))
        return FittedWeights(self._state(), self.figures, preselection)
