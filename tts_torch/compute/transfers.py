"""Moves many arrays between the host and a device in one copy, since the host waits for each."""

from collections.abc import Callable
from itertools import accumulate
from typing import Any

import numpy as np
import torch
from torch import Tensor

_ARRAYS = (np.ndarray, Tensor)


def _mapped(change: Callable[[Any], Any], item: Any) -> Any:
    """With every array and tensor changed, through tuples and named tuples."""
    if isinstance(item, tuple):
        changed = [_mapped(change, each) for each in item]
        return tuple(changed) if type(item) is tuple else type(item)(*changed)
    return change(item) if isinstance(item, _ARRAYS) else item


def _as_tensor(array: Tensor | np.ndarray) -> Tensor:
    return torch.from_numpy(array) if isinstance(array, np.ndarray) else array


def _bytes(tensor: Tensor) -> Tensor:
    flat = tensor.flatten()  # even a lone element may have a stride, and then counts as contiguous
    return (flat if flat.stride(0) == 1 else flat.clone(memory_format=torch.contiguous_format)).view(torch.uint8)


def _moved_together(items: tuple[Any, ...], device: torch.device) -> Any:
    tensors: list[Tensor] = []
    items = _mapped(_as_tensor, items)
    _mapped(tensors.append, items)
    # The widest types go first, so that each begins on a multiple of its size.
    order = sorted(range(len(tensors)), key=lambda index: -tensors[index].element_size())
    pieces = [_bytes(tensors[index]) for index in order if tensors[index].numel()]
    moved = (torch.cat(pieces) if len(pieces) > 1 else pieces[0]).to(device)
    firsts = dict(zip(order, accumulate((tensors[index].nbytes for index in order), initial=0), strict=False))
    places = (firsts[index] for index in range(len(tensors)))
    return _mapped(lambda own: moved[next(places) :][: own.nbytes].view(own.dtype).view(own.shape), items)


def upload(device: torch.device, *items: Any) -> Any:
    """The items, with their arrays and tensors as tensors on the device. On the CPU nothing is copied."""
    return _mapped(_as_tensor, items) if device.type == "cpu" else _moved_together(items, device)


def download(first: Tensor, *others: Any) -> Any:
    """The items, with their tensors as arrays."""
    items = (first, *others)
    return _mapped(Tensor.numpy, items if first.is_cpu else _moved_together(items, torch.device("cpu")))
