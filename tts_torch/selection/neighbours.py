"""Offers the units that join freely with the best candidates of the targets on either side."""

import numpy as np
import torch
from torch import Tensor

from tts_torch.compute.arrays import take
from tts_torch.selection.inventory import Inventory


class RecordedNeighbours:
    def __init__(self, inventory: Inventory, reach: int, device: torch.device) -> None:
        """Takes an inventory on the CPU. So many of each adjoining target's best offer their neighbours."""
        self.reach = reach
        self.links = torch.stack([inventory.following, inventory.previous], dim=1).flatten().to(device)
        self.type_start = inventory.type_start.numpy()
        self.sides = torch.arange(2, device=device)[:, None]

    def plan(self, unit_type: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """On the host: the targets [N, 2] before and after each, and the first and last unit [N, 1] of its type.

        Sentences begin and end with pause units that have no recorded neighbour on that side, so none cross over.
        """
        adjoining = (np.arange(len(unit_type))[:, None] + np.array([-1, 1])) % len(unit_type)
        return adjoining, self.type_start[unit_type, None], self.type_start[unit_type + 1, None] - 1

    def add(self, units: Tensor, ranked: int, adjoining: Tensor, first: Tensor, last: Tensor) -> None:
        """In [N, K], give them the last 2 * reach of the first `ranked` places, unless they are among those before."""
        kept = ranked - 2 * self.reach
        links = take(self.links, self.sides.add(take(units[:, : self.reach], adjoining), alpha=2)).flatten(1)
        fits = (links.clamp(first, last) == links).logical_and_((links[:, None] != units[:, :kept, None]).all(1))
        torch.where(fits, links, units[:, kept:ranked], out=units[:, kept:ranked])
