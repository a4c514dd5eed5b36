"""Chooses how to do a step: by its fused kernel on a GPU where that proves right, else by its tensor path."""

import warnings
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, Generic, TypeVar

import torch
from torch import Tensor

Step = TypeVar("Step", bound=Callable[..., Any])

KERNEL_DEVICES = ("cuda",)


@dataclass(frozen=True, eq=False)
class Fused(Generic[Step]):
    """Two functions that take the same arguments, change none of them, and return the same tensor or tuple of them."""

    name: str
    tensor_path: Step
    load: Callable[[], Step]  # imports the kernel, and so triton
    trial: Callable[..., Sequence[Any]]  # from a variant to seeded arguments, on the CPU; those with a `to` are moved
    tolerance: float = 0.0  # for results that are floats, both relative and absolute

    def on(self, device: torch.device, *variant: Hashable) -> Step:
        """`variant` is whatever the kernel is compiled anew for, such as a type. Each is tried once on each device."""
        return checked(self, device, *variant) if device.type in KERNEL_DEVICES else self.tensor_path


def _agree(found: Tensor | Sequence[Tensor], wanted: Tensor | Sequence[Tensor], tolerance: float) -> bool:
    if not isinstance(wanted, Tensor):
        return all(_agree(ours, theirs, tolerance) for ours, theirs in zip(found, wanted, strict=True))
    if not isinstance(found, Tensor) or (found.shape, found.dtype) != (wanted.shape, wanted.dtype):
        return False
    if wanted.is_floating_point():
        return torch.allclose(found.cpu(), wanted, tolerance, tolerance)
    return torch.equal(found.cpu(), wanted)


@cache
def checked(step: Fused[Step], device: torch.device, *variant: Hashable) -> Step:
    """The kernel, if it does on the device what the tensor path does on the CPU. Otherwise that, with a warning."""
    arguments = step.trial(*variant)
    wanted = step.tensor_path(*arguments)
    try:
        kernel = step.load()
        found = kernel(*(each.to(device) if hasattr(each, "to") else each for each in arguments))
        if _agree(found, wanted, step.tolerance):
            return kernel
        fault = "disagrees with the tensor path"
    except torch.OutOfMemoryError:
        raise  # says nothing about the kernel, which is tried again with the next batch
    except ImportError as error:
        fault = f"needs triton ({error}; pip install triton)"
    except Exception as error:  # a missing C compiler, an old GPU, a compiler fault: Triton has no common error type
        fault = f"cannot run ({type(error).__name__}: {str(error).strip().rpartition(chr(10))[2]})"
    warnings.warn(f"The fused {step.name} kernel {fault}. Using the slower tensor path on {device}.", stacklevel=3)
    return step.tensor_path
