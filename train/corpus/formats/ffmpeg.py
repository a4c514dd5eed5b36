"""M4A, WebM, video and the like, which the programs ffmpeg and ffprobe decode where they are installed."""

import json
import re
import shutil
import subprocess
import tempfile
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from train.corpus.formats.sound import (
    PIECE_FRAMES,
    TRUNCATED,
    UNREADABLE,
    AudioFault,
    Damage,
    Pieces,
    Sound,
    count_frames,
    until_changed,
)

NEEDS_FFMPEG = (
    "the audio file's format needs ffmpeg and ffprobe; install them with `apt install ffmpeg`, `dnf install ffmpeg`, "
    "`brew install ffmpeg` or `winget install ffmpeg`, or convert the file to WAV, FLAC, Ogg or MP3"
)
NO_SOUND = "the file has no sound track; export it again with its sound"
UNKNOWN_CODEC = "ffmpeg has no decoder for the sound; install a fuller or newer one, or export the file as WAV or FLAC"
PROTECTED = "the audio file is copy-protected; use a copy that is not"
PATIENCE = 60.0  # seconds for a file's header

# A playlist under a video's name would make ffmpeg open other files or the network, so only these are tried.
_CONTAINERS = "mov,matroska,avi,asf,flv,mpeg,mpegts,ogg,wav,caf,aac,ac3,eac3,amr,ape,wv"
_WITHOUT_LENGTH = {"aac", "ac3", "eac3", "amr", "mpeg", "wav"}  # ffprobe guesses theirs from the bit rate
_PROTECTED_TAGS = {"drms", "aavd", "enca"}
_ENTRIES = (
    "stream=index,codec_name,codec_tag_string,sample_rate,channels,start_time,duration:stream_disposition=default"
    ":stream_tags=DURATION:format=format_name,start_time,duration:packet=stream_index:packet_side_data=side_data_type"
)
_DECODING_ERROR = re.compile(rb"error while decoding|decoding error|error submitting packet to decoder", re.IGNORECASE)
_SLACK_SECONDS = 0.1  # more than any codec's delay or padding
_NO_DECODER = re.compile(rb"decoder.* not found|no decoder found", re.IGNORECASE)
_COMPLAINT_BYTES = 1 << 20


class _Track(NamedTuple):
    stream: int
    rate: int
    channels: int
    frames: int  # 0 if not stated
    lead: int  # frames from the start of the file until the track starts


def has_ffmpeg() -> bool:
    return bool(shutil.which("ffmpeg") and shutil.which("ffprobe"))


def open_with_ffmpeg(path: Path) -> Sound:
    if not has_ffmpeg():
        raise AudioFault(path, NEEDS_FFMPEG)
    return _examine(path)


def _input(path: Path) -> list[str]:
    """With `file:` before it, no name is taken for an option or a protocol."""
    return ["-v", "error", "-protocol_whitelist", "file", "-format_whitelist", _CONTAINERS, "-i", f"file:{path}"]


def _broken(path: Path, program: str, problem: object) -> AudioFault:
    return AudioFault(path, f"{program} does not work ({problem}); install it again, or convert the file to WAV")


def _probe(path: Path) -> dict[str, Any]:
    """The sound tracks, the container, and the first packets, which show encryption."""
    path.open("rb").close()  # this tells better than ffprobe why a file cannot be opened
    asked = ["-select_streams", "a", "-read_intervals", "%+#4", "-show_entries", _ENTRIES, "-of", "json"]
    try:
        done = subprocess.run(
            ["ffprobe", *_input(path), *asked], stdin=subprocess.DEVNULL, capture_output=True, timeout=PATIENCE
        )
        found = json.loads(done.stdout.decode(errors="replace"))  # it answers so even for a damaged file
    except subprocess.TimeoutExpired:
        raise _broken(path, "ffprobe", f"no answer in {PATIENCE:.0f} seconds") from None
    except OSError as error:
        raise _broken(path, "ffprobe", error.strerror) from None
    except ValueError:
        raise _broken(path, "ffprobe", f"exit status {done.returncode}") from None
    if "format" not in found:
        raise AudioFault(path, UNREADABLE)
    return found


@until_changed
def _examine(path: Path) -> Sound:
    found = _probe(path)
    if not (streams := found.get("streams")):
        raise AudioFault(path, NO_SOUND)
    is_encrypted = "Encryption" in str(found.get("packets"))
    if is_encrypted or any(stream.get("codec_tag_string") in _PROTECTED_TAGS for stream in streams):
        raise AudioFault(path, PROTECTED)
    if not (known := [stream for stream in streams if stream.get("codec_name", "unknown") != "unknown"]):
        raise AudioFault(path, UNKNOWN_CODEC)
    if not (usable := [stream for stream in known if int(stream.get("sample_rate", 0)) and stream.get("channels")]):
        raise AudioFault(path, UNREADABLE)
    stream = max(usable, key=lambda stream: stream.get("disposition", {}).get("default", 0))
    rate = int(stream["sample_rate"])
    delay = float(stream.get("start_time", 0)) - float(found["format"].get("start_time", 0))
    frames = max(0, round(rate * _stated_seconds(stream, found["format"], delay)))
    lead = round(rate * delay) if delay > _SLACK_SECONDS else 0
    track = _Track(stream["index"], rate, stream["channels"], frames, lead)
    remark = (
        f"of its {len(streams)} sound tracks, number {streams.index(stream) + 1} is read. "
        "If the speech is on another, export that one alone."
    )
    pieces = partial(_pieces, path, track)
    return Sound(rate, track.frames or count_frames(pieces()), pieces, remark if len(streams) > 1 else "")


def _stated_seconds(stream: dict[str, Any], container: dict[str, Any], delay: float) -> float:
    """When the track ends, from the start of the file. A browser's WebM does not say."""
    if container["format_name"] in _WITHOUT_LENGTH:
        return 0.0
    if "duration" in stream:
        return delay + float(stream["duration"])
    whole = float(container.get("duration", 0))
    if own := re.fullmatch(r"(\d+):(\d+):(\d+\.\d+)", stream.get("tags", {}).get("DURATION", "")):  # in Matroska
        return min(whole, 3600 * int(own[1]) + 60 * int(own[2]) + float(own[3]))
    return whole


def _pieces(path: Path, track: _Track) -> Pieces:
    """Where the track starts late or drops out, silence keeps the times that a player and the subtitles have."""
    with closing(_decode(path, track)) as pieces:
        for number, piece in enumerate(pieces):
            for start in range(0, 0 if number else track.lead, PIECE_FRAMES):
                yield np.zeros((min(PIECE_FRAMES, track.lead - start), track.channels), np.float32)
            yield piece


def _decode(path: Path, track: _Track) -> Pieces:
    fill_gaps = ["-af", "aresample=async=1"]
    layout = ["-ar", str(track.rate), "-ac", str(track.channels), "-f", "f32le"]
    command = ["ffmpeg", "-nostdin", *_input(path), "-map", f"0:{track.stream}", *fill_gaps, *layout, "pipe:1"]
    frames, frame_bytes = 0, 4 * track.channels
    with tempfile.TemporaryFile() as errors:  # a pipe would fill, and block the program
        try:
            child = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=errors)
        except OSError as error:
            raise _broken(path, "ffmpeg", error.strerror) from None
        with child:
            try:
                assert child.stdout
                while count := len(data := child.stdout.read(PIECE_FRAMES * frame_bytes)) // frame_bytes:
                    frames += count
                    yield np.frombuffer(data, "<f4", count * track.channels).reshape(count, -1).astype(np.float32)
                status = child.wait()
            finally:
                child.kill()
        errors.seek(0)
        complaints = errors.read(_COMPLAINT_BYTES)
    if status < 0 or status in (126, 127):  # it was killed, or could not start
        raise _broken(path, "ffmpeg", f"exit status {status}")
    if status and _NO_DECODER.search(complaints):
        raise AudioFault(path, UNKNOWN_CODEC)
    # A complaint alone may be about the picture, and a shortfall alone may be a picture that outlasts the sound.
    if complaints and 0 < frames < track.frames - track.lead - _SLACK_SECONDS * track.rate:
        raise Damage(path, TRUNCATED)
    if status or _DECODING_ERROR.search(complaints):
        raise Damage(path, UNREADABLE)
