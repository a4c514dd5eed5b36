"""Runs batches side by side, one to a core. The operations are too small to gain much from sharing cores."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import Generic, TypeVar

import torch

from tts_torch.compute.devices import CPU

Job = TypeVar("Job")
Result = TypeVar("Result")

MOST_WORKERS = 6  # more mostly wait for the interpreter lock
JOBS_AHEAD = 3  # for each core, where the caller hands out none while it works on one

_pools: dict[int, ThreadPoolExecutor] = {}
_making = threading.Lock()
_caller = threading.local()  # has `threads` inside `allowing_threads`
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


def allowed_threads() -> int:
    """As `torch.set_num_threads` or `OMP_NUM_THREADS` has it, also inside `one_thread_per_job`."""
    return getattr(_caller, "threads", 0) or torch.get_num_threads()


def usable_cores(device: torch.device) -> int:
    """As many as `torch.set_num_threads` allows. Work for a GPU, or within a job, stays in the calling thread."""
    return min(allowed_threads(), MOST_WORKERS) if device.type == "cpu" else 1


@contextmanager
def allowing_threads(threads: int) -> Iterator[None]:
    """For the jobs that this thread hands out."""
    outer, _caller.threads = getattr(_caller, "threads", 0), threads
    try:
        yield
    finally:
        _caller.threads = outer


@contextmanager
def one_thread_per_job() -> Iterator[None]:
    """Inside, no operation is shared among threads, and only `map_on_cores` uses more than one core.

    Threads that share an operation wait for each other at its end, which is slow as soon as another program wants a
    core. They also round sums in an order that depends on their number.
    """
    threads = torch.get_num_threads()
    with allowing_threads(allowed_threads()):
        torch.set_num_threads(1)
        try:
            yield
        finally:
            torch.set_num_threads(threads)


class _Task(Generic[Result]):
    """Runs in the pool, unless the caller takes it back before it has started."""

    def __init__(self, pool: ThreadPoolExecutor, work: Callable[[], Result]) -> None:
        self._work, self._has_gradients = work, torch.is_grad_enabled()
        self.future = pool.submit(self._run)

    def _run(self) -> Result:
        with torch.set_grad_enabled(self._has_gradients), allowing_threads(1):
            return self._work()

    def take_back(self) -> bool:
        if not self.future.cancel():
            return False
        self.future = Future()
        try:
            self.future.set_result(self._run())
        except Exception as error:  # raised in its turn, so that the first fault is the one reported
            self.future.set_exception(error)
        return True


def map_on_cores(work: Callable[[Job], Result], jobs: Iterable[Job], device: torch.device = CPU) -> Iterator[Result]:
    """As `map`, on all usable cores. `jobs` is read in the calling thread, and only a few results wait in memory."""
    cores = usable_cores(device)
    if cores == 1:
        yield from map(work, jobs)
        return
    # A caller with one thread is a worker too, so it never waits for a job that a busy machine has not started.
    joins_in = torch.get_num_threads() == 1
    pool, ahead = _pool(cores - joins_in), JOBS_AHEAD * cores if joins_in else cores
    tasks: deque[_Task[Result]] = deque()

    def first_result() -> Result:
        while joins_in and not tasks[0].future.done() and any(task.take_back() for task in tasks):
            pass
        return tasks.popleft().future.result()

    try:
        for job in jobs:
            tasks.append(_Task(pool, partial(work, job)))
            if len(tasks) > ahead:
                yield first_result()
        while tasks:
            yield first_result()
    finally:
        for task in tasks:
            task.future.cancel()
