"""How time and memory grow with the corpus and with the text: python -m benchmarks.scaling [--corpus FOLDER]

All work is done in other processes. This one imports no torch, which would count towards their peak memory.
"""

import argparse
import sys
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import soundfile

from benchmarks import texts
from benchmarks.arguments import positive
from benchmarks.timing import in_other_process, time_command
from tts_torch.errors import TTSError
from tts_torch.store.catalogue import find_voice

ROOT = Path(__file__).resolve().parent.parent
GB = 1e9
FIRST_BYTES = 32_000  # about a second of speech


def _write_copies(corpus: Path | None, folder: Path, copies: int, most_recordings: int | None) -> float:
    from benchmarks.copies import write_copies

    return write_copies(corpus, folder, copies, most_recordings)


def _speed(voice: Path, device: str, sentences: int) -> float:
    from benchmarks.speed import time_batch
    from tts_torch.voice import load_voice

    return time_batch(load_voice(voice, device), texts.sentences(), sentences)[1].speed


def measure_builds(options: argparse.Namespace, work: Path) -> Path:
    """Build from nothing, on the corpus and on its copies. Returns the first voice."""
    print("| Corpus | Minutes | Build, s | CPU, s | Times faster than it plays | Peak, GB | Synthesis speed |")
    print("|---|---|---|---|---|---|---|", flush=True)
    figures = []
    for label, copies in (("as recorded", 1), (f"{options.copies} perturbed copies", options.copies)):
        place = work / label.replace(" ", "-")
        seconds = in_other_process(_write_copies, options.corpus, place / "corpus", copies, options.recordings)
        build = ["train.build", "voice=custom", "voice.name=scaled", f"voice.corpus={place / 'corpus'}"]
        variables = {"TTS_TORCH_VOICES": str(place / "voices"), "PYTHONPATH": str(ROOT)}
        command = [sys.executable, "-m", *build, f"device={options.device}", *options.overrides]
        usage, voice = time_command(command, variables, place), place / "voices" / "scaled"
        speed = in_other_process(_speed, voice, options.device, options.sentences)
        times = f"{usage.wall:.1f} | {usage.cpu:.1f} | {seconds / usage.wall:.1f}"
        print(f"| {label} | {seconds / 60:.1f} | {times} | {usage.peak_bytes / GB:.2f} | {speed:.0f} |", flush=True)
        figures.append((usage.wall, speed, voice))
    (wall, speed, voice), (large_wall, large_speed, _) = figures
    print(
        f"\nWith {options.copies} times the corpus, building takes {large_wall / wall:.2f} times as long "
        f"and synthesis {speed / large_speed:.2f} times.\n"
    )
    return voice


def _speak_long_text(voice: Path, device: str, words: int, punctuated: bool, work: Path) -> str:
    """A row of the table."""
    text, sound = work / "text.txt", work / "speech" / "long.wav"
    text.write_text(in_other_process(texts.long_text, words, punctuated), encoding="utf-8")
    writing_since: list[float] = []

    def watch(seconds: float) -> None:
        with suppress(OSError):  # the folder is yet to come, or the file is being renamed
            if not writing_since and any(path.stat().st_size > FIRST_BYTES for path in sound.parent.iterdir()):
                writing_since.append(seconds)

    say = ["tts_torch", "say", "-v", voice, "--device", device, "-f", text, "-o", sound]
    usage = time_command([sys.executable, "-m", *say], watch=watch)
    minutes, first = soundfile.info(sound).duration / 60, min(writing_since, default=usage.wall)
    sound.unlink()
    times = f"{usage.wall:.1f} | {first:.1f} | {1000 * (usage.wall - first) / words:.2f}"
    return f"| {words} | {'yes' if punctuated else 'none'} | {minutes:.1f} | {times} | {usage.peak_bytes / GB:.2f} |"


def measure_long_texts(voice: Path, options: argparse.Namespace, work: Path) -> None:
    print("| Words | Punctuation | Minutes | Whole process, s | Writing from, s | Then per word, ms | Peak, GB |")
    print("|---|---|---|---|---|---|---|", flush=True)
    for punctuated in (True, False):
        for words in options.words:
            print(_speak_long_text(voice, options.device, words, punctuated, work), flush=True)


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog="Scratch files go to TMPDIR: allow 6 GB an hour.")
    parser.add_argument("overrides", nargs="*", help="settings for both builds, as for train.build")
    source = parser.add_mutually_exclusive_group()
    source.add_argument("--corpus", type=Path, help="English recordings and transcripts (default: voice A's)")
    source.add_argument("--voice", help="build nothing, and speak the long texts with this voice")
    parser.add_argument("--copies", type=positive, default=10, help="the size of the large corpus (default: 10)")
    parser.add_argument("--recordings", type=positive, help="use only the first so many")
    parser.add_argument("--sentences", type=positive, default=1000, help="for synthesis speed (default: 1000)")
    parser.add_argument("--words", type=positive, nargs="*", default=[10_000, 100_000], help="the long texts' sizes")
    parser.add_argument("--device", default="auto", help="auto, cpu, cuda or cuda:N (default: auto)")
    options = parser.parse_args(arguments)
    try:
        with tempfile.TemporaryDirectory() as work:
            voice = find_voice(options.voice).resolve() if options.voice else measure_builds(options, Path(work))
            if options.words:
                measure_long_texts(voice, options, Path(work))
    except (TTSError, OSError) as error:
        sys.exit(f"Error: {error}")


if __name__ == "__main__":
    main()
