"""Speaking speed in each way of using a voice, beside Flite's kal16. `benchmarks.speed` prints it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np
import torch

from benchmarks.load import busy_process, two_cores
from benchmarks.peers import FLITE_KAL, MissingPeer, time_program
from benchmarks.targets import Row
from benchmarks.timing import time_speaking
from tts_torch.engine import Engine
from tts_torch.store.storage import read_voice
from tts_torch.voice import Voice
from tts_torch.waveform.resampling import resample

FAST_RATE = 1.3
LOW_RATE, HIGH_RATE = 16_000, 48_000
SINGLE_SHARE = 4  # one sentence a call gets this many times fewer
WARM_UP_SENTENCES = 100
ONE, TWO, FAST, SINGLE, LOW, HIGH = "one thread", "two threads", "faster", "one a call", "16 kHz", "48 kHz"
ONE_BUSY, TWO_BUSY = "one thread, busy", "two threads, busy"


@contextmanager
def on_threads(count: int) -> Iterator[None]:
    before = torch.get_num_threads()
    torch.set_num_threads(count)
    try:
        yield
    finally:
        torch.set_num_threads(before)


def at_sample_rate(voice: Voice, rate: int) -> Voice:
    """The voice with its audio resampled. It chooses the same units, and does the work of one built at that rate."""
    if rate == voice.sample_rate:
        return voice
    data, factor = read_voice(voice.folder), rate / voice.sample_rate

    def resampled(samples: torch.Tensor) -> torch.Tensor:
        blocks = resample([samples.numpy()], voice.sample_rate, rate)
        return torch.cat([torch.from_numpy(block.clip(-32_768, 32_767)).to(samples.dtype) for block in blocks])

    stored = {name: getattr(data.inventory, name).numpy() for name in ("start", "end", "epochs")}
    places = {name: torch.from_numpy((own * factor).astype(np.int64)) for name, own in stored.items()}
    changed = replace(
        data,
        manifest=replace(data.manifest, sample_rate=rate),
        audio=resampled(data.audio),
        inventory=replace(data.inventory, **places),
        models=data.models | {"room_tone": resampled(data.models["room_tone"])},
    )
    return Voice(voice.folder, Engine(changed, voice.device))


def _batch(voice: Voice, sentences: list[str], rate: float = 1.0) -> float:
    return sum(speech.duration for speech in voice.synthesize_batch(sentences, rate=rate))


def _one_by_one(voice: Voice, sentences: list[str]) -> float:
    return sum(voice.synthesize(each).duration for each in sentences[: len(sentences) // SINGLE_SHARE + 1])


def best_speeds(voice: Voice, source: Iterator[str], count: int, runs: int) -> dict[str, float]:
    """Seconds of speech per second in each mode, and for kal16 where it is installed.

    The modes take turns, so that all see the same machine. Each run has `count` sentences that are new to the voice.
    """
    low, high = at_sample_rate(voice, LOW_RATE), at_sample_rate(voice, HIGH_RATE)
    # By name: how it speaks, on how many threads, and whether beside a busy core.
    modes: dict[str, tuple[Callable[[list[str]], float], int, bool]] = {
        ONE: (partial(_batch, voice), 1, False),
        TWO: (partial(_batch, voice), 2, False),
        FAST: (partial(_batch, voice, rate=FAST_RATE), 1, False),
        SINGLE: (partial(_one_by_one, voice), 1, False),
        HIGH: (partial(_batch, high), 1, False),
        ONE_BUSY: (partial(_batch, voice), 1, True),
        TWO_BUSY: (partial(_batch, voice), 2, True),
    }
    if low is not voice:
        modes[LOW] = partial(_batch, low), 1, False
    best: dict[str, float] = {}
    for run in range(runs):
        with suppress(MissingPeer):
            speed = time_program(FLITE_KAL, list(islice(source, count))).speed
            best[FLITE_KAL] = max(best.get(FLITE_KAL, 0), speed)
        for name, (speak, threads, is_busy) in modes.items():
            with two_cores(), on_threads(threads), busy_process() if is_busy else nullcontext():
                if not run:
                    speak(list(islice(source, min(count, WARM_UP_SENTENCES))))
                speed = time_speaking(partial(speak, list(islice(source, count)))).speed
            best[name] = max(best.get(name, 0), speed)
    return {LOW: best[ONE]} | best


def speed_rows(best: dict[str, float]) -> list[Row]:
    """From `best_speeds`."""

    def over_kal(mode: str) -> float | None:
        return best[mode] / best[FLITE_KAL] if FLITE_KAL in best else None

    second = "Batch on two threads, against one"
    return [
        Row("Batch on one thread, against kal16", over_kal(ONE), 1.1, True),
        Row(second, best[TWO] / best[ONE], 1.7, True),
        Row(f"{second}, beside a busy core", best[TWO_BUSY] / best[ONE_BUSY], 1, True),
        Row(f"`rate={FAST_RATE}`, against the default rate", best[FAST] / best[ONE], 0.7, True),
        Row("One sentence a call, against kal16", over_kal(SINGLE), 0.33, True),
        Row("A 48 kHz voice, against 16 kHz", best[HIGH] / best[LOW], 0.65, True),
    ]
