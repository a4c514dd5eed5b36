"""Speech as the bytes of a sound file: streamed, whole, or written to a path."""

import io
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from numbers import Integral
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np

from tts_torch.errors import TTSError
from tts_torch.io.atomic import atomic_write
from tts_torch.waveform.codecs import Codec, Spool, asterisk_wav, g722, libsndfile, pcm, to_pcm16, wav
from tts_torch.waveform.resampling import resample

__all__ = ["FORMATS", "encode", "encode_file", "format_of", "output_rate_of", "to_pcm16", "write_audio", "write_stream"]

LOWEST_RATE, HIGHEST_RATE = 1_000, 192_000


class Format(NamedTuple):
    media_type: str
    suffixes: tuple[str, ...]  # the usual one first
    codec: Codec
    rates: tuple[int, ...] = ()  # the only sample rates that it has, rising; empty if it has any


# A constant bit rate, because players judge the length of a streamed MP3 by its first frame.
_MP3 = libsndfile("MP3", "MPEG_LAYER_III", bitrate_mode="CONSTANT", compression_level=0.6)

# Asterisk knows a file's sample rate only by its suffix.
_SLN_RATES = {
    "sln": 8000, "sln12": 12000, "sln16": 16000, "sln24": 24000, "sln32": 32000,
    "sln44": 44100, "sln48": 48000, "sln96": 96000, "sln192": 192000,
}  # fmt: skip
_ASTERISK_LAYOUTS = dict.fromkeys(_SLN_RATES, "pcm") | {"wav16": "wav"}

FORMATS = {
    "wav": Format("audio/wav", (".wav", ".wave"), wav),
    "flac": Format("audio/flac", (".flac",), libsndfile("FLAC", "PCM_16")),
    "mp3": Format("audio/mpeg", (".mp3",), _MP3, (8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000)),
    "ogg": Format("audio/ogg", (".ogg", ".oga"), libsndfile("OGG", "VORBIS")),
    "opus": Format("audio/ogg", (".opus",), libsndfile("OGG", "OPUS"), (8000, 12000, 16000, 24000, 48000)),
    "pcm": Format("audio/pcm", (".pcm", ".raw"), pcm),
    "ulaw": Format("audio/basic", (".ulaw", ".ul", ".mulaw", ".pcmu"), libsndfile("RAW", "ULAW"), (8000,)),
    "alaw": Format("audio/PCMA", (".alaw", ".al", ".pcma"), libsndfile("RAW", "ALAW"), (8000,)),
    "g722": Format("audio/G722", (".g722",), g722, (16000,)),
    "wav16": Format("audio/wav", (".wav16",), asterisk_wav, (16000,)),
    **{name: Format("audio/pcm", (f".{name}",), pcm, (rate,)) for name, rate in _SLN_RATES.items()},
}
_BY_SUFFIX = {suffix: name for name, format in FORMATS.items() for suffix in format.suffixes}
_INSIDE_WAV = {"ulaw": libsndfile("WAV", "ULAW"), "alaw": libsndfile("WAV", "ALAW")}


def _named(format: str) -> Format:
    if format not in FORMATS:
        raise TTSError(f"The format {format!r} is unknown. Use one of: {', '.join(FORMATS)}.")
    return FORMATS[format]


def format_of(path: Path) -> str:
    """The format that a file's name asks for."""
    suffix = path.suffix.lower() or ".wav"
    if suffix not in _BY_SUFFIX:
        known = ", ".join(format.suffixes[0] for format in FORMATS.values())
        raise TTSError(f"Cannot write {path}: the format {path.suffix} is unknown. End the name in one of: {known}.")
    return _BY_SUFFIX[suffix]


def _format_for(path: Path, format: str) -> str:
    """A suffix of Asterisk's fixes the rate, also of the plain `pcm` or `wav` that it stands for."""
    named = _BY_SUFFIX.get(path.suffix.lower(), "")
    if named not in _ASTERISK_LAYOUTS:
        return format
    if format in (named, _ASTERISK_LAYOUTS[named]):
        return named
    usual = _named(format).suffixes[0]
    raise TTSError(f"Asterisk would play {path} as {named}, not {format}. Leave out the format, or end it in {usual}.")


def output_rate_of(format: str, sample_rate: int, output_rate: int | None = None) -> int:
    """The rate asked for, once checked; without one, the format's nearest that loses nothing of the speech."""
    rates = _named(format).rates
    if output_rate is None:
        return next((rate for rate in rates if rate >= sample_rate), max(rates, default=sample_rate))
    if not isinstance(output_rate, Integral) or not LOWEST_RATE <= output_rate <= HIGHEST_RATE:
        raise TTSError(
            f"The sample rate {output_rate!r} is out of range. "
            f"Give a whole number of hertz from {LOWEST_RATE} to {HIGHEST_RATE}."
        )
    if rates and output_rate not in rates:
        raise TTSError(f"The format {format} has no sample rate {output_rate}. Use {', '.join(map(str, rates))}.")
    return int(output_rate)


def _pieces(chunks: Iterable[np.ndarray], sample_rate: int, codec: Codec, rate: int, spool: Spool) -> Iterator[bytes]:
    with codec(spool, rate) as write:
        for block in resample(chunks, sample_rate, rate):
            write(block)
            if piece := spool.take():
                yield piece
    if piece := spool.take():
        yield piece


def _can_mend(file: BinaryIO) -> bool:
    """Whether a header can be written over afterwards. It cannot in a pipe, or after the shell's `>>`."""
    if sys.platform != "win32":
        import fcntl

        with suppress(OSError):
            if fcntl.fcntl(file.fileno(), fcntl.F_GETFL) & os.O_APPEND:
                return False
    return file.seekable() and file.tell() == 0


def _write_whole(file: BinaryIO, chunks: Iterable[np.ndarray], sample_rate: int, codec: Codec, rate: int) -> None:
    spool, can_mend = Spool(), _can_mend(file)
    for piece in _pieces(chunks, sample_rate, codec, rate, spool):
        file.write(piece)
        file.flush()
    if can_mend:
        for position, patch in spool.patches:
            file.seek(position)
            file.write(patch)
        file.seek(0, io.SEEK_END)


def encode(
    chunks: Iterable[np.ndarray], sample_rate: int, format: str, output_rate: int | None = None
) -> Iterator[bytes]:
    """Bytes as the chunks come, so headers cannot state the length. A bad format or rate is refused at the call."""
    rate = output_rate_of(format, sample_rate, output_rate)
    return _pieces(chunks, sample_rate, FORMATS[format].codec, rate, Spool())


def write_stream(
    file: BinaryIO, chunks: Iterable[np.ndarray], sample_rate: int, format: str, output_rate: int | None = None
) -> None:
    rate = output_rate_of(format, sample_rate, output_rate)
    _write_whole(file, chunks, sample_rate, FORMATS[format].codec, rate)


def encode_file(chunks: Iterable[np.ndarray], sample_rate: int, format: str, output_rate: int | None = None) -> bytes:
    """A complete file, whose header states its length."""
    file = io.BytesIO()
    write_stream(file, chunks, sample_rate, format, output_rate)
    return file.getvalue()


def write_audio(
    path: Path,
    chunks: Iterable[np.ndarray],
    sample_rate: int,
    format: str | None = None,
    output_rate: int | None = None,
) -> None:
    """Write chunks as they come. The file appears only once it is whole. µ-law and A-law can go inside a .wav."""
    format = _format_for(path, format) if format else format_of(path)
    rate, codec = output_rate_of(format, sample_rate, output_rate), FORMATS[format].codec
    if path.suffix.lower() in FORMATS["wav"].suffixes:
        codec = _INSIDE_WAV.get(format, codec)
    with atomic_write(path) as file:
        _write_whole(file, chunks, sample_rate, codec, rate)
