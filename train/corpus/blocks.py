"""Reads a recording of any length a block at a time, so that it is never whole in memory."""

from collections.abc import Iterator
from contextlib import closing
from functools import cache
from pathlib import Path

import numpy as np
import soxr

from train.corpus.channels import SteadyMixer
from train.corpus.faults import printable
from train.corpus.formats.opening import open_sound
from train.corpus.formats.sound import EMPTY, AudioFault, Damage, Pieces, file_errors_as_faults
from train.support.progress import note

BLOCK_SECONDS = 30
_HIGHEST_SAMPLE = 2.0**31  # some programs write floats on the scale of integers; anything higher is damage


def read_blocks(path: Path) -> Pieces:
    """Float32 blocks of (frames, channels), at the rate that `probe_audio` gives. May raise `AudioFault`.

    A damaged file yields what it has, with a note. Samples that are not numbers stay, for `clean_audio` to find.
    """
    sound = open_sound(path)
    if sound.remark:
        _note_once(path, sound.remark)
    size, frames = BLOCK_SECONDS * sound.rate, 0
    held: list[np.ndarray] = []
    try:
        with file_errors_as_faults(path), closing(sound.pieces()) as pieces:
            for piece in pieces:
                while len(piece):
                    taken, piece = np.split(piece, [size - frames % size])
                    held.append(taken)
                    frames += len(taken)
                    if frames % size == 0:
                        yield np.concatenate(held)
                        held.clear()
    except Damage as damage:
        if not frames:
            raise
        minutes, seconds = divmod(round(frames / sound.rate), 60)
        _note_once(path, f"{damage.reason}. Going on with the {minutes} min {seconds} s that can be read.")
    if not frames:
        raise AudioFault(path, EMPTY)
    if held:
        yield np.concatenate(held)


def mono_blocks(path: Path, sample_rate: int) -> Iterator[np.ndarray]:
    """Float32 blocks of one channel at `sample_rate`, finite and in the file's own timing. May raise `AudioFault`."""
    file_rate = open_sound(path).rate
    mixer, resampler = SteadyMixer(file_rate), soxr.ResampleStream(file_rate, sample_rate, 1)
    with closing(read_blocks(path)) as blocks:
        for block in blocks:
            if not (is_number := np.abs(block) <= _HIGHEST_SAMPLE).all():
                _note_once(path, "some samples are not numbers; export it again. Going on with silence in their place.")
                block[~is_number] = 0
            if len(mono := resampler.resample_chunk(mixer.mix(block))):
                yield mono
    if len(mono := resampler.resample_chunk(np.zeros(0, np.float32), last=True)):
        yield mono


@cache
def _note_once(path: Path, message: str) -> None:
    """A build reads a long file several times."""
    note(f"{printable(str(path))}: {message}")
