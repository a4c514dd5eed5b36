"""Chooses a file's decoder by its content, since phones and converters often give the wrong extension."""

import os
import re
from contextlib import suppress
from pathlib import Path

from train.corpus.formats.ffmpeg import NEEDS_FFMPEG, has_ffmpeg, open_with_ffmpeg
from train.corpus.formats.g722 import open_g722
from train.corpus.formats.mp3 import open_mp3
from train.corpus.formats.mp3_frames import after_id3_tags
from train.corpus.formats.sndfile import open_with_sndfile
from train.corpus.formats.sound import UNREADABLE, AudioFault, Sound, file_errors_as_faults

# Lossless first: of two copies of a recording at one sample rate, the earlier format is used.
BUILT_IN_SUFFIXES = (".wav", ".flac", ".aiff", ".aif", ".g722", ".ogg", ".oga", ".opus", ".mp3")
FFMPEG_SUFFIXES = (
    *(".caf", ".wv", ".ape", ".m4a", ".m4b", ".aac", ".mka", ".weba", ".wma", ".ac3", ".amr", ".3ga", ".m4p", ".aax"),
    *(".mp4", ".mov", ".m4v", ".mkv", ".webm", ".avi", ".wmv", ".3gp", ".3g2", ".flv", ".ogv", ".mpg", ".mpeg"),
    *(".mts", ".m2ts"),
)

# MP4 and QuickTime, Matroska and WebM, raw AAC, Windows Media, AMR, AVI and Flash.
_FOR_FFMPEG = re.compile(
    rb"....(ftyp|moov|mdat|wide)|\x1a\x45\xdf\xa3|\xff[\xf0\xf1\xf8\xf9]|\x30\x26\xb2\x75|#!AMR|RIFF....AVI |FLV\x01",
    re.DOTALL,
)
_FOR_SNDFILE = re.compile(rb"RIFF|RF64|FORM|fLaC|OggS|caff")
_LONGEST_HEADER = 1 << 16


def awaits_ffmpeg(path: Path) -> bool:
    """Whether the file is unreadable for want of ffmpeg."""
    try:
        if not has_ffmpeg():
            open_sound(path)
    except AudioFault as fault:
        return fault.reason == NEEDS_FFMPEG
    return False


def open_sound(path: Path) -> Sound:
    """May raise `AudioFault`."""
    suffix = path.suffix.lower()
    with file_errors_as_faults(path):
        if not (size := path.stat().st_size):
            raise AudioFault(path, "the audio file is empty; record it again")
        if suffix == ".g722":
            return open_g722(path)
        with path.open("rb") as file:
            file.seek(after_id3_tags(file))
            start = file.read(12)
        if _FOR_FFMPEG.match(start):
            return open_with_ffmpeg(path)
        may_be_mp3 = start.startswith(b"\xff") or (suffix == ".mp3" and not _FOR_SNDFILE.match(start))
        can_pipe = os.name == "posix"
        sound = (open_mp3(path) if may_be_mp3 and can_pipe else None) or open_with_sndfile(path)
        if sound and (sound.frames or size < _LONGEST_HEADER):
            return sound
        if suffix in FFMPEG_SUFFIXES:
            return open_with_ffmpeg(path)
        with suppress(AudioFault):  # a rare codec in a WAV or Ogg file, or a WAV whose recorder never wrote its length
            return open_with_ffmpeg(path)
        raise AudioFault(path, UNREADABLE)
