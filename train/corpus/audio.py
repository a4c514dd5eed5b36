"""Reading a recording as clean mono samples, or saying what is wrong with it."""

import io
import re
from collections import Counter
from collections.abc import Iterable
from functools import cache
from math import gcd
from pathlib import Path

import numpy as np
import soundfile
from G722 import G722
from scipy import signal

from train.corpus.records import Recording
from tts_torch.errors import TTSError
from tts_torch.io.pcm import FULL_SCALE

# Lossless first: of two copies of a recording at one sample rate, the earlier format is used.
AUDIO_SUFFIXES = (".wav", ".flac", ".aiff", ".aif", ".g722", ".ogg", ".oga", ".opus", ".mp3")

_G722_SAMPLE_RATE = 16_000
_G722_BIT_RATE = 64_000
_RUMBLE_HZ = 50
_TOP_OF_BAND = 0.93  # of the Nyquist frequency; what lies above is aliasing, or the noise of a codec such as G.722
_SHORTEST_SECONDS = 0.05
_SILENT_PEAK = 10 ** (-60 / 20)
_MOST_CLIPPED_SHARE = 0.01
_UNKNOWN_LENGTH = 0x7FFF0000  # programs that write to a pipe declare this many bytes or more
_DECLARED_AND_REAL_BYTES = re.compile(r"(?:data|SSND) : (\d+) \(should be (\d+)\)")


class AudioFault(TTSError):
    """A recording that cannot be used. `reason` is the message without the path."""

    def __init__(self, path: Path, reason: str) -> None:
        super().__init__(path, reason)
        self.path = path
        self.reason = reason

    def __str__(self) -> str:
        return f"{self.path}: {self.reason}"


def load_audio(path: Path, sample_rate: int) -> np.ndarray:
    """Mono float32 samples at `sample_rate`, without DC, rumble or aliasing. Timing and level are the file's."""
    return clean_audio(path, *_decode(path), sample_rate)


def clean_audio(path: Path, channels: np.ndarray, file_rate: int, sample_rate: int) -> np.ndarray:
    """As `load_audio`, for (frames, channels) that were read from `path`."""
    if len(channels) < _SHORTEST_SECONDS * file_rate:
        raise AudioFault(path, "the audio is empty; record it again")
    if not np.isfinite(channels).all():
        raise AudioFault(path, "the audio is damaged: some samples are not numbers; export it again")
    mono = _mix_down(channels)
    samples = _band_pass(_resample(mono - mono.mean(), file_rate, sample_rate), sample_rate)
    if np.abs(samples).max() < _SILENT_PEAK:
        raise AudioFault(path, "the audio is silent; check the microphone and record it again")
    clipped = max(_clipped_share(channel) for channel in channels.T)
    if clipped > _MOST_CLIPPED_SHARE:
        raise AudioFault(path, f"the audio is badly clipped ({clipped:.0%} of samples); record it at a lower level")
    return samples


def corpus_sample_rate(recordings: Iterable[Recording]) -> int:
    """The sample rate that the most seconds of the recordings have."""
    milliseconds: Counter[int] = Counter()
    for recording in recordings:
        rate, frames = probe_audio(recording.path)
        if frames:
            milliseconds[rate] += round(1000 * recording_seconds(recording))
    if not milliseconds:
        raise TTSError("None of the recordings can be read as audio. Export them as WAV, FLAC, Ogg or MP3.")
    return max(milliseconds, key=lambda rate: (milliseconds[rate], rate))


def probe_audio(path: Path) -> tuple[int, int]:
    """Sample rate and number of frames from the header alone; zeros for an unreadable file."""
    try:
        if path.suffix.lower() == ".g722":
            return _G722_SAMPLE_RATE, path.stat().st_size * 8 * _G722_SAMPLE_RATE // _G722_BIT_RATE
        with _open(path) as file:
            return (file.samplerate, file.frames) if file.frames < _UNKNOWN_LENGTH else (0, 0)
    except (OSError, soundfile.SoundFileError):
        return 0, 0


def file_seconds(path: Path) -> float:
    """From the header alone; 0 for an unreadable file."""
    sample_rate, frames = probe_audio(path)
    return frames / sample_rate if frames else 0.0


def recording_seconds(recording: Recording) -> float:
    """An excerpt's own length, or else the file's."""
    return recording.excerpt.end - recording.excerpt.start if recording.excerpt else file_seconds(recording.path)


def _open(path: Path) -> soundfile.SoundFile:
    """Given a name, libsndfile takes macOS's `._` twin of an MP3 for its header, and it cannot take every name."""
    has_twin = path.suffix.lower() == ".mp3" and path.with_name(f"._{path.name}").exists()
    return soundfile.SoundFile(io.BytesIO(path.read_bytes()) if has_twin or not str(path).isprintable() else path)


def _decode(path: Path) -> tuple[np.ndarray, int]:
    """Samples as (frames, channels), and their rate."""
    try:
        if path.stat().st_size == 0:
            raise AudioFault(path, "the audio file is empty; record it again")
        if path.suffix.lower() == ".g722":
            decoded = G722(_G722_SAMPLE_RATE, _G722_BIT_RATE).decode(path.read_bytes())
            return np.asarray(decoded, dtype=np.float32)[:, None] / FULL_SCALE, _G722_SAMPLE_RATE
        with _open(path) as file:
            if not _is_cut_short(file, path):
                channels = file.read(dtype="float32", always_2d=True)
                if len(channels) == file.frames or _length_is_estimated(file, path):
                    return channels, file.samplerate
        raise AudioFault(path, "the audio file is truncated; copy or export it again")
    except FileNotFoundError:
        raise AudioFault(path, "the audio file is missing; restore it or remove its transcript") from None
    except OSError as error:
        raise AudioFault(path, f"the audio file cannot be read ({error.strerror}); check its permissions") from None
    except soundfile.SoundFileError:
        reason = "the audio file is truncated, damaged or unreadable; export it again as WAV, FLAC, Ogg or MP3"
        raise AudioFault(path, reason) from None


def _is_cut_short(file: soundfile.SoundFile, path: Path) -> bool:
    """libsndfile reads what is left of a cut WAV, AIFF or Ogg file without complaint."""
    if file.frames >= _UNKNOWN_LENGTH:
        return True
    if file.format == "OGG":
        return not _ends_with_whole_ogg_page(path.read_bytes())
    sizes = _DECLARED_AND_REAL_BYTES.search(file.extra_info)
    return sizes is not None and int(sizes[2]) + 1 < int(sizes[1]) < _UNKNOWN_LENGTH


def _length_is_estimated(file: soundfile.SoundFile, path: Path) -> bool:
    """An MP3 states its length only in an optional header."""
    return file.format == "MP3" and not re.search(b"Xing|Info", path.read_bytes())


def _ends_with_whole_ogg_page(data: bytes) -> bool:
    """Whether the last page is complete and marked as the end of the stream (RFC 3533, section 6)."""
    page = data[data.rfind(b"OggS\0") :]
    if len(page) < 27:
        return False
    body_start = 27 + page[26]
    return bool(page[5] & 4) and len(page) >= body_start + sum(page[27:body_start])


def _mix_down(channels: np.ndarray) -> np.ndarray:
    """The mean of the channels, or the loudest where the others are dead or cancel it."""
    if channels.shape[1] == 1:
        return channels[:, 0]
    mean = channels.mean(axis=1)
    loudest = max(channels.T, key=np.std)
    return mean if mean.std() > 0.6 * loudest.std() else loudest


def _clipped_share(samples: np.ndarray) -> float:
    """The share of samples on a flat top, wherever later gain has put it."""
    top, bottom = samples.max(), samples.min()
    if top - bottom < 10 * _SILENT_PEAK:
        return 0.0
    margin = (top - bottom) * 0.001
    at_limit = (samples >= top - margin) | (samples <= bottom + margin)
    # A steady wave touches its peak too, but does not stay there.
    stays = at_limit[1:] & at_limit[:-1] & (np.abs(np.diff(samples)) <= margin * 0.05)
    return np.count_nonzero(stays) / len(samples)


def _resample(samples: np.ndarray, from_rate: int, to_rate: int) -> np.ndarray:
    if from_rate == to_rate:
        return samples
    common = gcd(from_rate, to_rate)
    up, down = to_rate // common, from_rate // common
    return signal.resample_poly(samples, up, down, window=_anti_alias_filter(max(up, down)))


@cache
def _anti_alias_filter(factor: int) -> np.ndarray:
    """Longer than SciPy's default, which folds the top of fricatives back into the band."""
    return signal.firwin(64 * factor + 1, 0.95 / factor, window=("kaiser", 8.0)).astype(np.float32)


def _band_pass(samples: np.ndarray, sample_rate: int) -> np.ndarray:
    """Filter forwards and backwards, which keeps the shape and timing of each pitch period."""
    padding = sample_rate // 10  # the filter settles within this, which spares sosfiltfilt's slow set-up
    padded = np.pad(samples, padding, mode="reflect", reflect_type="odd")
    sections = _band_filter(sample_rate)
    filtered = signal.sosfilt(sections, signal.sosfilt(sections, padded)[::-1])[::-1]
    return filtered[padding:-padding].astype(np.float32)


@cache
def _band_filter(sample_rate: int) -> np.ndarray:
    return signal.butter(4, (_RUMBLE_HZ, _TOP_OF_BAND * sample_rate / 2), "bandpass", fs=sample_rate, output="sos")
