"""Shares a step of gradient descent among cores, as a sum over shards of its batch."""

from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from typing import TypeVar

import torch
from torch import Tensor, nn

from tts_torch.compute.workers import map_on_cores

Shard = TypeVar("Shard")

# Not the number of cores, so that every machine rounds alike. More would hardly outlast their own dispatch.
CPU_SHARDS = 2


def shard_count(device: torch.device) -> int:
    return CPU_SHARDS if device.type == "cpu" else 1


class JoinedParameters:
    """A module's parameters as views of one `vector`, which an optimiser moves in a few operations."""

    def __init__(self, module: nn.Module) -> None:
        self._parameters: Sequence[Tensor] = list(module.parameters())
        self.vector = nn.utils.parameters_to_vector(self._parameters).detach()
        nn.utils.vector_to_parameters(self.vector, self._parameters)

    def differentiate(self, loss: Callable[[Shard], Tensor], shards: Iterable[Shard]) -> Tensor:
        """Sets the vector's gradient, and returns it, for the sum of the shards' losses."""

        def gradient(shard: Shard) -> Tensor:
            with torch.enable_grad():
                return torch.cat([each.flatten() for each in torch.autograd.grad(loss(shard), self._parameters)])

        self.vector.grad = reduce(Tensor.add_, map_on_cores(gradient, shards, self.vector.device))
        return self.vector.grad
