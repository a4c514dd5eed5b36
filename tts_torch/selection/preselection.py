"""Narrows each target's unit type to a few candidates, in the same few operations whatever the number of types."""

from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from tts_torch.compute.arrays import chunks, joined, take
from tts_torch.compute.quantising import quantise
from tts_torch.compute.transfers import upload
from tts_torch.config import PreselectionWeights
from tts_torch.features.acoustics import GROUPS, WIDTH, column_groups
from tts_torch.selection.inventory import Inventory
from tts_torch.selection.layout import CLUSTER, FAR, NEAR, TONE, Layout
from tts_torch.selection.pools import make_pools
from tts_torch.selection.targets import Targets
from tts_torch.text.records import MOST_TONES

LEAST_POOL = 256
POOL_PER_CANDIDATE = 8
HEATS_PER_CANDIDATE = 4  # with so many, two of the best seldom meet in one heat
SPECTRAL_COMPONENTS = 16
SAMPLED_UNITS = 4096  # that the components are found from
QUERY_STEPS = 16
COMPONENT_BITS = 6
CPU_CHUNK_SCORES = 200_000
EXCLUSION_PENALTY = 2000.0  # added to a unit that may be used only when its type has no other
FILLER_PENALTY = 1e6

_GROUP = column_groups().numpy()
_SPECTRAL, _OTHER = np.flatnonzero(_GROUP == 0), np.flatnonzero(_GROUP > 0)
_SQUARES, _LINEAR = 1 + len(_OTHER), SPECTRAL_COMPONENTS + len(_OTHER)
_CONTEXTS = [NEAR, FAR, TONE]
_QUERY = len(_CONTEXTS) + _SQUARES + _LINEAR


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


class _Index(NamedTuple):
    keys: Tensor  # [G * rows, W] for each pool: what each context costs, then its units' squares and linear terms
    units: Tensor  # [G, W]
    standards: Tensor  # [G, 3, WIDTH] the type's variance, and the scale and offset that standardise a target
    to_query: Tensor  # [2 * WIDTH, _QUERY + _LINEAR]
    ones: Tensor  # [_QUERY + _LINEAR] for the contexts
    columns: Tensor  # [W]


class Plan(NamedTuple):
    """N targets in the order of their pools, so that a pool stays in the processor's cache."""

    pool: Tensor  # [N] in speaking order
    order: Tensor  # [N]
    place: Tensor  # [N] each target's, in that order
    first_unit: Tensor  # [N, 1] of its pool, in the flattened units
    rows: Tensor  # [N, _QUERY] of the keys


def _components(spectra: np.ndarray) -> np.ndarray:
    """[U, C] -> [C, SPECTRAL_COMPONENTS] the directions in which they vary most, on a binary grid."""
    directions = np.linalg.eigh(spectra.T.astype(np.float64) @ spectra)[1][:, -SPECTRAL_COMPONENTS:]
    return quantise(torch.from_numpy(directions), COMPONENT_BITS).float().numpy()


def _query_matrix(components: np.ndarray) -> np.ndarray:
    """From a target's precisions and standardised values to its weights, its linear terms, and their weights again."""
    precisions, values = np.zeros((WIDTH, _SQUARES), np.float32), np.zeros((WIDTH, _LINEAR), np.float32)
    precisions[_SPECTRAL, 0], values[_SPECTRAL, :SPECTRAL_COMPONENTS] = 1, components
    precisions[_OTHER, 1:] = values[_OTHER, SPECTRAL_COMPONENTS:] = np.eye(len(_OTHER))
    again = precisions[:, (np.arange(_LINEAR) - SPECTRAL_COMPONENTS + 1).clip(min=0)]
    contexts = np.zeros((WIDTH, len(_CONTEXTS)), np.float32)
    return np.block([[contexts, precisions, 0 * values, again], [contexts, 0 * precisions, values, 0 * again]])


class Preselector:
    """Scores a unit by its variance-weighted squared distance from the target, plus its phonetic context.

    Expanding the square makes that a weighted sum of a few rows of keys. The spectrum has one weight for all of its
    columns, and is compared in its main components.
    """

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

    def _searched(self) -> list[np.ndarray]:
        firsts, sizes = self.inventory.type_start.tolist(), self.inventory.type_indexed.tolist()
        return [np.arange(first, first + size) for first, size in zip(firsts, sizes, strict=False)]

    def _standards(self) -> tuple[np.ndarray, np.ndarray]:
        """[types, WIDTH] twice: each type's mean and deviation. With few units that leans on the voice's."""
        acoustics = self.inventory.acoustics.numpy()
        usual = acoustics[:: len(acoustics) // SAMPLED_UNITS + 1].var(0).clip(min=1e-4)
        centres, variances = [], []
        for units in self._searched():
            own = acoustics[units]
            centres.append(own.sum(0) / max(len(own), 1))
            variances.append((np.square(own - centres[-1]).sum(0) + usual) / (len(own) + 1))
        return np.stack(centres), np.sqrt(np.stack(variances))

    def _make_index(self) -> None:
        weights, distances, labels = self.weights, self.phone_distances, self.inventory.labels.numpy()
        near_costs = (weights.diphone * (distances > 0) + weights.near_phone * distances).astype(np.float32)
        tone_costs = weights.tone * (1 - np.eye(MOST_TONES + 1, dtype=np.float32)) * labels[:, TONE].any()
        by_type = self._searched()
        if self.banned is not None:
            by_type = [own if self.banned[own].all() else own[~self.banned[own]] for own in by_type]
        width = max(map(len, by_type))
        if near_costs.any() and not weights.cluster:  # or the context does not say where the best units lie
            width = min(width, max(LEAST_POOL, POOL_PER_CANDIDATE * self.count))
        self.width = 1 << max(width - 1, 1).bit_length()
        pools = make_pools(by_type, labels[:, NEAR], near_costs, self.width)

        centres, spreads = (each[pools.unit_type, None] for each in self._standards())
        values = (self.inventory.acoustics.numpy()[pools.units] - centres) / spreads  # [G, W, WIDTH]
        sampled = values.reshape(-1, WIDTH)[np.flatnonzero(~pools.is_filler)[:: pools.units.size // SAMPLED_UNITS + 1]]
        to_query = _query_matrix(_components(sampled[:, _SPECTRAL]))
        # A query is in steps, and the spectrum's weight is a sum over its columns.
        by_group = np.array([getattr(weights, group) for group in GROUPS]) / np.bincount(_GROUP)
        by_column = (by_group[_GROUP] / np.where(_GROUP, 1, len(_SPECTRAL)) / QUERY_STEPS).astype(np.float32)[:, None]
        terms = to_query[:, len(_CONTEXTS) : _QUERY] * np.vstack([by_column, by_column * (-2 / QUERY_STEPS)])

        tables = near_costs, weights.far_phone * distances, tone_costs
        self._first_rows = np.cumsum([0, *map(len, tables)], dtype=np.int32)
        keys = np.empty((len(values), self._first_rows[-1] + _SQUARES + _LINEAR, self.width), np.float32)
        for first, table, label in zip(self._first_rows, tables, _CONTEXTS, strict=False):
            keys[:, first : first + len(table)] = table.T[labels[pools.units, label]].transpose(0, 2, 1)
        keys[:, self._first_rows[2] : self._first_rows[3]] += pools.is_filler[:, None] * np.float32(FILLER_PENALTY)
        # In float64, so that the keys do not depend on the order in which the matrix library adds.
        squares, linear = np.split(terms.T.astype(np.float64), [_SQUARES])
        for own, each in zip(keys[:, self._first_rows[-1] :], values.transpose(0, 2, 1), strict=True):
            own[:_SQUARES], own[_SQUARES:] = squares[:, :WIDTH] @ np.square(each), linear[:, WIDTH:] @ each

        standards = QUERY_STEPS * np.hstack([np.square(spreads), 1 / spreads, -centres / spreads])
        ones = (np.arange(to_query.shape[1]) < len(_CONTEXTS)).astype(np.float32)
        arrays = keys.reshape(-1, self.width), pools.units, standards, to_query, ones, np.arange(self.width, dtype="i4")
        self._index, self._choice, self._key_rows = _Index(*upload(self.device, *arrays)), pools.choice, keys.shape[1]

    def plan(self, layout: Layout) -> Plan:
        """On the CPU, for `best` to take on the device."""
        labels = layout.labels.numpy()
        pool = self._choice[layout.unit_type.numpy(), labels[:, NEAR]]
        order = pool.argsort()
        place, rows = np.empty_like(order), np.empty((len(order), _QUERY), np.int32)
        place[order], ordered = np.arange(len(order)), pool[order, None]
        rows[:, : len(_CONTEXTS)] = labels[:, _CONTEXTS][order] + self._first_rows[:-1]
        rows[:, len(_CONTEXTS) :] = np.arange(self._first_rows[-1], self._key_rows)
        rows += (ordered * self._key_rows).astype(np.int32)
        return Plan(*map(torch.from_numpy, (pool, order, place, ordered * self.width, rows)))

    def _queries(self, targets: Targets, plan: Plan) -> Tensor:
        """[N, _QUERY] in the plan's order."""
        index = self._index
        variance, scale, offset = take(index.standards, plan.pool).unbind(1)
        steps = torch.cat([targets.precision * variance, torch.addcmul(offset, targets.acoustics, scale)], dim=1)
        terms = torch.addmm(index.ones, steps.round_(), index.to_query)
        terms[:, _QUERY - _LINEAR : _QUERY].mul_(terms[:, _QUERY:])
        return take(terms[:, :_QUERY], plan.order)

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
                units = index.units.take(plan.first_unit[rows] + index.columns)
            if self.weights.cluster:
                wanted = take(targets.labels[:, CLUSTER, None], plan.order[rows])
                scores.add_(take(inventory.labels[:, CLUSTER], units) != wanted, alpha=self.weights.cluster)
            if avoid is not None:
                is_avoided = take(inventory.recording, units) == take(avoid, plan.order[rows])[:, None]
                scores.add_(is_avoided, alpha=EXCLUSION_PENALTY)
            found.append(lowest(scores, min(count, self.width), index.columns))
        units = take(index.units.take(joined(found).add_(plan.first_unit)), plan.place)
        return units if count <= self.width else torch.cat([units, units[:, :1].expand(-1, count - self.width)], dim=1)
