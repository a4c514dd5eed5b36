"""Parts each unit type into overlapping pools by phonetic context, so that a target is compared with one pool alone.

Nearly every unit that is chosen was recorded beside the wanted phone, or beside one much like it.
"""

from typing import NamedTuple

import numpy as np

CONTEXT_SPREAD = 2.0  # of the context's cost: a unit that costs this much more is worth 1/e as much to a pool


class Pools(NamedTuple):
    units: np.ndarray  # [G, W] a small pool is filled up with its first unit
    is_filler: np.ndarray  # [G, W]
    unit_type: np.ndarray  # [G]
    choice: np.ndarray  # [types, phones] the pool for a target of each type, by the phone on its own side


def _chain(distances: np.ndarray) -> np.ndarray:
    """[phones] each one's place in an order that keeps similar phones together."""
    order = [0]
    while len(order) < len(distances):
        onward = distances[order[-1]] + distances[order[-2:][0]] / 2
        onward[order] = np.inf
        order.append(int(onward.argmin()))
    return np.argsort(order)


def make_pools(by_type: list[np.ndarray], near: np.ndarray, near_costs: np.ndarray, width: int) -> Pools:
    """From the units of each type, their labels `near` [U], and what each such label costs each wanted one."""
    place, worth = _chain(near_costs), np.exp(-near_costs.astype(np.float64) / CONTEXT_SPREAD)
    pools: list[np.ndarray] = []
    choices, sizes = [], []
    for units in by_type:
        units = units[place[near[units]].argsort(kind="stable")] if len(units) else np.zeros(1, np.int64)
        beyond = max(len(units) - width, 0)
        firsts = np.linspace(0, beyond, -(-2 * beyond // width) + 1).astype(np.int64)  # they overlap by half or more
        own = [units[first : first + width] for first in firsts]
        counts = np.stack([np.bincount(near[pool], minlength=len(place)) for pool in own])
        choices.append(len(pools) + (worth[:, None] * counts).sum(2).argmax(1))
        pools += own
        sizes.append(len(own))
    is_filler = np.arange(width) >= np.array([len(pool) for pool in pools])[:, None]
    table = np.stack([np.append(pool, pool[:1].repeat(width - len(pool))) for pool in pools])
    return Pools(table, is_filler, np.arange(len(sizes)).repeat(sizes), np.stack(choices))
