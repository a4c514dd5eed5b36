"""The stage that decodes, levels and trims the recordings into one file of 16-bit samples."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from math import gcd
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from train.corpus.audio import AudioFault, clean_audio, corpus_sample_rate, file_seconds, load_audio, none_usable
from train.corpus.excerpts import Slice, with_slices
from train.corpus.records import Excerpt, Fault, Recording
from train.corpus.silences import TrimMap, block_power, kept_pieces
from train.support.file_digests import file_digest
from train.support.forks import map_in_copies
from train.support.progress import progress_bar
from train.support.stage_storage import Storage
from tts_torch.compute.workers import map_on_cores
from tts_torch.features.acoustics import FRAME_RATE
from tts_torch.io.pcm import map_int16, to_int16

SPEECH_LEVEL = 0.1  # RMS of active speech
HIGHEST_PEAK = 0.95
MARGIN_SECONDS = 0.1  # of zeros around each recording, so that a join never reads another
AUDIO_FILE, INDEX_FILE = "audio.pcm", "index.json"


@dataclass(frozen=True)
class AudioFile:
    """Compared by content, so that neither moving a corpus nor correcting its transcripts decodes it again."""

    id: str
    digest: str
    excerpt: Excerpt | None
    recording: Recording = field(compare=False)

    @classmethod
    def of_all(cls, recordings: list[Recording]) -> list["AudioFile"]:
        """A file is read once, however many excerpts it has."""
        digests = {path: audio_digest(path) for path in {recording.path for recording in recordings}}
        return [cls(each.id, digests[each.path], each.excerpt, each) for each in recordings]


def audio_digest(path: Path) -> str:
    """Changes with the file's content, and when the file becomes readable, as by installing ffmpeg."""
    try:
        return file_digest(path) + ("" if file_seconds(path) else " unreadable")
    except OSError as error:
        return type(error).__name__  # decoding names the fault


@dataclass(frozen=True)
class Audio:
    samples: Tensor  # [S] int16
    sample_rate: int
    ids: list[str]
    spans: list[tuple[int, int]]  # each starts on a frame
    faults: list[Fault]
    trim_maps: list[TrimMap]
    path: Path = field(compare=False)  # of the samples as they were decoded

    def waves(self) -> list[Tensor]:
        return [self.samples[start:end] for start, end in self.spans]

    def first_frame(self, recording: int) -> int:
        return self.spans[recording][0] * FRAME_RATE // self.sample_rate


class _Trim(NamedTuple):
    length: int  # of the recording, in samples
    pieces: list[tuple[int, int]]  # the samples of it that are kept
    start: float  # of the recording in its file, in seconds
    file_seconds: float

    def as_map(self, sample_rate: int) -> TrimMap:
        pieces = self.start + np.array(self.pieces) / sample_rate
        return TrimMap(self.file_seconds, pieces, self.file_seconds - self.length / sample_rate)


Decoded = tuple[np.ndarray, _Trim] | str  # the 16-bit samples that are kept and where they lay, or else the fault


@dataclass(frozen=True)
class _Contents:
    """What lies where in the file of samples. Spans and faults are by recording id, and spans are in samples."""

    sample_rate: int
    spans: dict[str, tuple[int, int]]
    faults: dict[str, str]
    trims: list[_Trim]


def level(samples: np.ndarray, sample_rate: int) -> np.ndarray:
    """Scale the speech, pauses aside, to one loudness."""
    power = block_power(samples, sample_rate)
    active = power[power >= power.max() * 1e-3]
    return samples * min(SPEECH_LEVEL / np.sqrt(active.mean() + 1e-12), HIGHEST_PEAK / np.abs(samples).max())


def _decode(recording: Recording, part: Slice | AudioFault | None, sample_rate: int) -> Decoded:
    if isinstance(part, AudioFault):
        return part.reason
    path = recording.path
    try:
        clean = clean_audio(path, part.channels, part.rate, sample_rate) if part else load_audio(path, sample_rate)
    except AudioFault as fault:
        return fault.reason
    samples = level(clean, sample_rate)
    pieces = kept_pieces(samples, sample_rate)
    offset, stated = (part.start, file_seconds(path)) if part else (0.0, 0.0)
    trim = _Trim(len(samples), pieces, offset, max(stated, offset + len(samples) / sample_rate))
    return to_int16(np.concatenate([samples[start:end] for start, end in pieces])), trim


def _decode_all(recordings: list[Recording], sample_rate: int) -> Iterator[tuple[str, Decoded]]:
    """With their ids."""
    if any(each.excerpt for each in recordings):  # a copy of the process would hold a long file's pipe open
        return map_on_cores(lambda job: (job[0].id, _decode(*job, sample_rate)), with_slices(recordings))
    return map_in_copies(lambda each: (each.id, _decode(each, None, sample_rate)), recordings, together=4)


def decode_audio(files: list[AudioFile], sample_rate: int | None, folder: Path) -> _Contents:
    """The samples go straight into `folder`, so that they are never all in memory."""
    recordings = [file.recording for file in files]
    rate = sample_rate or corpus_sample_rate(recordings)
    grid, margin = rate // gcd(rate, FRAME_RATE), round(MARGIN_SECONDS * rate)
    contents, position = _Contents(rate, {}, {}, []), 0
    with (folder / AUDIO_FILE).open("wb") as output, progress_bar("Reading audio", len(recordings)) as bar:
        for name, decoded in _decode_all(recordings, rate):
            bar.update()
            if isinstance(decoded, str):
                contents.faults[name] = decoded
                continue
            samples, trim = decoded
            contents.trims.append(trim)
            gap = margin + -(position + margin) % grid
            output.write(bytes(2 * gap) + samples.tobytes())
            contents.spans[name] = (position + gap, position + gap + len(samples))
            position += gap + len(samples)
        output.write(bytes(2 * margin))
    if not contents.spans:
        raise none_usable(contents.faults)
    return contents


def _save(contents: _Contents, folder: Path) -> None:
    (folder / INDEX_FILE).write_text(json.dumps(vars(contents)))


def _load(folder: Path) -> Audio:
    contents = _Contents(**json.loads((folder / INDEX_FILE).read_text()))
    path, rate = folder / AUDIO_FILE, contents.sample_rate
    return Audio(
        torch.from_numpy(map_int16(path)),
        rate,
        list(contents.spans),
        [(start, end) for start, end in contents.spans.values()],
        [Fault(*item) for item in contents.faults.items()],
        [_Trim(*trim).as_map(rate) for trim in contents.trims],
        path,
    )


AUDIO = Storage(_save, _load)
