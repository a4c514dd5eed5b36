"""Reads a recording of any length a block at a time, so that it is never whole in memory."""

from collections.abc import Generator, Iterator
from pathlib import Path

import numpy as np
import soxr

from train.corpus.audio import _mix_down, _open, probe_audio

BLOCK_SECONDS = 30


def read_blocks(path: Path) -> Generator[np.ndarray]:
    """Float32 blocks of (frames, channels), at the rate that `probe_audio` gives. May raise `AudioFault`."""
    with _open(path) as file:
        file.seekable = lambda: False  # or soundfile seeks after each read, which garbles an MP3 there
        while len(block := file.read(BLOCK_SECONDS * file.samplerate, dtype="float32", always_2d=True)):
            yield block


def mono_blocks(path: Path, sample_rate: int) -> Iterator[np.ndarray]:
    """Float32 blocks of one channel at `sample_rate`, in the file's own timing. May raise `AudioFault`."""
    resampler = soxr.ResampleStream(probe_audio(path)[0], sample_rate, 1)
    for block in read_blocks(path):
        yield resampler.resample_chunk(np.ascontiguousarray(_mix_down(block)))
    yield resampler.resample_chunk(np.zeros(0, np.float32), last=True)
