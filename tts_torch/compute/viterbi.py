"""Cheapest paths through a padded batch of lattices. Nothing here knows about speech.

`node` is [T, B, K] and `edge` is [T, B, K, K], where `edge[t, b, i, j]` leads from state i at step t - 1 to state j
at step t, and `edge[0]` is not read. Steps past the end of a lattice must cost zero.
"""

from typing import Any

import torch
from torch import Tensor


def best_path(node: Tensor, edge: Tensor, beam: float | None = None) -> Tensor:
    """[T, B] the state at each step. Ties go to the lower state.

    With a `beam`, a state that falls further than that behind the best of its step is not continued.
    """
    steps, lattices, states = node.shape
    totals = node.detach().to(torch.result_type(node, edge), memory_format=torch.contiguous_format, copy=True)
    # With the state of origin outermost, the minimum runs over long rows, which is several times faster.
    arriving, cheapest = totals.new_empty(states, lattices, states), totals.new_empty(lattices, states)
    leaving, edges = totals.transpose(1, 2)[..., None].unbind(), edge.detach().transpose(1, 2).unbind()
    for before, joins, total in zip(leaving, edges[1:], totals.unbind()[1:], strict=False):
        if beam is not None:
            before.masked_fill_(before > before.amin(0) + beam, torch.inf)
        total.add_(torch.amin(torch.add(before, joins, out=arriving), 0, out=cheapest))

    # Finding one predecessor again on the way back is far cheaper than storing all of them on the way out.
    path, each = node.new_empty((steps, lattices), dtype=torch.long), torch.arange(lattices, device=node.device)
    tables: list[Any] = [totals, edge.detach().expand(*node.shape, states).transpose(2, 3), path, each]
    if node.is_cpu and totals.dtype != torch.bfloat16:  # on arrays this small, numpy takes a fifth of the time
        tables = [table.numpy() for table in tables]
    reached, into, chosen, lattice = tables
    chosen[-1] = state = reached[-1].argmin(1)
    for step in range(steps - 1, 0, -1):
        chosen[step - 1] = state = (reached[step - 1] + into[step][lattice, state]).argmin(1)
    return path
