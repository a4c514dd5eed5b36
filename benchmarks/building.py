"""Building speed from an empty cache, and what a second core gains: python -m benchmarks.building"""

import argparse
import os
import sys
import tempfile
from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import NamedTuple

from benchmarks.arguments import positive
from benchmarks.load import busy_process, two_cores
from benchmarks.targets import HEADER, Row
from benchmarks.timing import time_command
from train.config.arguments import quote_override
from tts_torch.errors import TTSError
from tts_torch.store.manifest import read_manifest

NAME = "timed"
LONG_VOICE, SHORT_VOICE = "slt", "A"
SOURCES = {LONG_VOICE: "arctic-slt", SHORT_VOICE: "asterisk-en"}
ROOT = Path(__file__).parent.parent


class Build(NamedTuple):
    """Both in seconds."""

    speech: float
    wall: float  # of the whole process


class Scaling(NamedTuple):
    """Seconds to build one voice."""

    one_thread: float
    two_threads: float

    @property
    def ratio(self) -> float:
        return self.two_threads / self.one_thread

    @property
    def serial_share(self) -> float:
        """Of the time on one thread, by Amdahl's law. It includes what sharing the work costs."""
        return min(max(2 * self.ratio - 1, 0), 1)


class BuildFigures(NamedTuple):
    long: Build | None
    quiet: Scaling
    busy: Scaling

    def rows(self) -> list[Row]:
        speed = self.long.speech / self.long.wall if self.long else None
        second_core = f"Time to build {SHORT_VOICE} on two threads, against one"
        return [
            Row(f"Building {LONG_VOICE}, times real time", speed, 50, True, "recordings missing"),
            Row(second_core, self.quiet.ratio, 0.65, False),
            Row(f"{second_core}, beside a busy core", self.busy.ratio, 1.15, False),
        ]


def _variables(**own: object) -> dict[str, str]:
    paths = os.pathsep.join(filter(None, (str(ROOT), os.environ.get("PYTHONPATH"))))
    return {"PYTHONPATH": paths} | {name: str(value) for name, value in own.items()}


def time_build(overrides: Sequence[str], threads: int) -> Build:
    """On the CPU, in a scratch folder."""
    with tempfile.TemporaryDirectory() as scratch:
        variables = _variables(TTS_TORCH_VOICES=scratch, OMP_NUM_THREADS=threads, MKL_NUM_THREADS=threads)
        command = [sys.executable, "-m", "train.build", *overrides, f"voice.name={NAME}", "device=cpu"]
        wall = time_command(command, variables, Path(scratch)).wall
        return Build(60 * read_manifest(Path(scratch, NAME)).minutes, wall)


def measure_scaling(overrides: Sequence[str], runs: int, beside_busy: bool) -> Scaling:
    """The best of so many `runs` of each, in turns, since a machine's speed drifts."""
    with busy_process() if beside_busy else nullcontext():
        walls = [[time_build(overrides, threads).wall for threads in (1, 2)] for _ in range(runs)]
    return Scaling(*map(min, zip(*walls, strict=True)))


def _fetched(voice: str) -> list[str]:
    """The overrides of a preset, once its recordings are here, so that no download is timed."""
    time_command([sys.executable, "-c", f"from train.corpus import fetch; fetch({SOURCES[voice]!r})"], _variables())
    return [f"voice={voice}"]


def _long_voice(corpus: Path | None) -> list[str] | None:
    if corpus:
        if not corpus.is_dir():
            raise TTSError(f"{corpus} is not a folder. Give --corpus the folder of a copy of ARCTIC {LONG_VOICE}.")
        return ["voice=custom", quote_override(f"voice.corpus={corpus.resolve()}")]
    try:
        return _fetched(LONG_VOICE)
    except TTSError:
        print(f"ARCTIC {LONG_VOICE} could not be downloaded. Give the folder of a copy with --corpus.", flush=True)
        return None


def measure_building(corpus: Path | None = None, runs: int = 1) -> BuildFigures:
    """Five builds for each of the `runs`. `corpus` is a local copy of ARCTIC slt, which is otherwise downloaded."""
    long, short = _long_voice(corpus), _fetched(SHORT_VOICE)
    with two_cores():
        best = min((time_build(long, 2) for _ in range(runs)), key=lambda build: build.wall) if long else None
        return BuildFigures(best, measure_scaling(short, runs, False), measure_scaling(short, runs, True))


def describe(figures: BuildFigures) -> str:
    long, quiet, busy = figures
    lines = [f"{LONG_VOICE}: {long.speech / 60:.1f} minutes in {long.wall:.1f} s on two threads."] if long else []
    for load, own in (("", quiet), (" beside a busy core", busy)):
        lines.append(f"{SHORT_VOICE}{load}: {own.one_thread:.1f} s on one thread, {own.two_threads:.1f} s on two.")
    return "\n".join([*lines, f"By Amdahl's law, {quiet.serial_share:.0%} of the build of {SHORT_VOICE} is serial."])


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog="Each run is five builds, of about a minute each.")
    parser.add_argument("--corpus", type=Path, metavar="FOLDER", help="a copy of ARCTIC slt (default: download it)")
    parser.add_argument("--runs", type=positive, default=1, help="the best of so many counts (default: 1)")
    options = parser.parse_args(arguments)
    try:
        figures = measure_building(options.corpus, options.runs)
    except TTSError as error:
        sys.exit(f"Error: {error}")
    print(describe(figures), HEADER, *figures.rows(), sep="\n")


if __name__ == "__main__":
    main()
