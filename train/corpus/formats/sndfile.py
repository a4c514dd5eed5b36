"""WAV, FLAC, AIFF, Ogg and whatever else libsndfile decodes."""

import os
import re
from functools import partial
from pathlib import Path

import soundfile

from train.corpus.formats.sound import (
    PIECE_FRAMES,
    TRUNCATED,
    UNREADABLE,
    Damage,
    Pieces,
    Sound,
    count_frames,
    until_changed,
)

_UNKNOWN_FRAMES = 1 << 62
_UNKNOWN_BYTES = 0x7FFF0000  # programs that write to a pipe declare this many or more
_DECLARED_AND_REAL_BYTES = re.compile(r"(?:data|SSND) : (\d+) \(should be (\d+)\)")
_LONGEST_OGG_PAGE = 65_307


class ForwardFile(soundfile.SoundFile):
    """soundfile seeks after each read of a seekable file, which garbles an MP3 at that place."""

    def seekable(self) -> bool:
        return False

    def pieces(self, most: int = _UNKNOWN_FRAMES) -> Pieces:
        while most and len(piece := self.read(min(most, PIECE_FRAMES), dtype="float32", always_2d=True)):
            most -= len(piece)
            yield piece


def open_with_sndfile(path: Path) -> Sound | None:
    """None if libsndfile does not know the format."""
    try:
        with _open(path) as file:
            rate, frames = file.samplerate, file.frames
    except soundfile.SoundFileError:
        return None
    return Sound(rate, frames if frames < _UNKNOWN_FRAMES else _counted_frames(path), partial(_pieces, path))


def _open(path: Path) -> ForwardFile:
    """Given an MP3's name, libsndfile takes macOS's `._` twin for its header, and complains aloud if it is no MP3."""
    if path.suffix.lower() == ".mp3":
        return ForwardFile(os.open(path, os.O_RDONLY | getattr(os, "O_BINARY", 0)))
    return ForwardFile(path if str(path).isprintable() else os.fsencode(path))


@until_changed
def _counted_frames(path: Path) -> int:
    return count_frames(_pieces(path))


def _pieces(path: Path) -> Pieces:
    frames = 0
    try:
        with _open(path) as file:
            for piece in file.pieces():
                frames += len(piece)
                yield piece
            if _is_cut_short(file, path, frames):
                raise Damage(path, TRUNCATED)
    except soundfile.SoundFileError:
        raise Damage(path, UNREADABLE) from None


def _is_cut_short(file: ForwardFile, path: Path, decoded_frames: int) -> bool:
    """libsndfile reads what is left of a cut WAV, AIFF or Ogg file without complaint."""
    if file.format == "OGG":
        return decoded_frames < file.frames or not _ends_with_whole_ogg_page(path)
    if decoded_frames < file.frames < _UNKNOWN_FRAMES:
        return file.format != "MP3"  # whose length may be an estimate
    sizes = _DECLARED_AND_REAL_BYTES.search(file.extra_info)
    return sizes is not None and int(sizes[2]) + 1 < int(sizes[1]) < _UNKNOWN_BYTES


def _ends_with_whole_ogg_page(path: Path) -> bool:
    """Whether the last page is complete and marked as the end of the stream (RFC 3533, section 6)."""
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - 2 * _LONGEST_OGG_PAGE))
        data = file.read()
    page = data[data.rfind(b"OggS\0") :]
    if len(page) < 27:
        return False
    body_start = 27 + page[26]
    return bool(page[5] & 4) and len(page) >= body_start + sum(page[27:body_start])
