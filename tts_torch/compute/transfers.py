"""Moves many arrays between the host and a device in one copy, since the host waits for each."""

from collections.abc import Callable
from itertools import accumulate
from typing import Any

import numpy as np
import torch
from torch import Tensor


def _mapped(change: Callable[[Tensor], Any], item: Any) -> Any:
    """With every array and tensor changed, through tuples and named tuples."""
    if isinstance(item, np.ndarray):
        return change(torch.from_numpy(item))
    if isinstance(item, tuple):
        return getattr(item, "_make", tuple)([_mapped(change, each) for each in item])
    return change(item) if isinstance(item, Tensor) else item


def _moved_together(items: tuple[Any, ...], device: torch.device) -> Any:
    tensors: list[Tensor] = []
    _mapped(tensors.append, items)
    # The widest types go first, so that each begins on a multiple of its size.
    order = sorted(range(len(tensors)), key=lambda index: -tensors[index].element_size())
    pieces = [tensors[index].flatten().contiguous().view(torch.uint8) for index in order if tensors[index].numel()]
    moved = (torch.cat(pieces) if len(pieces) > 1 else pieces[0]).to(device)
    firsts = dict(zip(order, accumulate((tensors[index].nbytes for index in order), initial=0), strict=False))
    places = (firsts[index] for index in range(len(tensors)))
    return _mapped(lambda own: moved[next(places) :][: own.nbytes].view(own.dtype).view(own.shape), items)


def upload(device: torch.device, *items: Any) -> Any:
    """The items, with their arrays and tensors as tensors on the device. On the CPU nothing is copied."""
    return _mapped(lambda tensor: tensor, items) if device.type == "cpu" else _moved_together(items, device)


def download(first: Tensor, *others: Any) -> Any:
    """The items, with their tensors as arrays."""
    items = (first, *others)
    return _mapped(Tensor.numpy, items if first.is_cpu else _moved_together(items, torch.device("cpu")))
