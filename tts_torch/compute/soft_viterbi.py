"""A soft-min over the paths through lattices, which are laid out as for `best_path`.

The gradient comes from a sweep back through the steps, without autograd: raising a cost lowers the expected loss by
the share of paths that pay it, times how much more than the mean they lose, over the temperature.
"""

from collections.abc import Callable
from typing import Any

import torch
from torch import Tensor
from torch.autograd.function import once_differentiable

from tts_torch.compute.kernels import Fused
from tts_torch.compute.viterbi_dispatch import suits_a_kernel, trial_lattices

# The expected loss [B], and its derivatives by `node`, `edge`, `node_loss` and `edge_loss`, in the shapes of these.
LossAndSlopes = tuple[Tensor, Tensor, Tensor, Tensor, Tensor]
Sweeps = Callable[[Tensor, Tensor, Tensor, Tensor, float], LossAndSlopes]

LEAST_EXPONENT = -40.0  # a smaller weight changes no sum, and exp is slow where it underflows


def _shares(node: Tensor, edge: Tensor, temperature: float) -> tuple[Tensor, Tensor]:
    """Of the paths that reach each node, the share that takes each edge [T, B, K, K]. And where all end [B, K]."""
    scores, weights = (node / -temperature)[:, :, None], edge / -temperature
    weights[0] = 1
    for before, arriving, own in zip(scores.mT, weights[1:], scores[1:], strict=False):
        best = arriving.add_(before).amax(1, keepdim=True)
        own.add_(best).add_(arriving.sub_(best).clamp_(min=LEAST_EXPONENT).exp_().sum(1, keepdim=True).log_())
    shares = weights.div_(weights.sum(2, keepdim=True))
    shares[0] = 0
    return shares, scores[-1, :, 0].softmax(1)


def _carry_forward(values: Tensor, shares: Tensor) -> Tensor:
    """Adds to each node of `values` [T, B, K] the mean of those before it, in place."""
    rows = values[:, :, None].unbind()
    for before, own, share in zip(rows, rows[1:], shares[1:], strict=False):
        own.baddbmm_(before, share)
    return values


def _carry_back(values: Tensor, shares: Tensor) -> Tensor:
    """Hands what each node of `values` [T, B, K] holds on to those before it, in place."""
    rows = values[:, :, None].unbind()[::-1]
    for later, own, share in zip(rows, rows[1:], shares.mT.unbind()[::-1], strict=False):
        own.baddbmm_(later, share)
    return values


def loss_and_slopes(
    node: Tensor, edge: Tensor, node_loss: Tensor, edge_loss: Tensor, temperature: float
) -> LossAndSlopes:
    shares, endings = _shares(node, edge, temperature)
    own_loss = node_loss.clone()
    own_loss[1:] += (shares[1:] * edge_loss[1:]).sum(2)
    so_far = _carry_forward(own_loss, shares)
    expected = (endings * so_far[-1]).sum(1)

    node_share = torch.zeros_like(node)
    node_share[-1] = endings
    edge_share = shares * _carry_back(node_share, shares)[:, :, None]
    # How much more the paths along each edge have lost than all that reach its end.
    edge_slope = (edge_loss + so_far.roll(1, 0)[..., None]).sub_((so_far - node_loss)[:, :, None]).mul_(edge_share)
    edge_slope[0] = 0
    node_slope = edge_slope.sum(3).roll(-1, 0)
    node_slope[-1] = endings * (so_far[-1] - expected[:, None])
    edge_slope.addcmul_(shares, _carry_back(node_slope, shares)[:, :, None])
    return expected, node_slope.div_(-temperature), edge_slope.div_(-temperature), node_share, edge_share


def _load_kernel() -> Sweeps:
    from tts_torch.compute.soft_viterbi_kernel import kernel_loss_and_slopes

    return kernel_loss_and_slopes


def _trial(states: int) -> tuple[Tensor, Tensor, Tensor, Tensor, float]:
    node, edge = (each[:6, :2].contiguous() for each in trial_lattices(torch.float32, states))
    return node, edge, node.flip(0), edge.flip(0), 0.5


SOFT_MIN: Fused[Sweeps] = Fused("soft-min", loss_and_slopes, _load_kernel, _trial, tolerance=1e-3)


class _ExpectedLoss(torch.autograd.Function):
    @staticmethod
    def forward(
        context: Any, node: Tensor, edge: Tensor, node_loss: Tensor, edge_loss: Tensor, temperature: float
    ) -> Tensor:
        is_alike = node.shape == node_loss.shape and node.dtype == node_loss.dtype == torch.float32
        is_fused = is_alike and suits_a_kernel(node, edge) and suits_a_kernel(node_loss, edge_loss)
        sweeps = SOFT_MIN.on(node.device, node.shape[2]) if is_fused else loss_and_slopes
        expected, *slopes = sweeps(node, edge, node_loss, edge_loss, temperature)
        context.save_for_backward(*slopes)
        return expected

    @staticmethod
    @once_differentiable
    def backward(context: Any, gradient: Tensor) -> tuple[Tensor | None, ...]:
        slopes = zip(context.saved_tensors, context.needs_input_grad, strict=False)
        return *((slope.movedim(1, -1) * gradient).movedim(-1, 1) if needed else None for slope, needed in slopes), None


def expected_loss(node: Tensor, edge: Tensor, node_loss: Tensor, edge_loss: Tensor, temperature: float) -> Tensor:
    """[B] the mean loss over all paths, each weighted by exp(-cost / temperature): a differentiable `best_path`."""
    return _ExpectedLoss.apply(node, edge, node_loss, edge_loss, temperature)
