"""Runs batches side by side, one to a core. The operations are too small to gain much from sharing cores."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

import torch

from tts_torch.compute.devices import CPU

Job = TypeVar("Job")
Result = TypeVar("Result")

MOST_WORKERS = 6  # more mostly wait for the interpreter lock

_pools: dict[int, ThreadPoolExecutor] = {}
_making = threading.Lock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_pools.clear)  # a child has none of its parent's threads


def _pool(size: int) -> ThreadPoolExecutor:
    with _making:
        if size not in _pools:
            threads, started = torch.get_num_threads(), threading.Barrier(size)

            def use_one_thread(_: int) -> None:
                torch.get_num_threads()  # a thread's first use resets its count, so let that happen now
                torch.set_num_threads(1)
                started.wait()

            _pools[size] = ThreadPoolExecutor(size, "tts-torch")
            list(_pools[size].map(use_one_thread, range(size)))
            torch.set_num_threads(threads)  # the workers also changed the default for threads yet to start
        return _pools[size]


def usable_cores(device: torch.device) -> int:
    """As many as `torch.set_num_threads` allows. Work for a GPU stays in the calling thread."""
    return min(torch.get_num_threads(), MOST_WORKERS) if device.type == "cpu" else 1


def map_on_cores(work: Callable[[Job], Result], jobs: Iterable[Job], device: torch.device = CPU) -> Iterator[Result]:
    """As `map`, on all usable cores."""
    cores = usable_cores(device)
    if cores == 1:
        yield from map(work, jobs)
        return
    running: deque[Future[Result]] = deque()
    for job in jobs:
        running.append(_pool(cores).submit(work, job))
        if len(running) > cores:  # only a few results wait in memory
            yield running.popleft().result()
    while running:
        yield running.popleft().result()
