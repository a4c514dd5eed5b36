"""Narrows each target's unit type to a few candidates, in the same few operations whatever the number of types."""

from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from tts_torch.compute.arrays import chunks, joined, take
from tts_torch.compute.transfers import upload
from tts_torch.config import PreselectionWeights
from tts_torch.selection.inventory import Inventory
from tts_torch.selection.layout import CLUSTER, NEAR, Layout
from tts_torch.selection.pool_index import CONTEXTS, LINEAR, QUERY, context_costs, index_pools, indexed_units
from tts_torch.selection.pools import make_pools
from tts_torch.selection.targets import Targets

LEAST_POOL = 256
POOL_PER_CANDIDATE = 8
HEATS_PER_CANDIDATE = 4  # with so many, two of the best seldom meet in one heat
CPU_CHUNK_SCORES = 200_000
EXCLUSION_PENALTY = 2000.0  # added to a unit that may be used only when its type has no other


def lowest(scores: Tensor, count: int, columns: Tensor) -> Tensor:
    """[N, W] -> [N, count] the columns of low scores, lowest first. W is a power of two, and `columns` counts to it.

    The columns are dealt out into heats, and only the winners of those are ranked. The scores are overwritten.
    """
    width = len(columns)
    heats = min(width, 1 << (HEATS_PER_CANDIDATE * count - 1).bit_length())
    # With its column in its low bits, a score carries that through the minimum and the sort, and no two are equal.
    scores.view(torch.int32).bitwise_and_(-width).bitwise_or_(columns)
    winners = scores.view(len(scores), -1, heats).amin(1)
    if winners.is_cpu:  # numpy's vectorised sort is many times faster than torch's
        winners.numpy().sort()
        return torch.from_numpy(winners.numpy().view(np.int32)[:, :count] & np.int64(width - 1))
    return (winners.topk(count, largest=False).values.view(torch.int32) & (width - 1)).long()


class Plan(NamedTuple):
    """N targets in the order of their pools, so that a pool stays in the processor's cache."""

    pool: Tensor  # [N] in speaking order
    order: Tensor  # [N]
    place: Tensor  # [N] each target's, in that order
    first_unit: Tensor  # [N, 1] of its pool, in the flattened units
    rows: Tensor  # [N, QUERY] of the keys


class Preselector:
    def __init__(
        self,
        inventory: Inventory,
        phone_distances: Tensor,
        weights: PreselectionWeights,
        count: int,
        device: torch.device,
    ) -> None:
        """Takes tensors on the CPU. `count` is the usual number of candidates."""
        self.inventory, self.phone_distances, self.device = inventory, phone_distances.numpy(), device
        self.count, self.weights = count, weights
        self.banned: np.ndarray | None = None
        self._make_index()

    def weigh(self, weights: PreselectionWeights) -> None:
        self.weights = weights
        self._make_index()

    def ban(self, units: np.ndarray | None) -> None:
        """`units` [U] is true for those that are offered only where their type has no other."""
        self.banned = units
        self._make_index()

    def _make_index(self) -> None:
        by_type = indexed_units(self.inventory)
        if self.banned is not None:
            by_type = [own if self.banned[own].all() else own[~self.banned[own]] for own in by_type]
        width, contexts = max(map(len, by_type)), context_costs(self.inventory, self.phone_distances, self.weights)
        if contexts[0].any() and not self.weights.cluster:  # or the context does not say where the best units lie
            width = min(width, max(LEAST_POOL, POOL_PER_CANDIDATE * self.count))
        self.width = 1 << max(width - 1, 1).bit_length()
        pools = make_pools(by_type, self.inventory.labels.numpy()[:, NEAR], contexts[0], self.width)
        (self._index,) = upload(self.device, index_pools(self.inventory, pools, contexts, self.weights))
        self._choice, self._key_rows = pools.choice, len(self._index.keys) // len(pools.units)
        self._first_rows = np.cumsum([0, *map(len, contexts)], dtype=np.int32)

    def plan(self, layout: Layout) -> Plan:
        """On the CPU, for `best` to take on the device."""
        labels = layout.labels.numpy()
        pool = self._choice[layout.unit_type.numpy(), labels[:, NEAR]]
        order = pool.argsort()
        place, rows = np.empty_like(order), np.empty((len(order), QUERY), np.int32)
        place[order], ordered = np.arange(len(order)), pool[order, None]
        rows[:, : len(CONTEXTS)] = labels[:, CONTEXTS][order] + self._first_rows[:-1]
        rows[:, len(CONTEXTS) :] = np.arange(self._first_rows[-1], self._key_rows)
        rows += (ordered * self._key_rows).astype(np.int32)
        return Plan(*map(torch.from_numpy, (pool, order, place, ordered * self.width, rows)))

    def _queries(self, targets: Targets, plan: Plan) -> Tensor:
        """[N, QUERY] in the plan's order."""
        index = self._index
        variance, scale, offset = take(index.standards, plan.pool).unbind(1)
        steps = torch.cat([targets.precision * variance, torch.addcmul(offset, targets.acoustics, scale)], dim=1)
        terms = torch.addmm(index.ones, steps.round_(), index.to_query)
        terms[:, QUERY - LINEAR : QUERY].mul_(terms[:, QUERY:])
        return take(terms[:, :QUERY], plan.order)

    def best(self, targets: Targets, plan: Plan, count: int, inventory: Inventory, avoid: Tensor | None) -> Tensor:
        """[N, count] units, best first. A type with fewer repeats one. The inventory is on the device.

        Units from a target's recording in `avoid` [N] come last.
        """
        index, queries, found = self._index, self._queries(targets, plan), []
        for rows in chunks(len(queries), max(CPU_CHUNK_SCORES // self.width, 1), self.device):
            scores = torch.nn.functional.embedding_bag(
                plan.rows[rows], index.keys, mode="sum", per_sample_weights=queries[rows]
            )
            if self.weights.cluster or avoid is not None:
                units = take(index.units, plan.first_unit[rows] + index.columns)
            if self.weights.cluster:
                wanted = take(targets.labels[:, CLUSTER, None], plan.order[rows])
                scores.add_(take(inventory.labels[:, CLUSTER], units) != wanted, alpha=self.weights.cluster)
            if avoid is not None:
                is_avoided = take(inventory.recording, units) == take(avoid, plan.order[rows])[:, None]
                scores.add_(is_avoided, alpha=EXCLUSION_PENALTY)
            found.append(lowest(scores, min(count, self.width), index.columns))
        units = take(take(index.units, joined(found).add_(plan.first_unit)), plan.place)
        return units if count <= self.width else torch.cat([units, units[:, :1].expand(-1, count - self.width)], dim=1)
