"""Cheapest paths through a padded batch of lattices. Nothing here knows about speech.

`node` is [T, B, K] and `edge` is [T, B, K, K], where `edge[t, b, i, j]` leads from state i at step t - 1 to state j
at step t, and `edge[0]` is not read. Steps past the end of a lattice must cost zero.
"""

from typing import Any

import numpy as np
import torch
from torch import Tensor

NUMPY_TYPES = (torch.float32, torch.float64)
SMALL_STEP = 2048  # edges


def best_path(node: Tensor, edge: Tensor, beam: float | None = None) -> Tensor:
    """[T, B] the state at each step. Ties go to the lower state.

    With a `beam`, a state that falls further than that behind the best of its step is not continued.
    """
    steps, lattices, states = node.shape
    totals = node.detach().to(torch.result_type(node, edge), memory_format=torch.contiguous_format, copy=True)
    # With the state of origin outermost, the minimum runs over long rows, which is several times faster.
    arriving, cheapest = totals.new_empty(states, lattices, states), totals.new_empty(lattices, states)
    path, each = node.new_empty((steps, lattices), dtype=torch.long), torch.arange(lattices, device=node.device)
    tables: Any = totals, edge.detach().expand(*node.shape, states), arriving, cheapest, path, each
    # On small arrays the time goes into the calls themselves, and numpy's take a third as long as torch's.
    arrays = (
        [table.numpy() for table in tables] if node.is_cpu and edge.dtype == totals.dtype in NUMPY_TYPES else tables
    )
    is_small = arrays is not tables and arriving.numel() <= SMALL_STEP
    functions: Any = (np.add, np.minimum.reduce, np.where) if is_small else (torch.add, torch.amin, torch.where)
    add, least, where = functions

    reached, joins, sums, lowest = (arrays if is_small else tables)[:4]
    for before, join, total in zip(
        reached.swapaxes(1, 2)[..., None], joins.swapaxes(1, 2)[1:], reached[1:], strict=False
    ):
        if beam is not None:
            before[:] = where(before > least(before, 0) + beam, torch.inf, before)
        total += least(add(before, join, out=sums), 0, out=lowest)

    # Finding one predecessor again on the way back is far cheaper than storing all of them on the way out.
    reached, joins, _, _, chosen, lattice = arrays
    if is_small and lattices == 1:
        reached, chosen, lattice = reached[:, 0], chosen[:, 0], 0
    chosen[-1] = state = reached[-1].argmin(-1)
    for step in range(steps - 1, 0, -1):
        chosen[step - 1] = state = (reached[step - 1] + joins[step][lattice, :, state]).argmin(-1)
    return path
