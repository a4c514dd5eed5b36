"""Clocks for work in this process and for whole commands."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import NamedTuple, TypeVar

from tts_torch.errors import TTSError

WATCH_SECONDS = 0.05

Result = TypeVar("Result")


class Throughput(NamedTuple):
    """All in seconds."""

    speech: float
    wall: float
    cpu: float

    @property
    def speed(self) -> float:
        return self.speech / self.wall


class Usage(NamedTuple):
    wall: float
    cpu: float
    peak_bytes: int  # resident. Linux reports no less than the parent held, so measure from a small process


def in_other_process(function: Callable[..., Result], *arguments: object) -> Result:
    """So that this one stays small."""
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(function, *arguments).result()


def time_speaking(speak: Callable[[], float]) -> Throughput:
    """`speak` returns the seconds of speech that it made."""
    wall, cpu = time.perf_counter(), time.process_time()
    speech = speak()
    return Throughput(speech, time.perf_counter() - wall, time.process_time() - cpu)


def time_command(
    command: Sequence[object],
    variables: Mapping[str, str] | None = None,
    folder: os.PathLike[str] | None = None,
    watch: Callable[[float], None] | None = None,
) -> Usage:
    """Run a command to its end. `watch` is called now and then with the seconds so far."""
    words, environment = [str(word) for word in command], {**os.environ, **(variables or {})}
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        with subprocess.Popen(words, env=environment, cwd=folder, stdout=output, stderr=output) as process:
            while not (ended := os.wait4(process.pid, os.WNOHANG if watch else 0))[0]:
                if watch:
                    watch(time.perf_counter() - start)
                time.sleep(WATCH_SECONDS)
            wall, (_, status, usage) = time.perf_counter() - start, ended
            process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            output.seek(0)
            last_words = output.read()[-1000:].decode(errors="replace").strip()
            raise TTSError(f"`{' '.join(words)}` ended with status {process.returncode}:\n{last_words}")
    return Usage(wall, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024))
