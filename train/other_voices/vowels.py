"""What tells one speaker from another: the spectra of their vowels, and their pitch."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import torch
from scipy.fft import dct

from train.alignment.result import Alignment
from train.analysis import Frames
from train.analysis.spectrum import band_decibels
from tts_torch.text.phones import PAUSE, Phone
from tts_torch.text.records import Word, phone_symbols

BANDS = slice(4, 29)  # about 250 to 3,700 Hz, which every microphone passes
SHAPE_COEFFICIENTS = 10
WEAKEST_DB = 12.0  # under the recording's loudest vowel; a weaker one is mostly noise and echo, or misaligned

_COSINES = dct(np.eye(BANDS.stop - BANDS.start), norm="ortho")[:, 1 : SHAPE_COEFFICIENTS + 1]
RAISING = -np.gradient(_COSINES, axis=0).T @ _COSINES  # maps a shape to its change when it moves up by a band


class Heard(NamedTuple):
    """The V clear vowels of one recording."""

    shapes: np.ndarray  # [V, SHAPE_COEFFICIENTS] of the spectrum in the vowel's middle
    contexts: list[tuple[str, str, str]]  # the IPA names of the phone before, the vowel and the phone after
    pitch: float  # the median, in semitones; NaN where nothing is voiced


@dataclass(frozen=True)
class Vowels:
    """N vowels of R recordings, in order."""

    shapes: np.ndarray  # [N, SHAPE_COEFFICIENTS]
    phone: np.ndarray  # [N]
    context: np.ndarray  # [N] one number for the phone and its two neighbours
    recording: np.ndarray  # [N]
    pitch: np.ndarray  # [R]

    @classmethod
    def of(cls, recordings: Sequence[Heard]) -> "Vowels":
        contexts = [context for each in recordings for context in each.contexts]
        return cls(
            np.concatenate([each.shapes for each in recordings]),
            _numbered(vowel for _, vowel, _ in contexts),
            _numbered(contexts),
            np.repeat(np.arange(len(recordings)), [len(each.contexts) for each in recordings]),
            np.array([each.pitch for each in recordings]),
        )

    @property
    def counts(self) -> np.ndarray:
        """[R]"""
        return np.bincount(self.recording, minlength=len(self.pitch))


def _numbered(keys: Iterable[Hashable]) -> np.ndarray:
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys], np.int64)


def hear(
    words: Sequence[Word], phones: Mapping[str, Mapping[str, Phone]], alignment: Alignment, frames: Frames
) -> Heard:
    spoken = [PAUSE]
    for word, choice, pause in zip(words, alignment.choices, alignment.pauses, strict=True):
        spoken += [phones[word.language][symbol] for symbol in phone_symbols(word.pronunciations[choice])]
        spoken += [PAUSE] * int(pause)
    rows = np.flatnonzero([phone.manner == "vowel" for phone in spoken])
    start, end = alignment.states[rows, 0], alignment.states[rows, -1]
    start, end = start + (end - start) // 4, end - (end - start) // 4
    running = np.pad(np.column_stack([frames.energy, frames.mfcc]), ((1, 0), (0, 0))).cumsum(0, dtype=np.float64)
    means = (running[end] - running[start]) / (end - start)[:, None]
    is_clear = means[:, 0] > means[:, 0].max(initial=-np.inf) - WEAKEST_DB
    spectra = band_decibels(torch.from_numpy(means[is_clear, 1:]).float()).numpy()[:, BANDS]
    voiced = frames.log_f0[frames.voiced]
    return Heard(
        spectra @ _COSINES,
        [(spoken[row - 1].ipa, spoken[row].ipa, spoken[row + 1].ipa) for row in rows[is_clear]],
        float(voiced.median()) * 12 / math.log(2) if len(voiced) else math.nan,
    )
