"""The soft-min search and its gradient as one Triton kernel, with one program for each lattice. Needs triton."""

import torch
import triton
import triton.language as tl
from torch import Tensor

from tts_torch.compute.viterbi_kernel import tile_for

WARPS = 8


@triton.jit
def _tile(cell: tl.tensor, source: tl.tensor, arrival: tl.tensor, STATES: tl.constexpr) -> tuple[tl.tensor, tl.tensor]:
    """Where the edges between these states lie, and which of them exist."""
    exists = (source[:, None] < STATES) & (arrival[None, :] < STATES)
    return (cell * STATES + source[:, None]) * STATES + arrival[None, :], exists


@triton.jit(do_not_specialize=["steps", "lattices"])
def soft_min_kernel(
    node: tl.tensor,
    edge: tl.tensor,
    node_loss: tl.tensor,
    edge_loss: tl.tensor,
    totals: tl.tensor,
    losses: tl.tensor,
    cheapest: tl.tensor,
    weights: tl.tensor,
    expected: tl.tensor,
    node_slope: tl.tensor,
    edge_slope: tl.tensor,
    node_share: tl.tensor,
    edge_share: tl.tensor,
    temperature: float,
    steps: int,
    lattices: int,
    STATES: tl.constexpr,
    TILE: tl.constexpr,
    ROW: tl.constexpr,
) -> None:
    """For the paths to each node, it keeps their soft-min cost in `totals` and their mean loss in `losses`.

    The edges into a node have `weights` in all, where the `cheapest` arrival has 1. No place is written twice, and
    none is read before the barrier that follows its writing.
    """
    lane, never = tl.arange(0, TILE), float("inf")
    lattice = tl.program_id(0).to(tl.int64)
    cell = lattice  # step * lattices + lattice
    for first_arrival in range(0, STATES, TILE):
        arrival = first_arrival + lane
        own, is_state = cell * STATES + arrival, arrival < STATES
        tl.store(totals + own, tl.load(node + own, is_state), is_state)
        tl.store(losses + own, tl.load(node_loss + own, is_state), is_state)
        for first_source in range(0, STATES, TILE):
            joins, exists = _tile(cell, first_source + lane, arrival, STATES)
            tl.store(edge_slope + joins, 0.0, exists)
            tl.store(edge_share + joins, 0.0, exists)
    tl.debug_barrier()

    for _ in range(1, steps):
        before = cell * STATES
        cell += lattices
        for first_arrival in range(0, STATES, TILE):
            arrival = first_arrival + lane
            least = tl.full([TILE], never, tl.float32)
            for first_source in range(0, STATES, TILE):
                source = first_source + lane
                joins, exists = _tile(cell, source, arrival, STATES)
                cost = tl.load(totals + before + source, source < STATES, never)[:, None]
                least = tl.minimum(least, tl.min(cost + tl.load(edge + joins, exists, 0.0), 0))
            weight, lost = tl.full([TILE], 0.0, tl.float32), tl.full([TILE], 0.0, tl.float32)
            for first_source in range(0, STATES, TILE):
                source = first_source + lane
                joins, exists = _tile(cell, source, arrival, STATES)
                cost = tl.load(totals + before + source, source < STATES, never)[:, None]
                part = tl.exp((least[None, :] - (cost + tl.load(edge + joins, exists, 0.0))) / temperature)
                loss = tl.load(losses + before + source, source < STATES, 0.0)[:, None]
                weight += tl.sum(part, 0)
                lost += tl.sum(part * (loss + tl.load(edge_loss + joins, exists, 0.0)), 0)
            own, is_state = cell * STATES + arrival, arrival < STATES
            tl.store(cheapest + own, least, is_state)
            tl.store(weights + own, weight, is_state)
            tl.store(totals + own, least - temperature * tl.log(weight) + tl.load(node + own, is_state, 0.0), is_state)
            tl.store(losses + own, lost / weight + tl.load(node_loss + own, is_state, 0.0), is_state)
        tl.debug_barrier()

    state = tl.arange(0, ROW)
    last, is_last = cell * STATES + state, state < STATES
    last_cost, last_loss = tl.load(totals + last, is_last, never), tl.load(losses + last, is_last, 0.0)
    endings = tl.exp((tl.min(last_cost, 0) - last_cost) / temperature)
    endings /= tl.sum(endings, 0)
    mean = tl.sum(endings * last_loss, 0)
    tl.store(expected + lattice, mean)
    tl.store(node_share + last, endings, is_last)
    tl.store(node_slope + last, endings * (mean - last_loss) / temperature, is_last)
    tl.debug_barrier()

    for _ in range(1, steps):
        before = (cell - lattices) * STATES
        for first_source in range(0, STATES, TILE):
            source = first_source + lane
            cost = tl.load(totals + before + source, source < STATES, never)[:, None]
            loss = tl.load(losses + before + source, source < STATES, 0.0)[:, None]
            shares, slopes = tl.full([TILE], 0.0, tl.float32), tl.full([TILE], 0.0, tl.float32)
            for first_arrival in range(0, STATES, TILE):
                arrival = first_arrival + lane
                own, is_state = cell * STATES + arrival, arrival < STATES
                joins, exists = _tile(cell, source, arrival, STATES)
                arriving = cost + tl.load(edge + joins, exists, never)
                part = tl.exp((tl.load(cheapest + own, is_state, 0.0)[None, :] - arriving) / temperature)
                part /= tl.load(weights + own, is_state, 1.0)[None, :]
                share = part * tl.load(node_share + own, is_state, 0.0)[None, :]
                usual = tl.load(losses + own, is_state, 0.0) - tl.load(node_loss + own, is_state, 0.0)
                saving = usual[None, :] - (loss + tl.load(edge_loss + joins, exists, 0.0))
                slope = part * tl.load(node_slope + own, is_state, 0.0)[None, :] + share * saving / temperature
                tl.store(edge_share + joins, share, exists)
                tl.store(edge_slope + joins, slope, exists)
                shares += tl.sum(share, 1)
                slopes += tl.sum(slope, 1)
            tl.store(node_share + before + source, shares, source < STATES)
            tl.store(node_slope + before + source, slopes, source < STATES)
        cell -= lattices
        tl.debug_barrier()


def kernel_loss_and_slopes(
    node: Tensor, edge: Tensor, node_loss: Tensor, edge_loss: Tensor, temperature: float
) -> tuple[Tensor, Tensor, Tensor, Tensor, Tensor]:
    """`loss_and_slopes` in one launch, for float32."""
    steps, lattices, states = node.shape
    given = [each.contiguous() for each in (node, edge, node_loss, edge_loss)]
    kept = [node.new_empty(node.shape) for _ in range(4)]
    expected = node.new_empty(lattices)
    node_slope, edge_slope, node_share, edge_share = map(torch.empty_like, given)
    results = expected, node_slope, edge_slope, node_share, edge_share
    sizes = states, tile_for(states), triton.next_power_of_2(states)
    with torch.cuda.device_of(node):
        soft_min_kernel[(lattices,)](
            *given, *kept, *results, float(temperature), steps, lattices, *sizes, num_warps=WARPS
        )
    return results
