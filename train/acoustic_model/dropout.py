"""Dropout whose masks are drawn before a step, so that it does not matter which thread uses them first."""

from collections.abc import Iterable
from copy import deepcopy

import torch
from torch import Tensor, nn

from tts_torch.selection.network import DILATIONS, AcousticNetwork

TABLE_SIZE = 1 << 20


class MaskTable:
    """Reads its masks from random places in one table, since drawing each afresh takes a sixth of the training."""

    def __init__(self, share: float, width: int, device: torch.device) -> None:
        self._table, self._width = ((torch.rand(TABLE_SIZE) >= share) / (1 - share)).to(device), width

    def draw(self, rows: int) -> list[Tensor]:
        """[rows, width] for each layer."""
        size = rows * self._width
        while len(self._table) < 2 * size:
            self._table = self._table.repeat(2)
        firsts = torch.randint(len(self._table) - size, (len(DILATIONS),)).tolist()
        return [self._table[first : first + size].view(rows, -1) for first in firsts]


class _NextMask(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.waiting: list[Tensor] = []

    def forward(self, values: Tensor) -> Tensor:
        return values * self.waiting.pop(0)


class MaskedNetwork:
    """The network in training, for one thread at a time. It shares the network's parameters."""

    def __init__(self, network: AcousticNetwork) -> None:
        self._network = deepcopy(network, {id(each): each for each in (*network.parameters(), *network.buffers())})
        self._dropout = _NextMask()
        self._network.train().add_module("dropout", self._dropout)

    def __call__(self, masks: Iterable[Tensor], *inputs: Tensor) -> tuple[Tensor, Tensor]:
        self._dropout.waiting[:] = masks
        mean, log_variance = self._network(*inputs)
        return mean, log_variance
