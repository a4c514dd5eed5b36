"""Runs the ordinary build in a child process, and follows its progress."""

import os
import re
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from typing import NamedTuple

from train.support.progress import WATCHED

MOST_LINES = 200
_BAR = re.compile(r"(.+?) *(\d+)%\|.*\| [\d:]+")
_REUSED = re.compile(r"(\w+) +reused")


class Progress(NamedTuple):
    run: int = 0  # counts the builds
    state: str = "idle"  # or running, done, failed or stopped
    step: str = ""
    percent: int | None = None  # of the step, where it shows one
    log: tuple[str, ...] = ()
    error: str = ""
    seconds: int = 0


def _error_in(log: Sequence[str], code: int) -> str:
    starts = [index for index, line in enumerate(log) if line.startswith("Error: ")]
    if starts:
        return "\n".join(log[starts[-1] :]).removeprefix("Error: ")
    cause = "was killed, perhaps for lack of memory" if code < 0 else "failed; its messages say why"
    return f"The build {cause}. Your takes are safe. Build again to go on from its last finished stage."


class Builder:
    """`progress` is replaced, never changed."""

    def __init__(self, arguments: Sequence[str]) -> None:
        self.progress, self._arguments = Progress(), arguments
        self._child: subprocess.Popen[str] | None = None
        self._was_stopped = False

    def start(self) -> None:
        """Does nothing while a build runs."""
        if self.progress.state == "running":
            return
        self._child = subprocess.Popen(
            [sys.executable, "-m", "train.recording.tethered_build", *self._arguments],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env=os.environ | {WATCHED: "1", "PYTHONUNBUFFERED": "1", "PYTHONIOENCODING": "utf-8:replace"},
            encoding="utf-8",
            errors="replace",
        )
        self.progress, self._was_stopped = Progress(self.progress.run + 1, "running", "Starting"), False
        threading.Thread(target=self._follow, args=(self._child,), daemon=True).start()

    def stop(self) -> None:
        if self._child:
            self._was_stopped = True
            self._child.kill()
            self._child.wait()

    def _follow(self, child: subprocess.Popen[str]) -> None:
        began = time.monotonic()
        with child:
            for line in filter(None, map(str.rstrip, child.stdout or ())):  # a bar's carriage returns end lines too
                if bar := _BAR.fullmatch(line):
                    self.progress = self.progress._replace(step=bar[1], percent=int(bar[2]))
                elif not _REUSED.fullmatch(line):
                    self.progress = self.progress._replace(log=(*self.progress.log, line)[-MOST_LINES:])
            code = child.wait()
        state = "done" if code == 0 else "stopped" if self._was_stopped else "failed"
        error = _error_in(self.progress.log, code) if state == "failed" else ""
        self.progress = self.progress._replace(state=state, error=error, seconds=round(time.monotonic() - began))
