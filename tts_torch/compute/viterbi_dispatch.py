"""Viterbi on any device: the fused kernel where it can be used, else the tensor path."""

from collections.abc import Callable

import torch
from torch import Tensor

from tts_torch.compute.kernels import Fused
from tts_torch.compute.viterbi import best_path

Search = Callable[[Tensor, Tensor], Tensor]

KERNEL_TYPES = (torch.float32, torch.float64)
TRIAL_SHAPE = (12, 6)  # steps and lattices


def trial_lattices(dtype: torch.dtype, states: int) -> tuple[Tensor, Tensor]:
    """On the CPU. Half of the lattices have whole-number costs, which tie often."""
    generator = torch.Generator().manual_seed(0)
    node, edge = (
        4 * torch.rand(*TRIAL_SHAPE, *[states] * sides, generator=generator, dtype=dtype, device="cpu")
        for sides in (1, 2)
    )
    node[:, ::2].floor_()
    edge[:, ::2].floor_()
    return node, edge


def suits_a_kernel(node: Tensor, edge: Tensor) -> bool:
    """A kernel takes one type, and would read outside a tensor that only broadcasts."""
    is_whole = node.numel() > 0 and edge.shape == (*node.shape, node.shape[2])
    return is_whole and node.dtype in KERNEL_TYPES and edge.dtype == node.dtype


def _load_kernel() -> Search:
    from tts_torch.compute.viterbi_kernel import kernel_path

    return kernel_path


VITERBI: Fused[Search] = Fused("Viterbi", best_path, _load_kernel, trial_lattices)


def search_path(node: Tensor, edge: Tensor) -> Tensor:
    """As `best_path`: [T, B, K] and [T, B, K, K] -> [T, B] the state at each step. Ties go to the lower state."""
    search = VITERBI.on(node.device, node.dtype, node.shape[2]) if suits_a_kernel(node, edge) else best_path
    return search(node.detach(), edge.detach())
