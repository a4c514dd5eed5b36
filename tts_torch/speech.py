"""Synthesised speech, with the times of its words and phones."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from tts_torch.waveform.encoding import write_audio

if TYPE_CHECKING:
    from tts_torch.segments import Utterance


class Timing(NamedTuple):
    text: str
    start: float  # seconds from the start of this Speech; times the sample rate, a whole sample
    end: float
    span: tuple[int, int]  # the word's characters in the source text


@dataclass(frozen=True)
class Spoken:
    """One sentence as N units."""

    utterance: "Utterance"
    samples: np.ndarray
    units: np.ndarray  # [N] rows of the inventory
    phone: np.ndarray  # [N] each unit's phone or pause, counted from the opening pause
    start: np.ndarray  # [N] in samples
    end: np.ndarray


class Speech:
    """`samples` are mono float32 between -1 and 1."""

    def __init__(self, sentences: Sequence[Spoken], sample_rate: int) -> None:
        self._sentences = sentences
        self.sample_rate = sample_rate
        parts = [sentence.samples for sentence in sentences]
        self.samples: np.ndarray = parts[0] if len(parts) == 1 else np.concatenate(parts)

    @property
    def duration(self) -> float:
        return len(self.samples) / self.sample_rate

    def _phones_by_word(self) -> Iterator[tuple[str, list[Timing]]]:
        origin = 0
        for sentence in self._sentences:
            first_unit = np.flatnonzero(np.diff(sentence.phone, prepend=-1))
            edges = ((origin + sentence.start[first_unit]) / self.sample_rate).tolist()
            phone = 1
            for word, pronunciation, pause in zip(*sentence.utterance, strict=True):
                symbols = [symbol for syllable in pronunciation for symbol in syllable.phones]
                numbered = enumerate(symbols, phone)
                yield word.text, [Timing(symbol, edges[at], edges[at + 1], word.span) for at, symbol in numbered]
                phone += len(symbols) + pause
            origin += len(sentence.samples)

    @cached_property
    def words(self) -> list[Timing]:
        return [Timing(text, own[0].start, own[-1].end, own[0].span) for text, own in self._phones_by_word()]

    @cached_property
    def phones(self) -> list[Timing]:
        return [phone for _, own in self._phones_by_word() for phone in own]

    def save(self, path: str | os.PathLike[str]) -> None:
        write_audio(Path(path), [self.samples], self.sample_rate)
