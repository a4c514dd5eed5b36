"""MP3, of which libsndfile is shown the frames alone.

Left to itself, it stops at the length that the first frame states or suggests. That loses most of a file with a
variable bit rate and no length tag, or of one that was joined from several. It also stops at the first damage, and
complains on standard error about tags. So the frames are counted here, and reach it through a pipe.
"""

import os
from collections import Counter
from contextlib import closing, suppress
from functools import partial
from itertools import groupby
from pathlib import Path
from threading import Thread
from typing import BinaryIO, NamedTuple

import numpy as np
import soundfile
import soxr

from train.corpus.formats.mp3_frames import Layout, Run, find_runs, read_length_tag
from train.corpus.formats.sndfile import ForwardFile
from train.corpus.formats.sound import TRUNCATED, UNREADABLE, Damage, Pieces, Sound, until_changed

_LONGEST_FRAME = 1729  # in bytes; less junk than this is a frame that was cut in two
_PIPE_BYTES = 1 << 16


class _Part(NamedTuple):
    """Runs that one decoder can take."""

    layout: Layout
    runs: list[Run]
    stated: int = 0  # frames, by the length tag
    lead: int = 0  # samples of padding
    tail: int = 0

    @classmethod
    def of(cls, file: BinaryIO, runs: list[Run]) -> "_Part":
        """Without its length tag, which the decoder would believe."""
        first = runs[0]
        if not (tag := read_length_tag(file, first)):
            return cls(first.layout, runs)
        part = cls(first.layout, [first._replace(start=first.start + tag.size, frames=first.frames - 1), *runs[1:]])
        tail = tag.tail if tag.frames == part.frames else 0
        return part._replace(stated=tag.frames, lead=tag.lead, tail=tail) if tag.frames else part

    @property
    def frames(self) -> int:
        return sum(run.frames for run in self.runs)

    @property
    def samples(self) -> int:
        return max(0, self.frames * self.layout.samples - self.lead - self.tail)


@until_changed
def open_mp3(path: Path) -> Sound | None:
    """None if it holds no frames that are known here."""
    with path.open("rb") as file:
        runs = find_runs(file, path.stat().st_size)
        parts = [_Part.of(file, list(own)) for _, own in groupby(runs, lambda run: run.layout)]
    if not parts:
        return None
    stated, found = sum(part.stated for part in parts), sum(part.frames for part in parts)
    if stated > found + 1:  # some encoders count the tag's own frame
        damage = UNREADABLE if len(runs) > 1 else TRUNCATED
    else:
        damage = UNREADABLE if stated != found and any(run.junk > _LONGEST_FRAME for run in runs) else ""
    milliseconds: Counter[Layout] = Counter()
    for part in parts:
        milliseconds[part.layout] += 1000 * part.samples // part.layout.rate
    [(main, _)] = milliseconds.most_common(1)
    frames = sum(round(part.samples * main.rate / part.layout.rate) for part in parts)
    return Sound(main.rate, frames, partial(_pieces, path, parts, main, damage))


def _pieces(path: Path, parts: list[_Part], main: Layout, damage: str) -> Pieces:
    for part in parts:
        with closing(_decode(path, part)) as pieces:
            yield from pieces if part.layout == main else filter(len, _convert(pieces, part.layout.rate, main))
    if damage:
        raise Damage(path, damage)


def _convert(pieces: Pieces, rate: int, main: Layout) -> Pieces:
    """A jingle or a notice that was joined on may have another rate, or other channels."""
    resampler = soxr.ResampleStream(rate, main.rate, main.channels)
    for piece in pieces:
        yield resampler.resample_chunk(piece.mean(axis=1, keepdims=True).repeat(main.channels, axis=1))
    yield resampler.resample_chunk(np.zeros((0, main.channels), np.float32), last=True)


def _decode(path: Path, part: _Part) -> Pieces:
    reading, writing = os.pipe()
    Thread(target=_feed, args=(path, part.runs, writing), daemon=True).start()
    missing = part.samples
    with suppress(soundfile.SoundFileError), ForwardFile(reading) as file:
        file.read(part.lead)
        for piece in file.pieces(part.samples):
            missing -= len(piece)
            yield piece
    if missing:
        raise Damage(path, UNREADABLE)


def _feed(path: Path, runs: list[Run], writing: int) -> None:
    """A broken pipe means that the decoder has stopped. Any other error shows there as missing samples."""
    with suppress(OSError), open(writing, "wb") as pipe, path.open("rb") as file:
        for run in runs:
            file.seek(run.start)
            for position in range(run.start, run.end, _PIPE_BYTES):
                pipe.write(file.read(min(_PIPE_BYTES, run.end - position)))
