"""Cheapest paths through a padded batch of lattices. Nothing here knows about speech.

`node` is [T, B, K] and `edge` is [T, B, K, K], where `edge[t, b, i, j]` leads from state i at step t - 1 to state j
at step t, and `edge[0]` is not read. Steps past the end of a lattice must cost zero.
"""

import torch
from torch import Tensor


def best_path(node: Tensor, edge: Tensor, beam: float | None = None) -> Tensor:
    """[T, B] the state at each step. Ties go to the lower state.

    With a `beam`, a state that falls further than that behind the best of its step is not continued.
    """
    totals = [node[0]]
    for step in range(1, len(node)):
        if beam is not None:
            totals[-1] = totals[-1].masked_fill(totals[-1] > totals[-1].amin(1, keepdim=True) + beam, torch.inf)
        totals.append((totals[-1][:, :, None] + edge[step]).amin(1).add_(node[step]))
    # Finding one predecessor again on the way back is far cheaper than storing all of them on the way out.
    lattices = torch.arange(node.shape[1], device=node.device)
    states = [totals[-1].argmin(1)]
    for step in range(len(node) - 1, 0, -1):
        states.append((totals[step - 1] + edge[step][lattices, :, states[-1]]).argmin(1))
    return torch.stack(states[::-1])
