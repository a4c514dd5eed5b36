"""Chooses the device to compute on, and gives up a GPU that is listed but does not work."""

import os
import re
from collections.abc import Callable
from typing import TypeVar

import torch

from tts_torch.compute.device_faults import DeviceFault, naming_faults, warn_of
from tts_torch.errors import TTSError

Result = TypeVar("Result")

AUTO = "auto"
CPU = torch.device("cpu")


def _listed_device(name: str) -> torch.device:
    if not re.fullmatch(r"auto|cpu|cuda(:\d+)?", name):
        raise TTSError(f"Unknown device {name!r}. Use auto, cpu, cuda or cuda:N.")
    count = torch.cuda.device_count() if name != "cpu" and torch.cuda.is_available() else 0
    if not count:
        if name in (AUTO, "cpu"):
            return CPU
        raise TTSError(f"The device {name} was asked for, but PyTorch finds no CUDA GPU. Use the device cpu or auto.")
    index = int(name.partition(":")[2]) if ":" in name else int(os.environ.get("LOCAL_RANK") or 0) % count
    if index >= count:
        raise TTSError(f"There is no {name}. Use cuda:0 to cuda:{count - 1}.")
    return torch.device("cuda", index)


def _try_out(device: torch.device) -> None:
    """Start CUDA, allocate, launch a kernel, start cuBLAS and wait for the result: each can be the first to fail."""
    try:
        square = torch.ones(8, 8, device=device)
        (square @ square).sum().item()
    except Exception as error:  # a broken installation raises AssertionError or OSError
        raise DeviceFault.of(error, device) from error


def run_on(name: str | torch.device, work: Callable[[torch.device], Result]) -> Result:
    """`work(device)`. Where the GPU fails, `auto` warns and does the work again on the CPU."""
    device = _listed_device(str(name))
    try:
        if device != CPU:
            _try_out(device)
        with naming_faults(device):
            return work(device)
    except DeviceFault as fault:
        if str(name) != AUTO or device == CPU:
            raise
        warn_of(fault)
    return work(CPU)  # outside the handler, whose traceback would keep the GPU's tensors alive


def resolve_device(name: str | torch.device) -> torch.device:
    """`auto`, `cpu`, `cuda` or `cuda:N`. Under torchrun, a rank without a number gets its local GPU."""
    return run_on(name, lambda device: device)
