"""How often the recording page queries good takes, and how often it catches spoilt ones.

python -m benchmarks.take_checks CORPUS --language en --first 0 --count 200
"""

import argparse
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import soundfile

from benchmarks.arguments import positive
from benchmarks.recording_page import room_sound
from train.corpus import read_corpus
from train.recording.checks import LEAST_PHONES, judge_take, pace_of
from train.recording.listening import Capture, listen_to
from train.recording.session import RECENT_TAKES
from train.recording.wording import read_prompt
from tts_torch.text import load_language

PEAK, ROOM_SECONDS, CLICK_SECONDS = 0.3, 0.8, 0.04


def _spoilt(take: np.ndarray, rate: int, generator: np.random.Generator) -> Iterator[tuple[str, str, np.ndarray]]:
    """What was done, the fault that should be named, and the samples."""
    loud = np.flatnonzero(np.abs(take) > PEAK / 4)
    early, middle, late = np.quantile(loud, [0.1, 0.5, 0.9]).astype(int)
    noise = generator.normal(0, take[loud[0] : loud[-1]].std() / 10 ** (15 / 20), len(take))
    yield "6 dB over full scale", "clipped", (take * 2 / PEAK).clip(-1, 1)
    yield "the same, then turned down", "clipped", (take * 2 / PEAK).clip(-1, 1) * PEAK
    yield "peak at -36 dB", "quiet", take * 10 ** (-36 / 20) / PEAK
    yield "noise 15 dB below the speech", "noisy", take + noise
    yield "start cut", "cut_start", take[early:]
    yield "end cut", "cut_end", take[:late]
    yield "half read", "short", np.concatenate([take[:middle], take[-round(ROOM_SECONDS * rate) :]])
    yield "read twice", "long", np.tile(take, 2)


def _with_clicks(take: np.ndarray, rate: int, generator: np.random.Generator) -> Capture:
    """Each key goes down and up, as loud as the speech. A marker sample shows whether its click is kept."""
    seconds, length, clicked = len(take) / rate, round(CLICK_SECONDS * rate), take.copy()
    keys = [0.4, 0.5, seconds - 0.5, seconds - 0.4]
    for key in keys:
        click = generator.uniform(-PEAK, PEAK, length) * np.exp(-np.linspace(0, 5, length))
        click[0] = 1.5 * PEAK
        clicked[round((key + 0.03) * rate) :][:length] += click
    return Capture(clicked, rate, keys[0], keys)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--language", default="en")
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--count", type=positive, default=200)
    arguments = parser.parse_args()
    language, generator = load_language(arguments.language), np.random.default_rng(0)
    recordings = read_corpus(arguments.corpus).recordings[arguments.first :][: arguments.count]
    paces: list[float] = []
    counts: Counter[str] = Counter()
    for recording in recordings:
        channels, rate = soundfile.read(recording.path, always_2d=True)
        samples = channels[:, 0] * PEAK / np.abs(channels[:, 0]).max()
        room = room_sound(samples, rate, ROOM_SECONDS)
        take, phones = np.concatenate([room, samples, room]), read_prompt(recording.text, language).phones
        heard, recent = listen_to(Capture(take, rate)), paces[-RECENT_TAKES:]
        faults = judge_take(heard, phones, recent).faults
        counts.update({"good, queried": bool(faults)} | {f"good, called {fault}": 1 for fault in faults})
        for name, fault, spoilt in _spoilt(take, rate, generator):
            counts[f"caught: {name}"] += fault in judge_take(listen_to(Capture(spoilt, rate)), phones, recent).faults
        clicked = listen_to(_with_clicks(take, rate, generator))
        counts["key clicks removed"] += int(clicked.samples.max() < 1.2 * PEAK)
        if phones >= LEAST_PHONES:
            paces.append(pace_of(heard, phones))
    for name, count in sorted(counts.items()):
        print(f"{name:<40}{count:>5} of {len(recordings)}{count / len(recordings):>8.1%}")


if __name__ == "__main__":
    main()
