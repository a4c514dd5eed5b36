"""Cheapest paths through a padded batch of lattices. Nothing here knows about speech.

`node` is [T, B, K] and `edge` is [T, B, K, K], where `edge[t, b, i, j]` leads from state i at step t - 1 to state j
at step t, and `edge[0]` is not read. Steps past the end of a lattice must cost zero.
"""

from typing import Any

import numpy as np
import torch
from torch import Tensor

Table = Any  # a tensor, or numpy's view of one: on small tables the calls take the time, and numpy's are far cheaper

NUMPY_TYPES = (torch.float32, torch.float64)
SMALL_STEP = 2048  # edges


def _accumulate(totals: Table, edge: Table, sums: Table, lowest: Table, *, beam: float | None) -> None:
    """Turn the node costs into those of the cheapest way to each node. `sums` [K, B, K] and `lowest` are scratch."""
    functions: Any = (torch.add, torch.amin, torch.where)
    add, least, where = functions if isinstance(totals, Tensor) else (np.add, np.minimum.reduce, np.where)
    # With the state of origin outermost, the minimum runs over long rows, which is several times faster.
    leaving, joins = totals.swapaxes(1, 2)[..., None], edge.swapaxes(1, 2)
    for before, join, total in zip(leaving, joins[1:], totals[1:], strict=False):
        if beam is not None:
            before[:] = where(before > least(before, 0) + beam, torch.inf, before)
        total += least(add(before, join, out=sums), 0, out=lowest)


def _trace_back(totals: Table, edge: Table, path: Table, lattice: Table) -> None:
    """Finding one predecessor again on the way back is far cheaper than storing all of them on the way out."""
    if isinstance(lattice, np.ndarray) and len(lattice) == 1:  # then plain numbers do for indices
        totals, path, lattice = totals[:, 0], path[:, 0], 0
    path[-1] = state = totals[-1].argmin(-1)
    for step in range(len(path) - 1, 0, -1):
        path[step - 1] = state = (totals[step - 1] + edge[step][lattice, :, state]).argmin(-1)


def best_path(node: Tensor, edge: Tensor, beam: float | None = None) -> Tensor:
    """[T, B] the state at each step. Ties go to the lower state.

    With a `beam`, a state that falls further than that behind the best of its step is not continued.
    """
    steps, lattices, states = node.shape
    totals = node.detach().to(torch.result_type(node, edge), memory_format=torch.contiguous_format, copy=True)
    edge, path = edge.detach().expand(*node.shape, states), node.new_empty((steps, lattices), dtype=torch.long)
    suits_numpy = node.is_cpu and edge.dtype == totals.dtype in NUMPY_TYPES

    def viewed(*tensors: Tensor, is_small: bool = True) -> Any:
        return [each.numpy() if is_small and suits_numpy else each for each in tensors]

    sums, lowest = totals.new_empty(states, lattices, states), totals.new_empty(lattices, states)
    _accumulate(*viewed(totals, edge, sums, lowest, is_small=sums.numel() <= SMALL_STEP), beam=beam)
    _trace_back(*viewed(totals, edge, path, torch.arange(lattices, device=node.device)))
    return path
