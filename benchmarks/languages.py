"""Warm batch speed of voices in several languages, as ratios to the first: python -m benchmarks.languages A fr"""

import argparse
import sys
from collections.abc import Sequence
from functools import partial
from itertools import cycle, islice
from pathlib import Path

from benchmarks.arguments import positive
from benchmarks.timing import time_speaking
from tts_torch.errors import TTSError
from tts_torch.io.encodings import read_text
from tts_torch.voice import Voice, load_voice


def sentences_of(code: str, count: int) -> list[str]:
    """They repeat, but no front end remembers a sentence, only its words."""
    base = code.partition("-")[0]
    path = Path(__file__).with_name("sentences.txt" if base == "en" else f"sentences-{base}.txt")
    return list(islice(cycle(read_text(path).strip().split("\n")), count))


def _seconds_spoken(voice: Voice, texts: list[str]) -> float:
    return sum(speech.duration for speech in voice.synthesize_batch(texts))


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.languages", description=__doc__)
    parser.add_argument("voices", nargs="+")
    parser.add_argument("--sentences", type=positive, default=600, help="how many to time (default: 600)")
    parser.add_argument("--runs", type=positive, default=3, help="taken in turns; the best counts (default: 3)")
    options = parser.parse_args(arguments)
    try:
        voices = [load_voice(name) for name in options.voices]
        jobs = [partial(_seconds_spoken, each, sentences_of(each.languages[0], options.sentences)) for each in voices]
        _warming, *runs = ([time_speaking(job).speed for job in jobs] for _ in range(options.runs + 1))
    except TTSError as error:
        sys.exit(f"Error: {error}")
    speeds = [max(own) for own in zip(*runs, strict=True)]
    print("| Voice | Language | Times real time | Against the first |\n|---|---|---|---|")
    for voice, speed in zip(voices, speeds, strict=True):
        print(f"| {voice.name} | {voice.languages[0]} | {speed:.0f} | {speed / speeds[0]:.2f} |")


if __name__ == "__main__":
    main()
