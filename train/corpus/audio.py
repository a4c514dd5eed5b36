"""Reading a recording as clean mono samples, or saying what is wrong with it."""

from collections import Counter
from collections.abc import Iterable
from functools import cache, lru_cache
from math import gcd
from pathlib import Path

import numpy as np
import scipy  # which imports its slow `signal` only for a corpus that needs it

from train.corpus.channels import mix_down
from train.corpus.faults import summarise
from train.corpus.formats.opening import BUILT_IN_SUFFIXES, FFMPEG_SUFFIXES, open_sound
from train.corpus.formats.sound import EMPTY, SILENT, AudioFault, file_errors_as_faults
from train.corpus.records import Fault, Recording
from tts_torch.errors import TTSError

AUDIO_SUFFIXES = (*BUILT_IN_SUFFIXES, *FFMPEG_SUFFIXES)

_RUMBLE_HZ = 50
_TOP_OF_BAND = 0.93  # of the Nyquist frequency; what lies above is aliasing, or the noise of a codec such as G.722
_FILTER_ORDER = 4
_SIZE_STEPS = 16  # a transform's size is a power of two times at most this, so it is fast and recurs
_SHORTEST_SECONDS = 0.05
_SILENT_PEAK = 10 ** (-60 / 20)
_MOST_CLIPPED_SHARE = 0.01


def load_audio(path: Path, sample_rate: int) -> np.ndarray:
    """Mono float32 samples at `sample_rate`, without DC, rumble or aliasing. Timing and level are the file's."""
    sound = open_sound(path)
    with file_errors_as_faults(path):
        channels = np.concatenate(list(sound.pieces()) or [np.zeros((0, 1), np.float32)])
    return clean_audio(path, channels, sound.rate, sample_rate)


def clean_audio(path: Path, channels: np.ndarray, file_rate: int, sample_rate: int) -> np.ndarray:
    """As `load_audio`, for (frames, channels) that were read from `path`."""
    if len(channels) < _SHORTEST_SECONDS * file_rate:
        raise AudioFault(path, EMPTY)
    if not np.isfinite(channels).all():
        raise AudioFault(path, "the audio is damaged: some samples are not numbers; export it again")
    mono = mix_down(channels)
    samples = _band_pass(_resample(mono - mono.mean(), file_rate, sample_rate), sample_rate)
    if np.abs(samples).max() < _SILENT_PEAK:
        raise AudioFault(path, SILENT)
    clipped = max(_clipped_share(channel) for channel in channels.T)
    if clipped > _MOST_CLIPPED_SHARE:
        raise AudioFault(path, f"the audio is badly clipped ({clipped:.0%} of samples); record it at a lower level")
    return samples


def corpus_sample_rate(recordings: Iterable[Recording]) -> int:
    """The sample rate that the most seconds of the recordings have."""
    milliseconds: Counter[int] = Counter()
    faults = {}
    for recording in recordings:
        try:
            sound = open_sound(recording.path)
            if not sound.frames:
                raise AudioFault(recording.path, EMPTY)
            milliseconds[sound.rate] += round(1000 * recording_seconds(recording))
        except AudioFault as fault:
            faults[recording.id] = fault.reason
    if not milliseconds:
        raise none_usable(faults)
    return max(milliseconds, key=lambda rate: (milliseconds[rate], rate))


def none_usable(reasons: dict[str, str]) -> TTSError:
    """The error of a corpus in which every recording has a fault. `reasons` are by id."""
    causes = summarise(Fault(name, reason) for name, reason in reasons.items())
    return TTSError(f"None of the recordings can be used.\n{causes}".rstrip())


def probe_audio(path: Path) -> tuple[int, int]:
    """Sample rate and number of frames, from the header if it has them; zeros for an unreadable file."""
    try:
        sound = open_sound(path)
    except AudioFault:
        return 0, 0
    return sound.rate, sound.frames


def file_seconds(path: Path) -> float:
    """As `probe_audio` has it; 0 for an unreadable file."""
    sample_rate, frames = probe_audio(path)
    return frames / sample_rate if frames else 0.0


def recording_seconds(recording: Recording) -> float:
    """An excerpt's own length, or else the file's."""
    return recording.excerpt.end - recording.excerpt.start if recording.excerpt else file_seconds(recording.path)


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
    return scipy.signal.resample_poly(samples, up, down, window=_anti_alias_filter(max(up, down)))


@cache
def _anti_alias_filter(factor: int) -> np.ndarray:
    """Longer than SciPy's default, which folds the top of fricatives back into the band."""
    return scipy.signal.firwin(64 * factor + 1, 0.95 / factor, window=("kaiser", 8.0)).astype(np.float32)


def _band_pass(samples: np.ndarray, sample_rate: int) -> np.ndarray:
    """With no phase shift, which keeps the shape and timing of each pitch period."""
    padding = sample_rate // 10  # the filter settles within this
    padded = np.pad(samples, padding, mode="reflect", reflect_type="odd")
    step = 1 << (len(padded) // _SIZE_STEPS).bit_length()
    size = -(-len(padded) // step) * step
    filtered = scipy.fft.irfft(scipy.fft.rfft(padded, size) * _band_gains(size, sample_rate))
    return filtered[padding : padding + len(samples)].astype(np.float32, copy=False)


@lru_cache(32)
def _band_gains(size: int, sample_rate: int) -> np.ndarray:
    """[size // 2 + 1] of a digital Butterworth band-pass that runs forwards and then backwards."""
    low, high = np.tan(np.pi * np.array([_RUMBLE_HZ / sample_rate, _TOP_OF_BAND / 2]))
    warped = np.tan(np.pi * np.arange(size // 2 + 1) / size).clip(1e-9, 1e9)
    outside = (warped - low * high / warped) / (high - low)
    return (1 / (1 + outside ** (2 * _FILTER_ORDER))).astype(np.float32)
