"""From a path through a graph to phones and their boundaries."""

from itertools import groupby

import numpy as np

from train.alignment.graph import SONORANTS, STATES_PER_PHONE, Graph, Slot
from train.support.equal_runs import run_edges
from tts_torch.text.phones import PAUSE


def segment(graph: Graph, path: np.ndarray) -> tuple[list[Slot], np.ndarray]:
    """The P phones on a path [T], with both outer pauses, and the boundaries [P, 5] of their states."""
    state_starts = run_edges(path)
    visited = graph.slot[path[state_starts[:-1]]]
    first_states = run_edges(visited)
    numbers, edges = visited[first_states[:-1]].tolist(), state_starts[first_states].tolist()
    if numbers[0] != 0:
        numbers, edges = [0, *numbers], [0, *edges]
    if numbers[-1] != len(graph.slots) - 1:
        numbers, edges = [*numbers, len(graph.slots) - 1], [*edges, len(path)]
    slots = [graph.slots[number] for number in numbers]

    steps = np.arange(STATES_PER_PHONE + 1)
    starts = np.array(edges[:-1])[:, None]
    boundaries = starts + np.diff(edges)[:, None] * steps // STATES_PER_PHONE  # a pause has no inner structure
    is_spoken = np.array([slot.phone is not PAUSE for slot in slots])
    boundaries[is_spoken] = state_starts[np.searchsorted(state_starts, starts[is_spoken]) + steps]
    return slots, boundaries


def centre_cuts(slots: list[Slot], boundaries: np.ndarray) -> np.ndarray:
    """The boundaries [P, 5] with the cut of each sustained phone held within its middle third.

    The two inner states of a steady sound are alike, so their boundary may fall anywhere, even in the transition
    to a neighbour. A stop's cut stays where it is, since it marks an event.
    """
    is_sustained = np.array([slot.phone.manner not in ("pause", "stop", "affricate") for slot in slots])
    start, quarter, cut, three_quarter, end = boundaries[is_sustained].T
    third = (end - start) // 3
    cut = cut.clip(start + third, end - third)
    centred = boundaries.copy()
    centred[is_sustained, 1:4] = np.column_stack([quarter.clip(max=cut - 1), cut, three_quarter.clip(min=cut + 1)])
    return centred


def even_out(graph: Graph, path: np.ndarray, join_sonorants: bool) -> np.ndarray:
    """The path [T] with each phone's frames shared equally among its states.

    Rough models let one state swallow its neighbours, and would then learn to keep them.
    `join_sonorants` also shares the frames within runs of phones that level and voicing cannot tell apart.
    """
    starts = run_edges(path)
    states = path[starts[:-1]]

    def stretch(visit: int) -> int:
        slot = int(graph.slot[states[visit]])
        return -1 if join_sonorants and graph.slots[slot].phone.manner in SONORANTS else slot

    anchors = np.cumsum([0] + [len(list(run)) for _, run in groupby(range(len(states)), stretch)])
    even = np.interp(np.arange(len(starts)), anchors, starts[anchors]).round().astype(int)
    return np.repeat(states, np.diff(even))
