"""Named tensors, which is how every model is stored, and fast indexing."""

import numpy as np
import torch
from torch import Tensor

Arrays = dict[str, Tensor]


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


def take(column: Tensor, rows: Tensor) -> Tensor:
    """`column[rows]` for rows of any shape, by the fastest route."""
    if rows.dim() == 1:
        return column.index_select(0, rows)
    return column.index_select(0, rows.reshape(-1)).view(rows.shape + column.shape[1:])


def large_buffer(size: int, device: torch.device) -> Tensor:
    """[size] float32, not yet filled. numpy asks Linux for huge pages, which are many times faster to touch first."""
    return torch.from_numpy(np.empty(size, np.float32)) if device.type == "cpu" else torch.empty(size, device=device)


def chunks(count: int, most: int, device: torch.device) -> list[slice]:
    """Even parts of a range, which stay in the processor's cache. A GPU takes it whole, in fewer launches."""
    size = -(-count // -(-count // most)) if count and device.type == "cpu" else max(count, 1)
    return [slice(first, first + size) for first in range(0, count, size)]


def joined(parts: list[Tensor]) -> Tensor:
    """The results of `chunks`, with no copy of a lone one."""
    return torch.cat(parts) if len(parts) > 1 else parts[0]
