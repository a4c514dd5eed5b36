"""Sound and pictures as data URLs, so that the page needs no other file."""

import io
from base64 import b64encode

import numpy as np
from PIL import Image

from tts_torch.waveform.encoding import encode_file
from tts_torch.waveform.resampling import resample

HIGHEST_RATE = 24_000
SPECTROGRAM_RATE = 16_000
WINDOW, HOP, BINS = 96, 40, 128  # 6 ms windows show formants rather than harmonics
RANGE_DB = 60


def _url(media_type: str, content: bytes) -> str:
    return f"data:{media_type};base64,{b64encode(content).decode()}"


def audio_url(samples: np.ndarray, sample_rate: int) -> str:
    return _url("audio/flac", encode_file([samples], sample_rate, "flac", min(sample_rate, HIGHEST_RATE)))


def spectrogram_url(samples: np.ndarray, sample_rate: int) -> str:
    """0 to 8 kHz from the bottom up; louder is darker."""
    wave = np.concatenate(list(resample([samples], sample_rate, SPECTROGRAM_RATE)))
    emphasised = np.pad(np.diff(wave, prepend=0), WINDOW // 2)
    windows = np.lib.stride_tricks.sliding_window_view(emphasised, WINDOW)[::HOP] * np.hanning(WINDOW)
    decibels = 20 * np.log10(np.abs(np.fft.rfft(windows, 2 * BINS)) + 1e-9)
    shade = ((decibels.max() - decibels) / RANGE_DB).clip(max=1)
    picture = io.BytesIO()
    Image.fromarray((255 * shade.T[::-1]).astype(np.uint8)).save(picture, "JPEG", quality=60)
    return _url("image/jpeg", picture.getvalue())
