"""Preselection, costs and Viterbi for a batch of sentences."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from tts_torch.compute.arrays import chunks, take
from tts_torch.compute.runs import numbered_within
from tts_torch.compute.transfers import upload
from tts_torch.compute.viterbi import best_path
from tts_torch.compute.viterbi_dispatch import search_path
from tts_torch.config import SelectionConfig
from tts_torch.selection.alternates import Alternates
from tts_torch.selection.costs import Costs
from tts_torch.selection.inventory import NO_UNIT, Inventory
from tts_torch.selection.layout import Layout
from tts_torch.selection.neighbours import RecordedNeighbours
from tts_torch.selection.preselection import EXCLUSION_PENALTY, Preselector
from tts_torch.selection.recorded import RecordedPhrases
from tts_torch.selection.targets import Targets

# Sub-costs are computed a chunk at a time, to stay in the processor's cache.
CPU_CHUNK_CANDIDATES = 16_000
CPU_CHUNK_JOINS = 400_000


class Padding(NamedTuple):
    """Maps rows in speaking order to and from a [T, B] grid of steps and sentences."""

    cell: Tensor  # [N] each row's place in the flattened grid
    steps: int
    sentences: int

    @classmethod
    def of(cls, sentence: Tensor, device: torch.device) -> "Padding":
        """`sentence` [N] is on the CPU, and rises."""
        lengths = np.bincount(sentence.numpy())
        lengths = lengths[lengths > 0]
        column, step = numbered_within(lengths)
        (cell,) = upload(device, step * len(lengths) + column)
        return cls(cell, int(lengths.max()), len(lengths))

    def pad(self, values: Tensor) -> Tensor:
        """[N, ...] -> [T, B, ...], zero past each sentence's end."""
        return self.fill(values.__getitem__, len(values))

    def fill(self, compute: Callable[[slice], Tensor], most: int) -> Tensor:
        """As `pad`, for values that are computed at most so many rows at a time, and placed while still in cache."""
        first, *rest = chunks(self.cell.numel(), max(most, 1), self.cell.device)
        values = compute(first)
        if self.sentences == 1 and not rest:
            return values[:, None]
        grid = values.new_zeros(self.steps * self.sentences, *values.shape[1:]).index_add_(0, self.cell[first], values)
        for rows in rest:
            grid.index_add_(0, self.cell[rows], compute(rows))
        return grid.unflatten(0, (self.steps, self.sentences))


class Selector:
    def __init__(
        self, inventory: Inventory, costs: Costs, config: SelectionConfig, parts: int, device: torch.device
    ) -> None:
        """Takes tensors on the CPU, and moves them to the device once."""
        self.device = device
        self.count = config.candidates
        self.recorded_count = min(config.recorded, self.count // 2)
        reach = min(config.neighbours, (self.count - self.recorded_count - 1) // 2)
        self.neighbours = RecordedNeighbours(inventory, reach, device) if reach else None
        self.recorded = RecordedPhrases(inventory) if self.recorded_count else None
        self.preselector = Preselector(inventory, costs.phone_distances.cpu(), config.preselection, self.count, device)
        self.inventory, self.costs = inventory.to(device), costs.to(device)
        self.beam, self.alternate_count = config.beam, config.alternates
        self.alternates = Alternates(self.inventory, parts) if self.alternate_count else None
        self.banned: np.ndarray | None = None  # [U] bool
        self._ban_costs: Tensor | None = None

    def ban(self, units: np.ndarray | None) -> None:
        """`units` [U] is true for those to do without."""
        if units is not None or self.banned is not None:
            self.preselector.ban(units)
        self.banned = units
        self._ban_costs = None if units is None else (torch.from_numpy(units) * EXCLUSION_PENALTY).to(self.device)

    def candidates(self, targets: Targets, layout: Layout, avoid: Tensor | None = None, least: int = 0) -> Tensor:
        """[N, K] units, with K no less than `least`.

        `avoid` [N] is on the CPU, and names a recording for each target to do without.
        """
        count, labels, avoided = max(self.count, least), layout.labels.numpy(), None if avoid is None else avoid.numpy()
        plan, adjoining, offers, avoid = upload(
            self.device,
            self.preselector.plan(layout),
            self.neighbours and self.neighbours.plan(layout.unit_type.numpy()),
            self.recorded and self.recorded.offers(labels, self.recorded_count, self.banned, avoided),
            avoid,
        )
        units, ranked = self.preselector.best(targets, plan, count, self.inventory, avoid), count - self.recorded_count
        if self.neighbours:
            self.neighbours.add(units, ranked, *adjoining)
        if self.recorded:
            torch.where(offers == NO_UNIT, units[:, ranked:], offers, out=units[:, ranked:])
        return self.alternates.add(units, targets, self.alternate_count) if self.alternates else units

    def lattice(self, targets: Targets, units: Tensor, padding: Padding) -> tuple[Tensor, Tensor]:
        """Target costs [T, B, K] and join costs [T, B, K, K]."""
        costs, before, count = self.costs, units.roll(1, 0), units.shape[1]

        def node(rows: slice) -> Tensor:
            return costs.target_cost(targets.rows(rows), units[rows], self.inventory)

        def edge(rows: slice) -> Tensor:
            return costs.join_cost(targets.rows(rows), before[rows], units[rows], self.inventory)

        return padding.fill(node, CPU_CHUNK_CANDIDATES // count), padding.fill(edge, CPU_CHUNK_JOINS // count**2)

    def search(self, targets: Targets, layout: Layout, units: Tensor, avoid: Tensor | None = None) -> Tensor:
        """Candidates [N, K] -> [N] the units on each sentence's cheapest path. `avoid` is as for `candidates`."""
        padding = Padding.of(layout.sentence, self.device)
        node, edge = self.lattice(targets, units, padding)
        if self._ban_costs is not None:
            node += padding.pad(take(self._ban_costs, units))
        if avoid is not None:
            is_avoided = take(self.inventory.recording, units) == avoid.to(self.device)[:, None]
            node += padding.pad(is_avoided * EXCLUSION_PENALTY)
        path = search_path(node, edge) if self.beam is None else best_path(node, edge, self.beam)
        return units.gather(1, path.take(padding.cell[:, None]))[:, 0]

    @torch.no_grad()
    def select(self, targets: Targets, layout: Layout, avoid: Tensor | None = None) -> Tensor:
        """[N] the chosen units."""
        return self.search(targets, layout, self.candidates(targets, layout, avoid), avoid)
