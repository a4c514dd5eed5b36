"""Preselection, costs and Viterbi for a batch of sentences."""

import math
from dataclasses import dataclass

import torch
from torch import Tensor

from tts_torch.compute.arrays import take
from tts_torch.compute.viterbi import best_path
from tts_torch.compute.viterbi_dispatch import search_path
from tts_torch.config import SelectionConfig
from tts_torch.features.acoustics import WIDTH
from tts_torch.selection.alternates import Alternates
from tts_torch.selection.costs import Costs
from tts_torch.selection.inventory import Inventory
from tts_torch.selection.layout import Layout
from tts_torch.selection.preselection import EXCLUSION_PENALTY, Preselector, add_recorded_neighbours
from tts_torch.selection.recorded import RecordedPhrases
from tts_torch.selection.targets import Targets

CPU_CHUNK_FLOATS = 1_500_000  # sub-costs are computed a chunk at a time, to stay in the processor's cache


@dataclass(frozen=True)
class Padding:
    """Maps rows in speaking order to and from a [T, B] grid of steps and sentences."""

    cell: Tensor  # [N] each row's place in the flattened grid
    spare: Tensor  # the places past the ends of the sentences
    steps: int
    sentences: int

    @classmethod
    def of(cls, sentence: Tensor, device: torch.device) -> "Padding":
        """`sentence` [N] is on the CPU."""
        _, column, lengths = sentence.unique_consecutive(return_inverse=True, return_counts=True)
        step = torch.arange(len(sentence)) - (lengths.cumsum(0) - lengths)[column]
        spare = (torch.arange(int(lengths.max()))[:, None] >= lengths).flatten().nonzero()[:, 0]
        return cls((step * len(lengths) + column).to(device), spare.to(device), int(lengths.max()), len(lengths))

    def pad(self, values: Tensor) -> Tensor:
        """[N, ...] -> [T, B, ...], zero past each sentence's end."""
        grid = values.new_zeros(self.steps * self.sentences, *values.shape[1:])
        return grid.index_copy_(0, self.cell, values).unflatten(0, (self.steps, self.sentences))


class Selector:
    def __init__(
        self, inventory: Inventory, costs: Costs, config: SelectionConfig, parts: int, device: torch.device
    ) -> None:
        """Takes tensors on the CPU, and moves them to the device once."""
        self.device = device
        self.count = config.candidates
        self.recorded_count = min(config.recorded, self.count // 2)
        self.neighbours = min(config.neighbours, (self.count - self.recorded_count - 1) // 2)
        self.recorded = RecordedPhrases(inventory, device) if self.recorded_count else None
        self.preselector = Preselector(inventory, costs.phone_distances.cpu(), config.preselection)
        self.inventory, self.costs = inventory.to(device), costs.to(device)
        self.preselector.move(self.inventory)
        self.beam, self.alternate_count = config.beam, config.alternates
        self.alternates = Alternates(self.inventory, parts) if self.alternate_count else None
        self.banned: Tensor | None = None  # [U] bool

    def candidates(self, targets: Targets, layout: Layout, avoid: Tensor | None = None, least: int = 0) -> Tensor:
        """[N, K] units, with K no less than `least`. `avoid` [N] names a recording for each target to do without."""
        count = max(self.count, least)
        units = self.preselector.best(targets, layout.unit_type, count, self.banned, avoid)
        units, last = units.tensor_split([count - self.recorded_count], dim=1)
        units = add_recorded_neighbours(units, targets, self.inventory, self.neighbours)
        if self.recorded:
            units = torch.cat([units, self.recorded.replace(last, targets, self.inventory, self.banned, avoid)], dim=1)
        return self.alternates.add(units, targets, self.alternate_count) if self.alternates else units

    def _chunks(self, rows: int, floats_per_row: int) -> list[slice]:
        size = (
            math.ceil(rows / math.ceil(rows * floats_per_row / CPU_CHUNK_FLOATS)) if self.device.type == "cpu" else rows
        )
        return [slice(first, first + size) for first in range(0, rows, size)]

    def lattice(self, targets: Targets, units: Tensor, padding: Padding) -> tuple[Tensor, Tensor]:
        """Target costs [T, B, K] and join costs [T, B, K, K]."""
        count = units.shape[1]
        node = targets.acoustics.new_zeros(padding.steps * padding.sentences, count)
        edge = node.new_empty(len(node), count, count).index_fill_(0, padding.spare, 0)
        before = units.roll(1, 0)
        for rows in self._chunks(len(units), count * WIDTH):
            cost = self.costs.target_cost(targets.rows(rows), units[rows], self.inventory)
            node.index_copy_(0, padding.cell[rows], cost)
        for rows in self._chunks(len(units), count * count):
            cost = self.costs.join_cost(targets.rows(rows), before[rows], units[rows], self.inventory)
            edge.index_copy_(0, padding.cell[rows], cost)
        grid = (padding.steps, padding.sentences)
        return node.unflatten(0, grid), edge.unflatten(0, grid)

    def search(self, targets: Targets, layout: Layout, units: Tensor, avoid: Tensor | None = None) -> Tensor:
        """Candidates [N, K] -> [N] the units on each sentence's cheapest path."""
        padding = Padding.of(layout.sentence, self.device)
        node, edge = self.lattice(targets, units, padding)
        if self.banned is not None:
            node += padding.pad(take(self.banned, units) * EXCLUSION_PENALTY)
        if avoid is not None:
            node += padding.pad((take(self.inventory.recording, units) == avoid[:, None]) * EXCLUSION_PENALTY)
        path = search_path(node, edge) if self.beam is None else best_path(node, edge, self.beam)
        states = take(path.flatten(), padding.cell)
        return units.gather(1, states[:, None])[:, 0]

    @torch.no_grad()
    def select(self, targets: Targets, layout: Layout, avoid: Tensor | None = None) -> Tensor:
        """[N] the chosen units."""
        return self.search(targets, layout, self.candidates(targets, layout, avoid), avoid)
