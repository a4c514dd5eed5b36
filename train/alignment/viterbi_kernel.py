"""The aligner's search and its backtrace as one Triton kernel, with one program for each graph. Needs triton."""

import torch
import triton
import triton.language as tl
from torch import Tensor

from train.alignment.trellis import Trellis

PLACES_AT_ONCE = 1024
WARPS = 8


@triton.jit(do_not_specialize=["longest", "columns", "places"])
def alignment_kernel(
    likelihoods: tl.tensor,
    first_place: tl.tensor,
    frames: tl.tensor,
    state: tl.tensor,
    column: tl.tensor,
    start: tl.tensor,
    first_arc: tl.tensor,
    source: tl.tensor,
    cost: tl.tensor,
    scores: tl.tensor,
    moves: tl.tensor,
    paths: tl.tensor,
    longest: int,
    columns: int,
    places: int,
    TILE: tl.constexpr,
) -> None:
    """A frame reads one row of `scores` [2, P] and writes the other.

    `moves` [T, P] are 0 for staying, and else 1 plus the number of the arc taken, among those of the inlet.
    """
    graph = tl.program_id(0)
    first, end, length = tl.load(first_place + graph), tl.load(first_place + graph + 1), tl.load(frames + graph)
    lane, never = tl.arange(0, TILE), float("-inf")
    for corner in range(first, end, TILE):
        tl.store(scores + corner + lane, tl.load(start + corner + lane, corner + lane < end), corner + lane < end)
    tl.debug_barrier()

    for frame in range(length):  # in 64 bits, as `length` is
        before, after = scores + frame % 2 * places, scores + (frame + 1) % 2 * places
        for corner in range(first, end, TILE):
            place = corner + lane
            exists = place < end
            follows = exists & (place > first)  # the place before the first belongs to another program
            arc = tl.load(first_arc + place - 1, follows, 0)
            arcs = (tl.load(first_arc + place, follows, 0) - arc).to(tl.int32)
            best, move = tl.full([TILE], never, tl.float32), tl.full([TILE], 1, tl.int32)
            for number in range(tl.max(arcs, 0)):
                rival = tl.load(before + tl.load(source + arc + number, number < arcs, 0), number < arcs, never)
                move = tl.where(rival > best, number + 1, move)
                best = tl.maximum(rival, best)
            entering = best - tl.load(cost + arc, arcs > 0, 0.0)
            arriving = tl.maximum(tl.load(before + place - 1, follows, never), entering)
            staying = tl.load(before + place, exists, never)
            fit = tl.load(likelihoods + frame * columns + tl.load(column + place, exists, 0))
            tl.store(after + place, tl.maximum(arriving, staying) + fit, exists)
            tl.store(moves + frame * places + place, tl.where(arriving > staying, move, 0), exists)
        tl.debug_barrier()  # the next frame reads what other threads wrote, and overwrites what they read

    last = scores + length % 2 * places
    final_arc = tl.load(first_arc + end - 1)
    here = tl.load(source + final_arc)
    for rival_arc in range(final_arc + 1, tl.load(first_arc + end)):
        there = tl.load(source + rival_arc)
        here = tl.where(tl.load(last + there) > tl.load(last + here), there, here)
    for walked in range(length):
        moment = length - 1 - walked
        tl.store(paths + graph * longest + moment, tl.load(state + here))
        taken = tl.load(moves + moment * places + here)
        taken_arc = tl.load(first_arc + here - 1) + taken - 1
        by_arc = (taken > 0) & (taken_arc < tl.load(first_arc + here))
        here = tl.where(by_arc, tl.load(source + taken_arc, by_arc, 0), here - (taken > 0).to(tl.int64))


def kernel_paths(likelihoods: Tensor, trellis: Trellis) -> Tensor:
    """`tensor_paths` in one launch, after one that clears the paths."""
    (longest, columns), graphs, places = likelihoods.shape, len(trellis.frames), len(trellis.column)
    scores = likelihoods.new_empty(2, places)
    moves = likelihoods.new_empty(longest, places, dtype=torch.int16)
    paths = likelihoods.new_zeros(graphs, longest, dtype=torch.int32)
    with torch.cuda.device_of(likelihoods):
        alignment_kernel[(graphs,)](
            likelihoods, *trellis, scores, moves, paths, longest, columns, places, PLACES_AT_ONCE, num_warps=WARPS
        )
    return paths
