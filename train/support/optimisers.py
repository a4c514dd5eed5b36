"""Adam, as torch.optim computes it.

PyTorch's own optimisers import its compiler, which takes longer than most of the fits here. At each step they also ask
any listed GPU whether a graph is being captured, which fails on one that cannot start.
"""

import math
from collections.abc import Sequence

import torch
from torch import Tensor

EPSILON = 1e-8


def cosine_decay(step: int, steps: int) -> float:
    """The share of the learning rate, from 1 at step 0."""
    return (1 + math.cos(math.pi * step / steps)) / 2


class Adam:
    """`rates` is one learning rate, or one for each parameter."""

    def __init__(
        self,
        parameters: Sequence[Tensor],
        rates: float | Sequence[float] = 1e-3,
        betas: tuple[float, float] = (0.9, 0.999),
    ) -> None:
        self.parameters, self.betas, self.steps = parameters, betas, 0
        self.rates = rates if isinstance(rates, Sequence) else [rates] * len(parameters)
        self._moments = [(torch.zeros_like(each), torch.zeros_like(each)) for each in parameters]

    def zero_grad(self) -> None:
        for parameter in self.parameters:
            parameter.grad = None

    @torch.no_grad()
    def step(self, share: float = 1.0) -> None:
        """With that `share` of the learning rates."""
        self.steps += 1
        for parameter, rate, moments in zip(self.parameters, self.rates, self._moments, strict=True):
            if parameter.grad is not None:
                self._move(parameter, parameter.grad, *moments, rate * share)

    def _move(self, parameter: Tensor, gradient: Tensor, mean: Tensor, square: Tensor, rate: float) -> None:
        first, second = self.betas
        mean.lerp_(gradient, 1 - first)
        square.mul_(second).addcmul_(gradient, gradient, value=1 - second)
        unbias = math.sqrt(1 - second**self.steps)
        parameter.addcdiv_(mean, square.sqrt().add_(EPSILON * unbias), value=-rate * unbias / (1 - first**self.steps))


class AdamW(Adam):
    """Also shrinks the parameters, by `decay` times the learning rate."""

    def __init__(
        self,
        parameters: Sequence[Tensor],
        rates: float | Sequence[float] = 1e-3,
        betas: tuple[float, float] = (0.9, 0.999),
        decay: float = 0.01,
    ) -> None:
        super().__init__(parameters, rates, betas)
        self.decay = decay

    def _move(self, parameter: Tensor, gradient: Tensor, mean: Tensor, square: Tensor, rate: float) -> None:
        super()._move(parameter.mul_(1 - rate * self.decay), gradient, mean, square, rate)
