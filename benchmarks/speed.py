"""The speed of speaking, beside Flite, eSpeak NG and Piper, and of building: python -m benchmarks.speed"""

import argparse
import os
import platform
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from statistics import median

import torch

from benchmarks import texts
from benchmarks.arguments import positive
from benchmarks.building import describe, measure_building
from benchmarks.lock import lock_share
from benchmarks.modes import WARM_UP_SENTENCES, best_speeds, speed_rows
from benchmarks.peers import FLITE_SLT, PROGRAMS, MissingPeer, Piper, time_program
from benchmarks.stages import stage_shares
from benchmarks.targets import HEADER, Row
from benchmarks.timing import Throughput, time_command, time_speaking
from tts_torch.errors import TTSError
from tts_torch.store.catalogue import default_voice, find_voice, voice_names
from tts_torch.voice import Voice, load_voice

OURS = "tts-torch"
PREFERRED_VOICE = "slt"
LATENCY_WORDS = 10


def time_batch(voice: Voice, source: Iterator[str], count: int) -> tuple[list[str], Throughput]:
    """Warm up on the first sentences of `source`, and time the next `count`, which are returned."""
    voice.synthesize_batch(list(islice(source, WARM_UP_SENTENCES)))
    sentences = list(islice(source, count))
    return sentences, time_speaking(lambda: sum(speech.duration for speech in voice.synthesize_batch(sentences)))


def median_latency(first_audio: Callable[[str], object], sentences: Sequence[str]) -> float:
    """In seconds. The first sentence only warms up."""
    seconds = []
    for sentence in sentences:
        start = time.perf_counter()
        first_audio(sentence)
        seconds.append(time.perf_counter() - start)
    return median(seconds[1:])


def time_start_up(folder: Path, device: str, runs: int) -> tuple[float, float]:
    """Median seconds of a whole `say` process and of importing torch, run in turns."""
    with tempfile.TemporaryDirectory() as scratch:
        say = ["-m", "tts_torch", "say", "Hello.", "-v", folder, "--device", device, "-o", Path(scratch, "hello.wav")]
        commands = [sys.executable, *say], [sys.executable, "-c", "import torch"]
        ours, bare = zip(*([time_command(command).wall for command in commands] for _ in range(runs)), strict=True)
    return median(ours), median(bare)


def imports_torch(argument: str) -> bool:
    command = [sys.executable, "-X", "importtime", "-m", "tts_torch", argument]
    imports = subprocess.run(command, capture_output=True, text=True).stderr.splitlines()
    return any(line.rpartition("|")[2].strip() == "torch" for line in imports)


def print_speeds(results: dict[str, Throughput], counts: dict[str, int], threads: dict[str, int]) -> None:
    print("\nWarm batch synthesis. Speed is seconds of speech per second.\n")
    print(f"| System | Sentences | Threads | Speech, s | Speed | Per CPU second | {OURS} is faster by |")
    print("|---|---|---|---|---|---|---|")
    for name, own in results.items():
        speeds = f"{own.speed:.1f} | {own.speech / own.cpu:.1f} | {results[OURS].speed / own.speed:.2f}"
        print(f"| {name} | {counts[name]} | {threads.get(name, 1)} | {own.speech:.0f} | {speeds} |")


def print_targets(
    rows: Sequence[Row], results: dict[str, Throughput], latency: dict[str, float], start_up: tuple[float, float]
) -> None:
    over_flite = results[OURS].speed / results[FLITE_SLT].speed if FLITE_SLT in results else None
    over_piper = latency[OURS] / latency[Piper.NAME] if Piper.NAME in latency else None
    print(HEADER, *rows, Row(f"Speed over {FLITE_SLT}", over_flite, 10, True), sep="\n")
    print(Row("First audio over Piper's", over_piper, 0.2, False))
    print(Row('`say "Hello."` over `import torch`', start_up[0] / start_up[1], 1.4, False))
    for argument in ("--help", "voices"):
        heavy = imports_torch(argument)
        print(f"| `{argument}` imports torch | {'yes' if heavy else 'no'} | no | {'no' if heavy else 'yes'} |")


def print_lock_share(folder: Path, count: int) -> None:
    try:
        share = lock_share(folder, count)
    except TTSError:
        print("py-spy could not watch a run, so the interpreter lock is not measured. On macOS it needs root.")
        return
    if share is None:
        print("py-spy is missing, so the interpreter lock is not measured. Install it with: pip install py-spy")
    elif share:
        print(f"{share:.0%} of a batch holds the interpreter lock, so threads can gain {1 / share:.1f} times at most.")


def measure_modes(voice: Voice, source: Iterator[str], options: argparse.Namespace) -> list[Row]:
    """Of speaking and of building."""
    best = best_speeds(voice, source, options.sentences, options.best_of)
    print(f"Best speeds of {options.best_of}:", "; ".join(f"{name} {speed:.0f}" for name, speed in best.items()))
    print_lock_share(voice.folder, options.sentences)
    if options.no_builds:
        return speed_rows(best)
    print(f"Timing {5 * options.build_runs} builds, of about a minute each. --no-builds leaves them out.", flush=True)
    builds = measure_building(options.corpus, options.build_runs)
    print(describe(builds))
    return speed_rows(best) + builds.rows()


def run(options: argparse.Namespace) -> None:
    folder = find_voice(options.voice or (PREFERRED_VOICE if PREFERRED_VOICE in voice_names() else default_voice()))
    voice, source = load_voice(folder.resolve(), options.device), texts.sentences(options.seed)
    device = torch.cuda.get_device_name(voice.device) if voice.device.type == "cuda" else "the CPU"
    machine = f"{platform.machine()}, {os.cpu_count()} cores, torch {torch.__version__}"
    print(f"Voice {voice.name} on {device} ({machine}). The peers run on the CPU.", flush=True)

    sentences, ours = time_batch(voice, source, options.sentences)
    shares = stage_shares(voice, list(islice(source, options.sentences)))
    ten_words = [texts.sentence_of(LATENCY_WORDS, source) for _ in range(4 * options.runs + 1)]
    results, latency = {OURS: ours}, {OURS: median_latency(lambda text: next(voice.stream(text)), ten_words)}
    words = [word for sentence in sentences for word in sentence.lower().split()]
    different = len({word.strip(".,;:?!") for word in words})
    print(f"{len(sentences)} sentences, {len(words)} words, {different} of them different.", flush=True)

    threads, sample = torch.get_num_threads(), sentences[: options.piper_sentences]
    for name in (*PROGRAMS, Piper.NAME):
        try:
            if name in PROGRAMS:
                results[name] = time_program(name, sentences)
            else:
                piper = Piper(threads)
                latency[name], results[name] = median_latency(piper.first_audio, ten_words), piper.time(sample)
        except MissingPeer as install:
            print(f"{name} is missing. Install it with: {install}")

    counts = dict.fromkeys(results, len(sentences)) | {Piper.NAME: len(sample)}
    print_speeds(results, counts, {OURS: threads, Piper.NAME: threads})
    print("\n| Stage | Share of the time |\n|---|---|")
    for stage, share in shares.items():
        print(f"| {stage} | {share:.1%} |")
    waits = "; ".join(f"{name} {1000 * seconds:.1f} ms" for name, seconds in latency.items())
    print(f"\nWarm first audio, median of {len(ten_words) - 1} ten-word sentences: {waits}.", flush=True)
    start_up = time_start_up(folder.resolve(), options.device, options.runs)
    print(f"Whole process, median of {options.runs}: say {start_up[0]:.2f} s; import torch {start_up[1]:.2f} s.")
    print_targets(measure_modes(voice, source, options), results, latency, start_up)


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog="OMP_NUM_THREADS sets the threads, Piper's too.")
    parser.add_argument("--voice", help=f"an English voice (default: {PREFERRED_VOICE} if built, else the default)")
    parser.add_argument("--device", default="auto", help="auto, cpu, cuda or cuda:N (default: auto)")
    parser.add_argument("--sentences", type=positive, default=1000, help="how many to time (default: 1000)")
    parser.add_argument("--piper-sentences", type=positive, default=100, help="how many Piper gets (default: 100)")
    parser.add_argument("--runs", type=positive, default=5, help="of start-up; latency gets 4 times as many")
    parser.add_argument("--best-of", type=positive, default=3, help="runs of each way of speaking (default: 3)")
    parser.add_argument("--no-builds", action="store_true", help="time no builds")
    parser.add_argument("--build-runs", type=positive, default=1, help="runs of each build (default: 1)")
    parser.add_argument("--corpus", type=Path, metavar="FOLDER", help="a copy of ARCTIC slt (default: download it)")
    parser.add_argument("--seed", type=int, default=0, help="chooses the sentences")
    try:
        run(parser.parse_args(arguments))
    except TTSError as error:
        sys.exit(f"Error: {error}")


if __name__ == "__main__":
    main()
