"""Narrows each target's unit type to a few candidates, with one matrix product per type."""

import numpy as np
import torch
from torch import Tensor

from tts_torch.compute.arrays import take
from tts_torch.compute.quantising import quantise
from tts_torch.config import PreselectionWeights
from tts_torch.features.acoustics import GROUPS, column_groups
from tts_torch.selection.inventory import NO_UNIT, Inventory
from tts_torch.selection.layout import CLUSTER, FAR, NEAR, PART, PHONE, TONE
from tts_torch.selection.targets import Targets
from tts_torch.text.records import MOST_TONES

UNIT_BITS = 4
QUERY_BITS = 4
SCORE_STEPS = 16  # to a unit of score, when ranking
EXCLUSION_PENALTY = 2000.0  # added to a unit that may be used only when its type has no other


def lowest(scores: Tensor, count: int) -> Tensor:
    """[N, U] -> [N, count] the columns of the lowest scores, in order. Ties go to the earlier column."""
    columns = scores.shape[1]
    bits = (columns - 1).bit_length()
    # With its column in its low bits every key is distinct, so any way of selecting gives the same answer.
    limit, whole = (2 ** (30 - bits), torch.int32) if bits <= 14 else (2**30, torch.int64)
    keys = scores.mul_(SCORE_STEPS).clamp_(-limit, limit).to(whole)
    torch.add(torch.arange(columns, dtype=whole, device=scores.device), keys, alpha=1 << bits, out=keys)
    if keys.device.type == "cpu":  # numpy's vectorised selection is many times faster than torch's
        keys.numpy().partition(count - 1)
        keys = torch.from_numpy(np.sort(keys.numpy()[:, :count]))
    else:
        keys = keys.topk(count, largest=False).values
    return (keys & ((1 << bits) - 1)).long()


class Preselector:
    """Scores a unit by its variance-weighted squared distance from the target, plus its phonetic context.

    Expanding the square makes that a dot product of a target's query with a unit's key.
    """

    def __init__(self, inventory: Inventory, phone_distances: Tensor, weights: PreselectionWeights) -> None:
        """Takes tensors on the CPU."""
        self.first_row = inventory.type_start.tolist()
        self.size = inventory.type_indexed.tolist()
        self.centre, self.spread = inventory.acoustics.mean(0), inventory.acoustics.std(0).clamp(min=1e-2)
        self.phone_distances, self.tones = phone_distances, int(inventory.labels[:, TONE].max()) + 1
        self.inventory = inventory
        self._keys: dict[int, Tensor] = {}
        self.weigh(weights)

    def weigh(self, weights: PreselectionWeights) -> None:
        groups, distances = column_groups(), self.phone_distances
        by_column = (torch.tensor([getattr(weights, group) for group in GROUPS]) / groups.bincount())[groups]
        near_costs = weights.diphone * (distances > 0) + weights.near_phone * distances
        tone_costs = weights.tone * (1 - torch.eye(MOST_TONES + 1, self.tones if self.tones > 1 else 0))
        self.column_weights, self.near_costs, self.far_costs, self.tone_costs = (
            table.to(self.inventory.start.device)
            for table in (by_column, near_costs, weights.far_phone * distances, tone_costs)
        )
        self.cluster_cost = weights.cluster

    def move(self, inventory: Inventory) -> None:
        """Follow the inventory to its device."""
        self.inventory, self._keys = inventory, {}
        for name in ("centre", "spread", "column_weights", "near_costs", "far_costs", "tone_costs"):
            setattr(self, name, getattr(self, name).to(inventory.start.device))

    def _rows(self, unit_type: int) -> slice:
        return slice(self.first_row[unit_type], self.first_row[unit_type] + self.size[unit_type])

    def _keys_of(self, unit_type: int) -> Tensor:
        """[D, units of the type], made at first use so that a short text starts at once."""
        if unit_type not in self._keys:
            rows = self._rows(unit_type)
            values = quantise((self.inventory.acoustics[rows] - self.centre) / self.spread, UNIT_BITS)
            phones = torch.arange(len(self.near_costs), device=values.device)
            contexts = [self.inventory.labels[rows, label, None] == phones for label in (NEAR, FAR)]
            contexts.append(self.inventory.labels[rows, TONE, None] == phones[: self.tone_costs.shape[1]])
            self._keys[unit_type] = torch.cat([values.square(), values, *contexts], dim=1).T.contiguous()
        return self._keys[unit_type]

    def _queries(self, targets: Targets) -> Tensor:
        """[N, D]"""
        weights = quantise(targets.precision * (self.spread.square() * self.column_weights), QUERY_BITS)
        pull = weights * (targets.acoustics - self.centre) / (self.spread / -2)
        tables = {NEAR: self.near_costs, FAR: self.far_costs, TONE: self.tone_costs}
        contexts = [take(table, targets.labels[:, label]) for label, table in tables.items()]
        return torch.cat([weights, quantise(torch.cat([pull, *contexts], dim=1), QUERY_BITS)], dim=1)

    def best(
        self, targets: Targets, unit_type: Tensor, count: int, banned: Tensor | None = None, avoid: Tensor | None = None
    ) -> Tensor:
        """[N, count] units, best first. A type with fewer repeats its best one.

        `unit_type` [N] is on the CPU. Units marked in `banned` [U], or from a target's recording in `avoid` [N], come
        last.
        """
        sorted_types, order = unit_type.sort(stable=True)
        unit_types, sizes = (values.tolist() for values in sorted_types.unique_consecutive(return_counts=True))
        order = order.to(targets.labels.device)
        queries = take(self._queries(targets), order).split(sizes)
        avoided = take(avoid, order).split(sizes) if avoid is not None else None
        clusters = take(targets.labels[:, CLUSTER], order).split(sizes)
        found = []
        for index, (own_type, query) in enumerate(zip(unit_types, queries, strict=True)):
            rows = self._rows(own_type)
            scores = query @ self._keys_of(own_type)
            if self.cluster_cost:
                scores += (clusters[index][:, None] != self.inventory.labels[rows, CLUSTER]) * self.cluster_cost
            if banned is not None:
                scores += banned[rows] * EXCLUSION_PENALTY
            if avoided is not None:
                scores += (avoided[index][:, None] == self.inventory.recording[rows]) * EXCLUSION_PENALTY
            best = lowest(scores, min(count, self.size[own_type])) + rows.start
            if missing := count - best.shape[1]:
                best = torch.cat([best, best[:, :1].expand(-1, missing)], dim=1)
            found.append(best)
        units = torch.cat(found)
        return torch.empty_like(units).index_copy_(0, order, units)


def add_recorded_neighbours(units: Tensor, targets: Targets, inventory: Inventory, reach: int) -> Tensor:
    """Give the last 2 * reach places of [N, K] to units that join freely with the neighbouring targets' best.

    Sentences begin and end with pause units that have no recorded neighbour on that side, so none cross over.
    """
    if not reach:
        return units
    kept = units.shape[1] - 2 * reach
    best = units[:, :reach]
    links = torch.cat([take(inventory.following, best.roll(1, 0)), take(inventory.previous, best.roll(-1, 0))], dim=1)
    labels = take(inventory.labels[:, PHONE : PART + 1], links.clamp(min=0))
    fits = (links != NO_UNIT) & (labels[..., 0] == targets.labels[:, None, PHONE])
    fits &= labels[..., 1] == targets.labels[:, None, PART]
    fits &= (links.int()[:, :, None] - units[:, None, :kept].int()).abs_().amin(2) > 0
    return torch.cat([units[:, :kept], torch.where(fits, links, units[:, kept:])], dim=1)
