"""The share of batch synthesis that holds Python's interpreter lock, which bounds what more cores can gain."""

import shutil
import sys
import tempfile
from itertools import islice
from pathlib import Path

from benchmarks import texts
from benchmarks.timing import time_command
from tts_torch.voice import Voice, load_voice

SAMPLES_PER_SECOND = 250
ROUNDS = 3


def _sampled(voice: Voice, sentences: list[str]) -> None:
    voice.synthesize_batch(sentences)


def speak(folder: str, count: int) -> None:
    """What the profiler watches."""
    voice, source = load_voice(folder, "cpu"), texts.sentences()
    voice.synthesize_batch(list(islice(source, count)))
    for _ in range(ROUNDS):
        _sampled(voice, list(islice(source, count)))


def lock_share(folder: Path, count: int) -> float | None:
    """On one thread, by py-spy's samples of a run with the lock over those of a whole one. None without py-spy."""
    if not (profiler := shutil.which("py-spy", path=Path(sys.executable).parent) or shutil.which("py-spy")):
        return None
    program = "import sys; from benchmarks.lock import speak; speak(sys.argv[1], int(sys.argv[2]))"

    def samples(*flags: str) -> int:
        with tempfile.TemporaryDirectory() as scratch:
            stacks = Path(scratch, "stacks.txt")
            options = ["--nonblocking", "--rate", SAMPLES_PER_SECOND, "--format", "raw", "--output", stacks, *flags]
            command = [profiler, "record", *options, "--", sys.executable, "-c", program, folder, count]
            time_command(command, {"OMP_NUM_THREADS": "1"}, Path(__file__).parent.parent)
            lines = stacks.read_text(errors="replace").splitlines()
        return sum(int(line.rpartition(" ")[2]) for line in lines if _sampled.__name__ in line)

    return samples("--gil") / max(samples(), 1)
