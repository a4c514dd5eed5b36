"""Sentences of the corpus, set up to be spoken without their own recordings and compared with them."""

from collections.abc import Sequence
from dataclasses import dataclass

import torch
from torch import Tensor

from train.config.settings import DistanceSettings
from train.cost_weights.distances import Distances
from train.units.aligned_corpus import AlignedCorpus
from train.units.measuring import CorpusUnits
from tts_torch.compute.arrays import take
from tts_torch.features.segments import Packer
from tts_torch.selection.layout import Layout, lay_out
from tts_torch.selection.pairs import Candidates, Joins
from tts_torch.selection.search import Padding, Selector
from tts_torch.selection.targets import TargetPredictor, Targets

BATCH_SENTENCES = 8
NO_RECORDING = -1


@dataclass(frozen=True)
class LeaveOneOutBatch:
    """N targets with K candidates each."""

    padding: Padding
    targets: Targets
    units: Tensor  # [N, K]
    is_left_out: Tensor  # [N, K] though only a type with few other units offers such a candidate
    unit_distance: Tensor  # [N, K]
    join_distance: Tensor  # [N, K, K] from the candidates of the row before


class LeaveOneOutSampler:
    def __init__(
        self,
        predictor: TargetPredictor,
        selector: Selector,
        corpus: AlignedCorpus,
        units: CorpusUnits,
        rows: Tensor,
        distance: DistanceSettings,
    ) -> None:
        """`rows` [U] are the inventory's places among the corpus's units."""
        self.predictor, self.selector, self.corpus, self.units = predictor, selector, corpus, units
        self.packer = Packer(corpus.phones, predictor.needs_word_classes)
        self.distances = Distances(corpus.tracks.points.to(selector.device), units, distance)
        self.rows = rows.to(selector.device)

    @torch.no_grad()
    def targets(self, sentences: Sequence[int]) -> tuple[Layout, Targets, Tensor]:
        """Of these sentences in rising order: the layout, the targets, and each one's own recording [N] on the CPU."""
        device, sentences = self.selector.device, sorted(sentences)
        segments = self.packer.pack([self.corpus.utterances[index] for index in sentences])
        layout = lay_out(segments, self.units.layout.parts)
        own = self.corpus.recording[sentences][layout.sentence]
        return layout, self.predictor.predict(segments, layout, device), own

    @torch.no_grad()
    def batch(self, sentences: Sequence[int], offer_own: bool = False) -> LeaveOneOutBatch:
        """With `offer_own` nothing is left out, which teaches the costs what a recorded sentence is worth."""
        device, inventory = self.selector.device, self.selector.inventory
        layout, targets, avoid = self.targets(sentences)
        if offer_own:
            avoid = torch.full_like(avoid, NO_RECORDING)
        units = self.selector.candidates(targets, layout, avoid)
        natural = torch.isin(self.units.layout.sentence, torch.tensor(sentences)).nonzero()[:, 0].to(device)
        rows = take(self.rows, units)
        join_distance = self.distances.across_joins(natural, rows.roll(1, 0), rows)
        # A unit that misses the predicted pitch must be modified, or loses the contour. Its own take aims at itself.
        pairs = Candidates(targets, units, inventory, self.selector.costs.phone_distances)
        miss = pairs.pitch_miss * (rows != natural[:, None]) * self.distances.settings.pitch_miss
        return LeaveOneOutBatch(
            Padding.of(layout.sentence, device),
            targets,
            units,
            take(inventory.recording, units) == avoid.to(device)[:, None],
            self.distances.between_units(natural, rows) + miss,
            join_distance * Joins(targets, units.roll(1, 0), units, inventory).splices(),
        )

    def sample(self, chosen: Tensor, most_units: int, generator: torch.Generator) -> list[list[int]]:
        """A random sample of the sentences marked in `chosen` [B], of about `most_units` in all, in batches."""
        size = self.units.layout.sentence.bincount()
        sentences = chosen.nonzero()[:, 0]
        sentences = sentences[torch.randperm(len(sentences), generator=generator)]
        sentences = sentences[size[sentences].cumsum(0) - size[sentences] < most_units]
        by_length = sentences[size[sentences].argsort(stable=True)]
        return [group.tolist() for group in by_length.split(BATCH_SENTENCES) if len(group)]
