"""The best path through many state networks at once.

The networks lie end to end in one vector, so a time step is a few vector operations whatever their number.
"""

from collections.abc import Iterator, Sequence

import numpy as np
import torch
from torch import Tensor

from train.alignment.graph import Graph

BLOCK_FRAMES = 64  # likelihoods exist for this many frames at a time
BATCH_STATES = 16_000
IDLE_STATES = 3_000  # carrying this many past their recording's end costs as much as another batch
BATCH_CELLS = 150_000_000  # frames times states; a cell takes under two bytes


def batches(graphs: Sequence[Graph], lengths: Sequence[int]) -> Iterator[list[int]]:
    """Groups of indices of similar length that are cheap to search together."""
    batch: list[int] = []
    states = 0
    for index in sorted(range(len(graphs)), key=lambda index: -lengths[index]):
        states += len(graphs[index])
        longest = lengths[batch[0] if batch else index]
        idle_states = states * (1 - lengths[index] / longest)
        if batch and (states > BATCH_STATES or idle_states > IDLE_STATES or states * longest > BATCH_CELLS):
            yield batch
            batch, states = [], len(graphs[index])
        batch.append(index)
    if batch:
        yield batch


def best_paths(graphs: Sequence[Graph], inputs: Sequence[Tensor], weights: Tensor) -> list[np.ndarray]:
    """The state at each frame, [T] per graph.

    `inputs` are [T, D] each, with T at least the graph's `shortest`, and `weights` are [labels, D]:
    their product is the log-likelihood of a frame under a label.
    """
    device = weights.device
    # State 0 belongs to no graph and is never reached: it pads the lists of sources.
    offsets = np.cumsum([1] + [len(graph) for graph in graphs]).tolist()
    placed = list(zip(graphs, offsets, strict=False))
    sources = {
        offset + state: [offset + source for source in listed]
        for graph, offset in placed
        for state, listed in graph.sources.items()
    }
    finals = [[offset + state for state in graph.final] for graph, offset in placed]
    exits = sorted({0}.union(*sources.values(), *finals))
    column = {state: index for index, state in enumerate(exits)}
    source_columns = np.zeros((max(1, *map(len, sources.values())), len(sources)), np.int64)
    for entry, listed in enumerate(sources.values()):
        source_columns[: len(listed), entry] = [column[source] for source in listed]

    exit_states = torch.tensor(exits, device=device)
    entry_states = torch.tensor(list(sources), device=device)
    gather = torch.from_numpy(source_columns).to(device).flatten()
    cost = torch.from_numpy(np.concatenate([np.zeros(1, np.float32), *(graph.cost for graph in graphs)])).to(device)
    entry_cost, shift_cost = cost[entry_states], cost[1:]
    state_weights = [weights[torch.from_numpy(graph.label).to(device)].T for graph in graphs]

    frames = max(map(len, inputs))
    moved = torch.empty(frames, len(cost), dtype=torch.bool, device=device)
    exit_scores = torch.empty(frames, len(exits), device=device)
    likelihoods = torch.zeros(BLOCK_FRAMES, len(cost), device=device)
    moved_now = torch.empty_like(cost)  # comparing into floats is several times faster than into booleans
    score = torch.full_like(cost, -torch.inf)
    arriving = score.clone()
    initial = torch.tensor([offset + state for graph, offset in placed for state in graph.initial], device=device)
    arriving[initial] = -cost[initial]
    before, after = score[:-1], arriving[1:]
    for start in range(0, frames, BLOCK_FRAMES):
        for (graph, offset), observed, matrix in zip(placed, inputs, state_weights, strict=True):
            if start < len(observed):
                block = observed[start : start + BLOCK_FRAMES]
                torch.mm(block, matrix, out=likelihoods[: len(block), offset : offset + len(graph)])
        rows = zip(likelihoods, moved[start:][:BLOCK_FRAMES], exit_scores[start:][:BLOCK_FRAMES], strict=False)
        for likelihood, moved_row, exit_score in rows:
            moved_row.copy_(torch.gt(arriving, score, out=moved_now))
            torch.maximum(arriving, score, out=score).add_(likelihood)
            torch.index_select(score, 0, exit_states, out=exit_score)
            torch.sub(before, shift_cost, out=after)
            entering = exit_score.index_select(0, gather).view(source_columns.shape).amax(0)
            arriving.index_copy_(0, entry_states, entering.sub_(entry_cost))

    moves, history = moved.cpu().numpy(), exit_scores.cpu().numpy()

    def best_of(states: list[int], frame: int) -> int:
        return max(states, key=lambda state: history.item(frame, column[state]))

    paths = []
    for final, observed, offset in zip(finals, inputs, offsets, strict=False):
        state = best_of(final, len(observed) - 1)
        path = [state]
        for frame in range(len(observed) - 1, 0, -1):
            if moves.item(frame, state):
                state = best_of(sources[state], frame - 1) if state in sources else state - 1
            path.append(state)
        paths.append(np.array(path[::-1], np.int32) - offset)
    return paths
