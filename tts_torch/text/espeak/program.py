"""One running eSpeak NG, which is asked for the sounds of one line after another."""

import os
import re
import shutil
import signal
import subprocess
import tempfile
import threading
import weakref
from collections.abc import Sequence
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import IO

from tts_torch.text.espeak import catalogue
from tts_torch.text.espeak.catalogue import EspeakFault

SEPARATOR = "|"  # between phonemes
LONGEST_LINE = 900  # bytes; it reads a longer one in parts

# Even with -q it makes the sound. That is quickest at a high pitch and 449 words a minute, not more.
_OPTIONS = ("-q", "-b", "1", "-s", "449", "-p", "99", "-z", f"--sep={SEPARATOR}")
# It answers a line with any number of lines. So each is followed by this one, in phonemes that no text gives.
_END = b"[[p_|k_|t]]\n"
_COMMANDS = re.compile(r"[\x00-\x1f\x7f-\x9f\[\]\ud800-\udfff]")  # what it would not take as text


def _pass_on(output: IO[bytes], lines: "SimpleQueue[bytes | None]") -> None:
    with output:
        for line in output:
            lines.put(line)
    lines.put(None)


class _Process:
    def __init__(self, command: Sequence[str]) -> None:
        self.owner, self._errors = os.getpid(), tempfile.TemporaryFile()  # noqa: SIM115
        self._lines: SimpleQueue[bytes | None] = SimpleQueue()
        self.child = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self._errors)
        self.stop = weakref.finalize(self, self._stop, self.child, self._errors, self.owner)
        threading.Thread(target=_pass_on, args=(self.child.stdout, self._lines), name="espeak-ng", daemon=True).start()

    @staticmethod
    def _stop(child: "subprocess.Popen[bytes]", errors: IO[bytes], owner: int) -> None:
        if os.getpid() == owner and child.stdin:
            child.kill()
            child.wait()
            errors.close()
            with suppress(OSError):
                child.stdin.close()

    def write(self, lines: bytes) -> None:
        assert self.child.stdin
        with suppress(OSError):  # reading tells how it ended
            self.child.stdin.write(lines)
            self.child.stdin.flush()

    def read(self, subject: str) -> bytes:
        try:
            if (line := self._lines.get(timeout=catalogue.PATIENCE)) is not None:
                return line.strip()
            cause = self._ending(self.child.wait(catalogue.PATIENCE))
        except (Empty, subprocess.TimeoutExpired):
            cause = f"gave no answer in {catalogue.PATIENCE:g} s"
        raise EspeakFault(f"eSpeak NG {cause} on {subject}. Try again, reword the text, or upgrade espeak-ng.")

    def _ending(self, code: int) -> str:
        self._errors.seek(0)
        said = self._errors.read().decode(errors="replace").strip().rpartition("\n")[2][:200]
        return f"died ({said or (signal.strsignal(-code) if code < 0 else f'exit code {code}')})"


class Program:
    """Starts at the first request, and again after a failure. Threads can share it."""

    def __init__(self, path: str, voice_file: str, in_ipa: bool = True) -> None:
        # Before version 1.51 it does not flush its answers into a pipe.
        unbuffered = [found, "-oL"] if (found := shutil.which("stdbuf")) else []
        self._command = [*unbuffered, path, *_OPTIONS, "--ipa" if in_ipa else "-x", "-v", voice_file]
        self._process: _Process | None = None
        self._end = b""
        self._locks: dict[int, threading.Lock] = {}  # by process, as a fork may copy one that is held

    def _running(self) -> _Process:
        process = self._process
        if not process or process.owner != os.getpid() or process.child.poll() is not None:
            try:
                process = self._process = _Process(self._command)
            except OSError as error:
                raise EspeakFault(f"eSpeak NG cannot be started ({error.strerror}). {catalogue.INSTALL}.") from None
            process.write(_END)
            while not (end := process.read("starting")):
                pass
            self._end = end
        return process

    def _answer(self, process: _Process, text: str) -> str:
        lines = []
        while (line := process.read(repr(text[:60]))) != self._end:
            lines.append(line)
        return b" ".join(lines).decode(errors="replace")

    def transcribe(self, texts: Sequence[str]) -> list[str]:
        """For each text its words, parted by spaces. A text is only ever data."""
        lines = [_COMMANDS.sub(" ", text).encode()[:LONGEST_LINE].decode(errors="ignore") for text in texts]
        with self._locks.setdefault(os.getpid(), threading.Lock()):
            try:
                process = self._running()
                process.write(b"".join(line.encode() + b"\n" + _END for line in lines))
                return [self._answer(process, line) for line in lines]
            except BaseException:  # also an interrupt, after which its answers would be out of step
                if self._process:
                    self._process.stop()
                self._process = None
                raise
