"""Runs batches side by side, one to a core. The operations are too small to gain much from sharing cores."""

import os
import threading
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import torch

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


def map_on_cores(work: Callable[[Job], Result], jobs: Sequence[Job]) -> Iterable[Result]:
    """As `map`, on as many cores as `torch.set_num_threads` allows."""
    cores = min(torch.get_num_threads(), MOST_WORKERS)
    return map(work, jobs) if cores == 1 else _pool(cores).map(work, jobs)
