"""Shares a step of gradient descent among cores, as a sum over shards of its batch."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

import torch
from torch import Tensor, nn

from train.support.forks import Copies, shared_with_copies

# Not the number of cores, so that every machine rounds alike. More would hardly outlast their own dispatch.
CPU_SHARDS = 2


def shard_count(device: torch.device) -> int:
    return CPU_SHARDS if device.type == "cpu" else 1


@contextmanager
def sharded_gradients(
    parameters: Sequence[Tensor], loss: Callable[[int, int], Tensor]
) -> Iterator[Callable[[int], Tensor]]:
    """A function of a step, which sets the parameters' gradients for the sum of `loss(step, shard)` over the shards.

    It returns them as one vector, of which they are views. Nothing else that `loss` reads may change meanwhile.
    """
    vector = shared_with_copies(nn.utils.parameters_to_vector(parameters).detach())
    nn.utils.vector_to_parameters(vector, parameters)
    shards = shard_count(vector.device)
    gradients = shared_with_copies(vector.new_zeros(shards, len(vector))).unbind()
    for parameter, gradient in zip(parameters, gradients[0].split([each.numel() for each in parameters]), strict=True):
        parameter.grad = gradient.view_as(parameter)

    def differentiate(job: tuple[int, int]) -> None:
        step, shard = job
        with torch.enable_grad():
            found = torch.autograd.grad(loss(step, shard), parameters, materialize_grads=True)
        torch.cat([each.flatten() for each in found], out=gradients[shard])

    with Copies(differentiate, vector.device) as copies:

        def summed(step: int) -> Tensor:
            copies.side_by_side([(step, shard) for shard in range(shards)])
            for other in gradients[1:]:
                gradients[0].add_(other)
            return gradients[0]

        yield summed
