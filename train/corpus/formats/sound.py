"""What every decoder gives, and how it fails."""

from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TypeVar

import numpy as np

from tts_torch.errors import TTSError

Found = TypeVar("Found")
Pieces = Generator[np.ndarray, None, None]  # float32 [frames, channels], none of them empty

PIECE_FRAMES = 1 << 15  # a decoder that fails loses no more than this
SILENT = "the audio is silent; check the microphone and record it again"
EMPTY = "the audio is empty; record it again"
TRUNCATED = "the audio file is truncated; copy or export it again"
UNREADABLE = "the audio file is truncated, damaged or unreadable; export it again as WAV, FLAC, Ogg or MP3"


class AudioFault(TTSError):
    """A recording that cannot be used. `reason` is the message without the path."""

    def __init__(self, path: Path, reason: str) -> None:
        super().__init__(path, reason)
        self.path = path
        self.reason = reason

    def __str__(self) -> str:
        return f"{self.path}: {self.reason}"


class Damage(AudioFault):
    """Raised after all that can be decoded. It spoils a clip, but not the rest of a long recording."""


@dataclass(frozen=True)
class Sound:
    """An audio file that has yet to be decoded."""

    rate: int
    frames: int  # that the file claims; a damaged one has fewer
    pieces: Callable[[], Pieces]
    remark: str = ""  # on a choice that was made for the user


def count_frames(pieces: Pieces) -> int:
    """For a file that does not state its length."""
    frames = 0
    try:
        for piece in pieces:
            frames += len(piece)
    except Damage:
        if not frames:
            raise
    return frames


@contextmanager
def file_errors_as_faults(path: Path) -> Iterator[None]:
    try:
        yield
    except FileNotFoundError:
        raise AudioFault(path, "the audio file is missing; restore it or remove its transcript") from None
    except OSError as error:
        raise AudioFault(path, f"the audio file cannot be read ({error.strerror}); check its permissions") from None


def until_changed(examine: Callable[[Path], Found]) -> Callable[[Path], Found]:
    """Remembers what a slow look at a file found, or its fault, while the file keeps its size and times."""

    @cache
    def outcome(path: Path, *_version: int) -> Found | AudioFault:
        try:
            return examine(path)
        except AudioFault as fault:
            return fault.with_traceback(None)

    def remembered(path: Path) -> Found:
        status = path.stat()
        found = outcome(path.absolute(), status.st_size, status.st_mtime_ns, status.st_ctime_ns)
        if isinstance(found, AudioFault):
            raise type(found)(path, found.reason)
        return found

    return remembered
