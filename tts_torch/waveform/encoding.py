"""Writes samples to a file."""

import wave
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from tts_torch.errors import TTSError
from tts_torch.files import atomic_write


def to_pcm16(samples: np.ndarray) -> bytes:
    return (samples * 32768).round().clip(-32768, 32767).astype("<i2").tobytes()


def write_audio(path: Path, chunks: Iterable[np.ndarray], sample_rate: int) -> None:
    """Write chunks as they come. The file appears only once it is whole."""
    if path.suffix.lower() not in (".wav", ""):
        raise TTSError(f"Cannot write {path}: the format {path.suffix} is unknown. Use a name that ends in .wav.")
    with atomic_write(path) as file, wave.open(file, "wb") as writer:
        writer.setparams((1, 2, sample_rate, 0, "NONE", ""))
        for chunk in chunks:
            writer.writeframesraw(to_pcm16(chunk))
