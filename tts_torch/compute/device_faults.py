"""Tells a GPU's failures from other errors, and names their cause and fix."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import torch

from tts_torch.errors import TTSError

FREE_MEMORY = "Stop other programs that use the GPU"

# Most of them are plain RuntimeErrors, so only their words tell them apart.
_FROM_THE_GPU = re.compile(r"CUDA|HIP error|NVIDIA|NVML|cuDNN|cuFFT|cusolver|unable to find an engine")
# What PyTorch says, what that means, and the fix. The first that matches counts.
_CAUSES = (
    (
        "forked subprocess|initialization error",
        "CUDA cannot start, as happens in a process that was forked after its parent had used CUDA",
        "Start workers with multiprocessing's spawn method",
    ),
    (
        "no kernel image|invalid device function|ARCH_MISMATCH|not compatible with devices",
        "this build of PyTorch has no kernel image for it, so it is too old or too new",
        "Install a build for this GPU from pytorch.org",
    ),
    ("out of memory|ALLOC_FAILED", "it is out of memory", FREE_MEMORY),
    ("busy or unavailable", "it is busy or unavailable", FREE_MEMORY),
    (
        "driver on your system is too old|driver version is insufficient|unsupported toolchain",
        "its driver is too old for this build of PyTorch",
        "Update the NVIDIA driver",
    ),
)


class DeviceFault(TTSError):
    """The device failed, where the CPU would not."""

    def __init__(self, cause: str, fix: str) -> None:
        super().__init__(cause, fix)  # both, so that a worker process can pickle it
        self.cause, self.fix = cause, fix

    def __str__(self) -> str:
        return f"{self.cause}. {self.fix}, or use the device cpu."

    @classmethod
    def of(cls, error: Exception, device: torch.device) -> "DeviceFault":
        said = str(error).strip().partition("\n")[0].rstrip(".") or type(error).__name__
        known = ((cause, fix) for words, cause, fix in _CAUSES if re.search(words, said))
        cause, fix = next(known, (said, "Check the driver with nvidia-smi, and PyTorch's installation"))
        return cls(f"The GPU {device} cannot be used: {cause}", fix)

    @classmethod
    def too_large(cls, what: str, device: torch.device) -> "DeviceFault":
        return cls(f"{what} does not fit on {device}, which is out of memory", FREE_MEMORY)


@contextmanager
def naming_faults(device: torch.device) -> Iterator[None]:
    """Any error that is not the GPU's passes through as it is."""
    try:
        yield
    except (RuntimeError, torch.cuda.DeferredCudaCallError) as error:
        if device.type != "cuda" or not (isinstance(error, torch.OutOfMemoryError) or _FROM_THE_GPU.search(str(error))):
            raise
        raise DeviceFault.of(error, device) from error


def warn_of(fault: DeviceFault) -> None:
    """Always from this line, so that Python shows a cause once, however many voices meet it."""
    warnings.warn(f"{fault.cause}. Using the CPU instead. {fault.fix}, or choose the device cpu.", stacklevel=1)
