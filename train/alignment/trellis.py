"""State networks laid end to end in one vector of places, so that a time step is the same few operations for all.

A state is entered from the place before it. Where its graph says more than that, this place is an inlet: no state,
but the end of arcs from the state's sources. A graph's last place is an inlet too, with arcs from its final states.
"""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from train.alignment.graph import Graph

INLET_COLUMN = 0  # of the likelihoods, which is -inf: an inlet keeps no score from one frame to the next


class Trellis(NamedTuple):
    """B graphs with P places and A arcs in all."""

    first_place: Tensor  # [B + 1]
    frames: Tensor  # [B]
    state: Tensor  # [P] its number in its graph; an inlet has that of the state after it
    column: Tensor  # [P] of the likelihoods
    start: Tensor  # [P] the scores before the first frame
    first_arc: Tensor  # [P + 1] of those that end at each place
    source: Tensor  # [A]
    cost: Tensor  # [A] the same for all arcs of an inlet

    def to(self, device: torch.device | str) -> "Trellis":
        return Trellis(*(each.to(device) for each in self))


def _joined(lists: Sequence[Sequence[int]], offsets: np.ndarray) -> np.ndarray:
    """One array, with each list's offset added to it."""
    return np.fromiter(chain.from_iterable(lists), np.int64) + offsets.repeat(list(map(len, lists)))


def build_trellis(graphs: Sequence[Graph], columns: Sequence[np.ndarray], frames: Sequence[int]) -> Trellis:
    """On the CPU. `columns` are [S] for each graph: where the likelihoods of its states are."""
    # Until they have places, states are numbered through all graphs, with one more after each that stands for its end.
    bounds = np.cumsum([0] + [len(graph) + 1 for graph in graphs])
    offsets, ends = bounds[:-1], bounds[1:] - 1
    cost = np.concatenate([part for graph in graphs for part in (graph.cost, np.zeros(1, np.float32))])
    initial = _joined([graph.initial for graph in graphs], offsets)
    listed = _joined([[*graph.sources, len(graph)] for graph in graphs], offsets)
    lists = [sources for graph in graphs for sources in (*graph.sources.values(), graph.final)]
    sources = _joined(lists, offsets.repeat([len(graph.sources) + 1 for graph in graphs]))

    has_inlet = cost != 0
    has_inlet[initial] = True
    has_inlet[listed] = False
    unlisted = np.flatnonzero(has_inlet)
    has_inlet[listed] = True
    targets = np.concatenate([listed.repeat(list(map(len, lists))), unlisted])
    order = targets.argsort(kind="stable")
    targets, sources = targets[order], np.concatenate([sources, unlisted - 1])[order]

    widths = has_inlet + 1
    widths[ends] = 1
    inlet = widths.cumsum() - widths
    place, size = inlet + has_inlet, widths.sum()
    column, start = np.full(size, INLET_COLUMN), np.full(size, -np.inf, np.float32)
    column[np.delete(place, ends)] = np.concatenate(columns)
    start[inlet[initial]] = -cost[initial]
    arrays = (
        np.append(inlet[offsets], size),
        np.array(frames),
        (np.arange(len(cost)) - offsets.repeat(np.diff(bounds))).repeat(widths).astype(np.int32),
        column,
        start,
        np.append(0, np.bincount(inlet[targets], minlength=size).cumsum()),
        place[sources],
        cost[targets],
    )
    return Trellis(*map(torch.from_numpy, arrays))
