"""Adam, through PyTorch's function for it.

Its classes import the compiler, which takes longer than most of the fits here. At each step they also ask any listed
GPU whether a graph is being captured, which fails on one that cannot start.
"""

import math
from collections import defaultdict
from collections.abc import Sequence

import torch
from torch import Tensor
from torch.optim.adamw import adamw

EPSILON = 1e-8


def cosine_decay(step: int, steps: int) -> float:
    """The share of the learning rate, from 1 at step 0."""
    return (1 + math.cos(math.pi * step / steps)) / 2


class Adam:
    """`rates` is one learning rate, or one for each parameter."""

    decay = 0.0

    def __init__(
        self,
        parameters: Sequence[Tensor],
        rates: float | Sequence[float] = 1e-3,
        betas: tuple[float, float] = (0.9, 0.999),
    ) -> None:
        self.parameters, self.betas = parameters, betas
        self._rates = rates if isinstance(rates, Sequence) else [rates] * len(parameters)
        self._states = [(torch.zeros_like(each), torch.zeros_like(each), each.new_zeros(())) for each in parameters]

    def zero_grad(self) -> None:
        for parameter in self.parameters:
            parameter.grad = None

    @torch.no_grad()
    def step(self, share: float = 1.0) -> None:
        """With that `share` of the learning rates."""
        by_rate = defaultdict(list)
        for parameter, rate, state in zip(self.parameters, self._rates, self._states, strict=True):
            if parameter.grad is not None:
                by_rate[rate].append((parameter, parameter.grad, *state))
        for rate, rows in by_rate.items():
            parameters, gradients, means, squares, steps = map(list, zip(*rows, strict=True))
            adamw(
                parameters,
                gradients,
                means,
                squares,
                [],
                steps,
                fused=True,
                amsgrad=False,
                beta1=self.betas[0],
                beta2=self.betas[1],
                lr=rate * share,
                weight_decay=self.decay,
                eps=EPSILON,
                maximize=False,
            )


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
