"""Viterbi for lattices of very many steps and few states, where a step is too little work for an operation."""

import torch
from torch import Tensor
from torch.nn.functional import pad

from tts_torch.compute.viterbi_dispatch import search_path

STRETCH = 32  # steps


def long_path(first: Tensor, edge: Tensor) -> Tensor:
    """The cheapest paths [B, T], by the costs of the `first` states [B, K] and of the edges [B, T - 1, K, K].

    It crosses all stretches side by side, from any state to any other. One search then finds the states at which they
    meet, and another those within them.
    """
    lattices, steps, states, _ = edge.shape
    stretches = steps // STRETCH + 1
    edge = pad(edge, (0, 0, 0, 0, 0, stretches * STRETCH - steps)).view(-1, STRETCH, states, states)
    # Double precision: totals over a long recording would swamp the differences between candidates.
    within = edge.new_empty(STRETCH + 1, states, states, len(edge), dtype=torch.float64)
    within[1:] = edge.movedim(0, -1)  # operations run along the last dimension, which must be the long one
    across = within[1]
    for step in within[2:]:
        across = (across[:, :, None] + step).amin(1)

    node = across.new_zeros(stretches + 1, lattices, states)
    node[0] = first
    meetings = search_path(node, pad(across.unflatten(2, (lattices, -1)), (1, 0)).permute(3, 2, 0, 1)).T

    node = across.new_zeros(STRETCH + 1, len(edge), states)
    node[0].fill_(torch.inf).scatter_(1, meetings[:, :-1].reshape(-1, 1), 0)
    node[-1].fill_(torch.inf).scatter_(1, meetings[:, 1:].reshape(-1, 1), 0)
    return search_path(node, within.movedim(-1, 1))[:-1].T.reshape(lattices, -1)[:, : steps + 1]
