"""One sentence's samples, and where its units lie in them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from tts_torch.text.records import Mark, Word, phone_symbols

if TYPE_CHECKING:
    from tts_torch.features.segments import Utterance


@dataclass(frozen=True)
class Spoken:
    """One sentence as N units."""

    utterance: "Utterance"
    samples: np.ndarray
    units: np.ndarray  # [N] rows of the inventory
    phone: np.ndarray  # [N] each unit's phone or pause, counted from the opening pause
    start: np.ndarray  # [N] in samples
    end: np.ndarray
    marks: tuple[tuple[Mark, int], ...] = ()  # each with its sample
    voice: str | None = None  # as in `Sentence`
    pitch: np.ndarray = field(default_factory=lambda: np.zeros(0))  # [N] Hz after any change, also where unvoiced

    def phone_edges(self) -> Iterator[tuple[Word, list[str], list[int]]]:
        """Each word, its P phones, and the P + 1 samples that bound them."""
        edges = self.start[np.flatnonzero(np.diff(self.phone, prepend=-1))].tolist()
        phone = 1
        for word, pronunciation, pause in zip(*self.utterance, strict=True):
            symbols = phone_symbols(pronunciation)
            yield word, symbols, edges[phone : phone + len(symbols) + 1]
            phone += len(symbols) + pause
