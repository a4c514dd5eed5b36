"""The keys by which preselection scores the units of a pool.

A unit's score is its variance-weighted squared distance from the target, plus its phonetic context. Expanding the
square makes that a weighted sum of a few rows of keys. The spectrum has one weight for all of its columns, and is
compared in its main components.
"""

from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from tts_torch.compute.quantising import quantise
from tts_torch.config import PreselectionWeights
from tts_torch.features.acoustics import GROUPS, WIDTH, column_groups
from tts_torch.selection.inventory import Inventory
from tts_torch.selection.layout import FAR, NEAR, TONE
from tts_torch.selection.pools import Pools
from tts_torch.text.records import MOST_TONES

SPECTRAL_COMPONENTS = 20
SAMPLED_UNITS = 4096  # that the components are found from
QUERY_STEPS = 16
COMPONENT_BITS = 6
FILLER_PENALTY = 1e6

_GROUP = column_groups().numpy()
_SPECTRAL, _OTHER = np.flatnonzero(_GROUP == 0), np.flatnonzero(_GROUP > 0)
# A query weighs a row of keys for each of these labels, then the squares, then the linear terms.
CONTEXTS = [NEAR, FAR, TONE]
SQUARES, LINEAR = 1 + len(_OTHER), SPECTRAL_COMPONENTS + len(_OTHER)
QUERY = len(CONTEXTS) + SQUARES + LINEAR


class PoolIndex(NamedTuple):
    keys: Tensor  # [G * rows, W] for each pool: what each context costs, then its units' squares and linear terms
    units: Tensor  # [G * W]
    standards: Tensor  # [G, 3, WIDTH] the type's variance, and the scale and offset that standardise a target
    to_query: Tensor  # [2 * WIDTH, QUERY + LINEAR]
    ones: Tensor  # [QUERY + LINEAR] for the contexts
    columns: Tensor  # [W]


def indexed_units(inventory: Inventory) -> list[np.ndarray]:
    """Of each type."""
    firsts, sizes = inventory.type_start.tolist(), inventory.type_indexed.tolist()
    return [np.arange(first, first + size) for first, size in zip(firsts, sizes, strict=False)]


def context_costs(inventory: Inventory, distances: np.ndarray, weights: PreselectionWeights) -> list[np.ndarray]:
    """For each of CONTEXTS, what a unit's label costs a target's. `distances` are those between the phones."""
    near = (weights.diphone * (distances > 0) + weights.near_phone * distances).astype(np.float32)
    tone = weights.tone * (1 - np.eye(MOST_TONES + 1, dtype=np.float32)) * inventory.labels.numpy()[:, TONE].any()
    return [near, weights.far_phone * distances, tone]


def _standards(inventory: Inventory) -> tuple[np.ndarray, np.ndarray]:
    """[types, WIDTH] twice: each type's mean and deviation. With few units that leans on the voice's."""
    acoustics = inventory.acoustics.numpy()
    usual = acoustics[:: len(acoustics) // SAMPLED_UNITS + 1].var(0).clip(min=1e-4)
    centres, variances = [], []
    for units in indexed_units(inventory):
        own = acoustics[units]
        centres.append(own.sum(0) / max(len(own), 1))
        variances.append((np.square(own - centres[-1]).sum(0) + usual) / (len(own) + 1))
    return np.stack(centres), np.sqrt(np.stack(variances))


def _components(spectra: np.ndarray) -> np.ndarray:
    """[U, C] -> [C, SPECTRAL_COMPONENTS] the directions in which they vary most, on a binary grid."""
    directions = np.linalg.eigh(spectra.T.astype(np.float64) @ spectra)[1][:, -SPECTRAL_COMPONENTS:]
    return quantise(torch.from_numpy(directions), COMPONENT_BITS).float().numpy()


def _query_matrix(components: np.ndarray) -> np.ndarray:
    """From a target's precisions and standardised values to its weights, its linear terms, and their weights again."""
    precisions, values = np.zeros((WIDTH, SQUARES), np.float32), np.zeros((WIDTH, LINEAR), np.float32)
    precisions[_SPECTRAL, 0], values[_SPECTRAL, :SPECTRAL_COMPONENTS] = 1, components
    precisions[_OTHER, 1:] = values[_OTHER, SPECTRAL_COMPONENTS:] = np.eye(len(_OTHER))
    again = precisions[:, (np.arange(LINEAR) - SPECTRAL_COMPONENTS + 1).clip(min=0)]
    contexts = np.zeros((WIDTH, len(CONTEXTS)), np.float32)
    return np.block([[contexts, precisions, 0 * values, again], [contexts, 0 * precisions, values, 0 * again]])


def index_pools(
    inventory: Inventory, pools: Pools, contexts: list[np.ndarray], weights: PreselectionWeights
) -> PoolIndex:
    """On the CPU. `contexts` are the `context_costs`."""
    centres, spreads = (each[pools.unit_type, None] for each in _standards(inventory))
    values = (inventory.acoustics.numpy()[pools.units] - centres) / spreads  # [G, W, WIDTH]
    sampled = values.reshape(-1, WIDTH)[np.flatnonzero(~pools.is_filler)[:: pools.units.size // SAMPLED_UNITS + 1]]
    to_query = _query_matrix(_components(sampled[:, _SPECTRAL]))
    # A query is in steps, and the spectrum's weight is a sum over its columns.
    by_group = np.array([getattr(weights, group) for group in GROUPS]) / np.bincount(_GROUP)
    by_column = (by_group[_GROUP] / np.where(_GROUP, 1, len(_SPECTRAL)) / QUERY_STEPS).astype(np.float32)[:, None]
    terms = to_query[:, len(CONTEXTS) : QUERY] * np.vstack([by_column, by_column * (-2 / QUERY_STEPS)])

    width, ends = pools.units.shape[1], np.cumsum([len(table) for table in contexts])
    keys = np.empty((len(values), ends[-1] + SQUARES + LINEAR, width), np.float32)
    *by_context, acoustic = np.split(keys, ends, axis=1)
    for own, table, label in zip(by_context, contexts, CONTEXTS, strict=True):
        own[:] = table.T[inventory.labels.numpy()[pools.units, label]].transpose(0, 2, 1)
    by_context[-1] += pools.is_filler[:, None] * np.float32(FILLER_PENALTY)
    # In float64, so that the keys do not depend on the order in which the matrix library adds.
    squares, linear = np.split(terms.T.astype(np.float64), [SQUARES])
    for own, each in zip(acoustic, values.transpose(0, 2, 1), strict=True):
        own[:SQUARES], own[SQUARES:] = squares[:, :WIDTH] @ np.square(each), linear[:, WIDTH:] @ each

    standards = QUERY_STEPS * np.hstack([np.square(spreads), 1 / spreads, -centres / spreads])
    ones = (np.arange(to_query.shape[1]) < len(CONTEXTS)).astype(np.float32)
    arrays = keys.reshape(-1, width), pools.units.ravel(), standards, to_query, ones, np.arange(width, dtype=np.int32)
    return PoolIndex(*map(torch.from_numpy, arrays))
