"""The best path through many state networks at once."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
import torch
from torch import Tensor

from train.alignment.graph import Graph
from train.alignment.trellis import INLET_COLUMN, Trellis, build_trellis
from tts_torch.compute.kernels import Fused

Search = Callable[[Tensor, Trellis], Tensor]

BLOCK_FRAMES = 32  # scores exist for this many frames at a time, to stay in the processor's cache
BATCH_STATES = 16_000
IDLE_STATES = 3_000  # carrying this many past their recording's end costs as much as another batch
BATCH_CELLS = 150_000_000  # frames times states; a cell takes two to three bytes
TRIAL_GRAPHS = ((1200, 12), (9, 5), (40, 20), (40, 1))  # states and frames; the first is wider than the kernel's tile
TRIAL_COLUMNS = 8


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


@torch.inference_mode()
def _forward(likelihoods: Tensor, trellis: Trellis, watched: Tensor) -> tuple[Tensor, Tensor]:
    """Whether each place was entered at each frame [T, P], and the scores of the `watched` places [T, W]."""
    frames, places = len(likelihoods), len(trellis.column)
    source, cost = trellis.source, trellis.cost
    inlet = torch.repeat_interleave(trellis.first_arc.diff(), output_size=len(source))
    moved = torch.empty(frames, places, dtype=torch.bool, device=likelihoods.device)
    history = likelihoods.new_empty(frames, len(watched))
    # Each row but the first begins as a frame's likelihoods, and ends as its scores.
    scores = likelihoods.new_empty(BLOCK_FRAMES + 1, places)
    scores[0] = trellis.start
    best, leaving = torch.empty_like(scores[0, 1:]), torch.empty_like(cost)
    compared = likelihoods.new_zeros(BLOCK_FRAMES, places)  # comparing into floats is faster than into booleans
    steps = list(zip(scores, scores[:, :-1], scores[:, 1:], scores[1:, 1:], strict=False))
    blocks = (each.split(BLOCK_FRAMES) for each in (likelihoods, moved, history))
    for block, moved_block, history_block in zip(*blocks, strict=True):
        count = len(block)
        after = torch.index_select(block, 1, trellis.column, out=scores[1 : count + 1])
        for before, arriving, staying, following in steps[:count]:
            torch.index_select(before, 0, source, out=leaving)
            before.scatter_reduce_(0, inlet, leaving.sub_(cost), "amax")
            following.add_(torch.maximum(arriving, staying, out=best))
        torch.gt(scores[:count, :-1], scores[:count, 1:], out=compared[:count, 1:])
        moved_block.copy_(compared[:count])
        torch.index_select(after, 1, watched, out=history_block)
        scores[0] = scores[count]
    moved[0].fill_(True)  # ends every path, even one that no score supports
    return moved, history


def tensor_paths(likelihoods: Tensor, trellis: Trellis) -> Tensor:
    """`likelihoods` [T, columns] -> [B, T] states, zero past a graph's frames.

    A tie goes to staying in a state, and then to its first source.
    """
    host = trellis.to("cpu")
    first_arc, source, arcs = host.first_arc.numpy(), host.source.numpy(), host.first_arc.diff().numpy()
    is_contested = (arcs > 1).repeat(arcs)
    watched = np.unique(source[is_contested])
    moved, history = _forward(likelihoods, trellis, torch.from_numpy(watched).to(likelihoods.device))

    # Python holds the interpreter lock here, so it does the least that it can for a frame in which a state is kept.
    places, score = moved.shape[1], history.cpu().numpy().item
    moves, firsts, sources, columns = (
        each.ravel().data for each in (moved.cpu().numpy(), first_arc, source, watched.searchsorted(source))
    )
    paths = np.zeros((len(host.frames), len(likelihoods)), np.int32)
    for path, place, frames in zip(paths, host.first_place[1:].tolist(), host.frames.tolist(), strict=True):
        visited, entered, frame = [], [frames], frames
        while frame:
            place, frame = place - 1, frame - 1
            arc, end = firsts[place], firsts[place + 1]
            if end - arc > 1:
                rivals = [score(frame, column) for column in columns[arc:end]]
                arc += rivals.index(max(rivals))
            if arc < end:
                place = sources[arc]
            cell = frame * places + place
            while not moves[cell]:
                cell -= places
            visited.append(place)
            entered.append(frame := cell // places)
        path[:frames] = host.state.numpy()[visited[::-1]].repeat(np.diff(entered[::-1]))
    return torch.from_numpy(paths)


def _trial_graph(states: int, rng: np.random.Generator) -> Graph:
    """Unlike a transcript's, it has long jumps and many starts, so that a few frames can cross it."""
    sources = {state: rng.integers(state, size=rng.integers(1, 4)).tolist() for state in range(3, states, 3)}
    label, cost = rng.integers(1, TRIAL_COLUMNS, size=states), rng.choice(np.array([0, 0, 0, 1], np.float32), states)
    initial, final = [*range(0, states, 9), states - 1], [states - 1, states - 5, states - 3]
    return Graph([], label, label, cost, {0: [], **sources}, initial, final, 1)


def _trial() -> tuple[Tensor, Trellis]:
    """Whole numbers, which tie often."""
    rng = np.random.default_rng(0)
    graphs, frames = zip(*((_trial_graph(states, rng), frames) for states, frames in TRIAL_GRAPHS), strict=True)
    likelihoods = rng.integers(-4, 1, (max(frames), TRIAL_COLUMNS)).astype(np.float32)
    likelihoods[:, INLET_COLUMN] = -np.inf
    return torch.from_numpy(likelihoods), build_trellis(graphs, [graph.label for graph in graphs], frames)


def _load_kernel() -> Search:
    from train.alignment.viterbi_kernel import kernel_paths

    return kernel_paths


ALIGNMENT: Fused[Search] = Fused("alignment", tensor_paths, _load_kernel, _trial)


def best_paths(graphs: Sequence[Graph], inputs: Sequence[Tensor], weights: Tensor) -> list[np.ndarray]:
    """The state at each frame, [T] per graph.

    `inputs` are [T, D] each, with T at least the graph's `shortest`, and `weights` are [labels, D]:
    their product is the log-likelihood of a frame under a label.
    """
    device, frames = weights.device, list(map(len, inputs))
    # A graph has about twice as many states as labels, so each label is scored once.
    labels, ranks = zip(*(np.unique(graph.label, return_inverse=True) for graph in graphs), strict=True)
    counts = list(map(len, labels))
    offsets = np.cumsum([INLET_COLUMN + 1, *counts]).tolist()
    likelihoods = weights.new_zeros(max(frames), offsets.pop())
    likelihoods[:, INLET_COLUMN] = -torch.inf
    matrices = weights[torch.from_numpy(np.concatenate(labels)).to(device)].split(counts)
    for observed, matrix, offset in zip(inputs, matrices, offsets, strict=True):
        torch.mm(observed, matrix.T, out=likelihoods[: len(observed), offset : offset + len(matrix)])
    trellis = build_trellis(graphs, [rank + offset for rank, offset in zip(ranks, offsets, strict=True)], frames)
    paths = ALIGNMENT.on(device)(likelihoods, trellis.to(device)).cpu().numpy()
    return [path[:length] for path, length in zip(paths, frames, strict=True)]
