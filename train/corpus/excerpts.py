"""Slices the excerpts of a long file from one pass over it. MP3 and AAC seek inexactly, so nothing seeks."""

from collections import defaultdict
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

import numpy as np

from train.corpus.audio import AudioFault, probe_audio
from train.corpus.blocks import read_blocks
from train.corpus.records import Excerpt, Recording

MOST_OVERRUN_SECONDS = 0.1  # an excerpt's times are rounded to frames, so the last may end just after its file


class Slice(NamedTuple):
    channels: np.ndarray  # [frames, channels]
    rate: int
    start: float  # of its first frame, in seconds of the file


def with_slices(recordings: Iterable[Recording]) -> Iterator[tuple[Recording, Slice | AudioFault | None]]:
    """Each recording with its samples if it is an excerpt. A file's excerpts come together, in order of time."""
    order: list[Recording] = []
    excerpts: dict[Path, list[tuple[Excerpt, Recording]]] = defaultdict(list)
    for recording in recordings:
        if not recording.excerpt or recording.path not in excerpts:
            order.append(recording)
        if recording.excerpt:
            excerpts[recording.path].append((recording.excerpt, recording))
    for first in order:
        if not first.excerpt:
            yield first, None
            continue
        own = sorted(excerpts[first.path], key=lambda pair: pair[0].start)
        with closing(_slices(first.path, [excerpt for excerpt, _ in own])) as slices:
            yield from zip((recording for _, recording in own), slices, strict=True)


def _slices(path: Path, excerpts: list[Excerpt]) -> Generator[Slice | AudioFault]:
    rate = probe_audio(path)[0]
    held: list[np.ndarray] = []  # the blocks that end at frame `read`
    read = done = 0
    try:
        with closing(read_blocks(path)) as blocks:
            for excerpt in excerpts:
                first, end = max(0, round(excerpt.start * rate)), round(excerpt.end * rate)
                while (read < end or not held) and (block := next(blocks, None)) is not None:
                    held = [*held, block] if read > first else [block]
                    read += len(block)
                if not held or read < end - MOST_OVERRUN_SECONDS * rate:
                    raise AudioFault(path, "the audio file ends before this sentence does; copy or export it again")
                joined = held[0] if len(held) == 1 else np.concatenate(held)
                held = [joined[first - read + len(joined) :]]
                yield Slice(held[0][: end - first].copy(), rate, first / rate)
                done += 1
    except AudioFault as fault:
        yield from [fault] * (len(excerpts) - done)
