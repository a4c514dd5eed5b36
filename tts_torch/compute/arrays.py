"""Named tensors, which is how every model is stored, and fast indexing."""

import numpy as np
import torch
from torch import Tensor

Arrays = dict[str, Tensor]

HUGE_PAGE_FLOATS = 1 << 19


class MissingArray(KeyError):
    """A model asked for an array that was not stored."""


class RequiredArrays(Arrays):
    """Tells a missing array from any other KeyError, so that a damaged voice is not confused with a bug."""

    def __missing__(self, name: str) -> Tensor:
        raise MissingArray(name)


def with_prefix(prefix: str, arrays: Arrays) -> Arrays:
    return {f"{prefix}.{name}": array for name, array in arrays.items()}


def under_prefix(prefix: str, arrays: Arrays) -> Arrays:
    start = f"{prefix}."
    return RequiredArrays({name.removeprefix(start): array for name, array in arrays.items() if name.startswith(start)})


def take(column: Tensor, rows: Tensor, dim: int = 0) -> Tensor:
    """`column[rows]` along that dimension, for rows of any shape, by the fastest route."""
    if column.is_cpu and column.is_contiguous() and not column.requires_grad and rows.dim():
        return torch.from_numpy(column.numpy().take(rows.numpy(), dim))  # twice as fast for short rows
    if rows.dim() == 1:
        return column.index_select(dim, rows)
    return column.index_select(dim, rows.reshape(-1)).view(column.shape[:dim] + rows.shape + column.shape[dim + 1 :])


def large_buffer(size: int, device: torch.device) -> Tensor:
    """[size] float32, not yet filled. numpy asks Linux for huge pages, which are many times faster to touch first."""
    if device.type != "cpu" or size < HUGE_PAGE_FLOATS:
        return torch.empty(size, device=device)
    spare = np.empty(size + 2 * HUGE_PAGE_FLOATS, np.float32)  # so that the ends lie in huge pages too
    first = -spare.ctypes.data // spare.itemsize % HUGE_PAGE_FLOATS
    return torch.from_numpy(spare[first : first + size])


def for_random_reads(table: Tensor) -> Tensor:
    """On the CPU, a copy in numpy's huge pages, where a read seldom waits for its address to be translated."""
    return torch.from_numpy(table.numpy().copy()) if table.is_cpu else table


def chunks(count: int, most: int, device: torch.device) -> list[slice]:
    """Even parts of a range, which stay in the processor's cache. A GPU takes it whole, in fewer launches."""
    size = -(-count // -(-count // most)) if count and device.type == "cpu" else max(count, 1)
    return [slice(first, first + size) for first in range(0, count, size)]


def joined(parts: list[Tensor]) -> Tensor:
    """The results of `chunks`, with no copy of a lone one."""
    return torch.cat(parts) if len(parts) > 1 else parts[0]
