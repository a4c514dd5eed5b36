"""Runs jobs in forked copies of this process, for work that would hold the interpreter lock against other threads.

A copy sees all that the caller had when it was made, so only jobs and results are pickled. It changes nothing in the
caller and may be lost: the caller does whatever its copies did not finish, and so also raises any error itself.
"""

import ctypes
import gc
import io
import mmap
import os
import pickle
import signal
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe, wait
from typing import Any, Generic, NoReturn, Self, TypeVar, cast

import torch
from torch import Tensor

from tts_torch.compute.devices import CPU
from tts_torch.compute.workers import allowed_threads, allowing_threads, map_on_cores

Job = TypeVar("Job")
Result = TypeVar("Result")

MOST_COPIES = 16  # each has a batch in memory, and a stage seldom has jobs for more
JOBS_AHEAD = 4  # for each copy, of the result that the caller waits for
PR_SET_PDEATHSIG = 1


class _Pickler(pickle.Pickler):
    def reducer_override(self, value: object) -> Any:
        """A tensor's own way is slow, and takes along all of the tensor that it is a view of."""
        return (torch.from_numpy, (value.numpy().copy(),)) if isinstance(value, Tensor) else NotImplemented


def _send(pipe: Connection, value: object) -> None:
    message = io.BytesIO()
    _Pickler(message, pickle.HIGHEST_PROTOCOL).dump(value)
    pipe.send_bytes(message.getbuffer())


def _serve(work: Callable[[Any], object], pipe: Connection, parent: int) -> NoReturn:
    """The life of a copy, which must never return into the caller's code."""
    try:
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)  # or it would keep a killed build's locks
        gc.freeze()  # the caller's garbage is the caller's to close
        with allowing_threads(1):
            while os.getppid() == parent:
                _send(pipe, work(pipe.recv()))
    finally:
        os._exit(1)


def _may_fork(device: torch.device) -> bool:
    """Only on Linux and inside `one_thread_per_job`, since other systems' libraries and OpenMP do not survive it."""
    return sys.platform == "linux" and device.type == "cpu" and torch.get_num_threads() == 1 < allowed_threads()


def shared_with_copies(values: Tensor) -> Tensor:
    """A clone, whose later changes this process and its copies all see."""
    if values.device != CPU:
        return values.clone()
    return torch.frombuffer(mmap.mmap(-1, values.nbytes), dtype=values.dtype).view_as(values).copy_(values)


class Copies(Generic[Job, Result]):
    """They do `work` until the end of a `with` block. Where there are none, threads do it, as in `map_on_cores`."""

    def __init__(self, work: Callable[[Job], Result], device: torch.device = CPU) -> None:
        self._work, self._device = work, device
        self._processes: dict[Connection, int] = {}
        self._may_fork = _may_fork(device)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._end()

    def _end(self) -> None:
        processes, self._processes, self._may_fork = self._processes, {}, False
        for process in processes.values():
            with suppress(ProcessLookupError):
                os.kill(process, signal.SIGKILL)
        for pipe, process in processes.items():
            pipe.close()
            with suppress(ChildProcessError):
                os.waitpid(process, 0)

    def _fork(self) -> Connection:
        parent, (near, far) = os.getpid(), Pipe()
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])  # Ctrl-C is for the caller alone
        try:
            with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # about our idle threads
                if not (process := os.fork()):
                    _serve(self._work, far, parent)
            self._processes[near] = process
        finally:
            far.close()
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        return near

    def _hand_out(self, job: Job, busy: Iterable[Connection]) -> Connection:
        """To an idle copy, or else to a new one."""
        pipe = next(iter(self._processes.keys() - busy), None) or self._fork()
        _send(pipe, job)
        return pipe

    def map(self, jobs: Sequence[Job]) -> Iterator[Result]:
        """As `map`. A result is pickled, so it holds no object that the caller knows by its identity."""
        most, begun, done = min(allowed_threads(), MOST_COPIES), 0, 0
        found: dict[int, Result] = {}  # by the job's number
        busy: dict[Connection, int] = {}
        try:
            while self._may_fork and done < len(jobs) > 1:
                try:
                    while len(busy) < most and begun < min(done + JOBS_AHEAD * most, len(jobs)):
                        busy[self._hand_out(jobs[begun], busy)], begun = begun, begun + 1
                    ready = cast(list[Connection], wait(list(busy), 0 if done in found else None))
                    found |= {busy.pop(pipe): pipe.recv() for pipe in ready}
                except (OSError, EOFError):
                    self._end()
                    break
                if done in found and not ready:  # a copy that has just finished gets its next job first
                    yield found.pop(done)
                    done += 1
        finally:
            if busy:
                self._end()
        yield from map_on_cores(self._work, jobs[done:], self._device)

    def side_by_side(self, jobs: Sequence[Job]) -> None:
        """For a few short jobs whose results are `shared_with_copies`. The caller does its share, from the first."""
        own = len(jobs) - min(len(jobs), allowed_threads()) + 1
        busy: list[Connection] = []
        with suppress(OSError):
            for job in jobs[own:] if self._may_fork else ():
                busy.append(self._hand_out(job, busy))
        if busy and len(busy) == len(jobs) - own:
            for job in jobs[:own]:
                self._work(job)
            with suppress(OSError, EOFError):
                for pipe in busy:
                    pipe.recv()
                return
        self._end()
        list(map_on_cores(self._work, jobs, self._device))


def map_in_copies(
    work: Callable[[Job], Result], jobs: Sequence[Job], device: torch.device = CPU, together: int = 1
) -> Iterator[Result]:
    """`Copies.map`, for one round of jobs. Those of a millisecond are better handed out so many `together`."""

    def work_from(first: int) -> list[Result]:
        return [work(job) for job in jobs[first : first + together]]

    with Copies(work_from, device) as copies:
        for results in copies.map(range(0, len(jobs), together)):
            yield from results
