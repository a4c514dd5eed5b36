"""What the aligner finds in a recording, and which transcripts it disbelieves."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import median

import numpy as np

from tts_torch.text.records import Word, phone_symbols

PAUSE_LABEL = ""
MISMATCH_RATIO = 2.3  # times the corpus's median
LEAST_TYPICAL = 1.0  # a tiny or very clean corpus has a median near zero
SHORT_ALLOWANCE = 10.0  # divided by the number of phones and added to the ratio: one lively word can fit very badly
RUN_MISMATCH_RATIO = 1.7  # for a short part of a transcript or recording, which was chosen from many for fitting best
LEAST_RUN_PHONES = 5  # some shorter run of words fits almost any sound
SQUEEZED_RUN = 6  # phones
SQUEEZED_FRAMES = 5.5  # each, on average; the aligner gives none fewer than 4
MOST_SQUEEZED = 0.15


@dataclass
class Alignment:
    """W words as P phones: an opening pause, then each word's phones and the pause after it, if any."""

    choices: np.ndarray  # [W] which of each word's pronunciations was spoken
    pauses: np.ndarray  # [W] a pause follows the word; always true for the last
    states: np.ndarray  # [P, 5] frames: start, quarter, mid-phone cut, three-quarter, end. Outer pauses may be empty
    scores: np.ndarray  # [P, 2] fit of each demiphone: 0 is typical of its kind, higher is better
    mismatch: float  # nats per frame by which freely chosen phones fit better than the transcript
    unsaid: np.ndarray = field(default_factory=lambda: np.zeros(2, np.int64))  # the transcript's words before and after
    unwritten: np.ndarray = field(default_factory=lambda: np.zeros((0, 2), np.int64))  # [K, 2] frames, within pauses

    @property
    def phone_count(self) -> int:
        return len(self.states) - 1 - int(self.pauses.sum())

    def unwritten_rows(self) -> np.ndarray:
        """[K] the pause that holds each stretch of sound that the transcript lacks."""
        return np.searchsorted(self.states[:, -1], self.unwritten[:, 0], side="right")

    def matches(self, typical: float) -> bool:
        """Whether the words are those of the audio, in a corpus of that `typical_mismatch`."""
        ratio = MISMATCH_RATIO + SHORT_ALLOWANCE / self.phone_count
        if self.unsaid.any() or len(self.unwritten):
            if self.phone_count < LEAST_RUN_PHONES:
                return False
            ratio = max(RUN_MISMATCH_RATIO, MISMATCH_RATIO - SHORT_ALLOWANCE / self.phone_count)
        return self.mismatch <= typical * ratio and self.squeezed_share() <= MOST_SQUEEZED

    def squeezed_share(self) -> float:
        """Of the phones, those in runs that nobody could say so fast: where words that were not said are put."""
        frames = (self.states[:, -1] - self.states[:, 0])[1:-1]
        if len(frames) < SQUEEZED_RUN:
            return 0.0
        run = np.ones(SQUEEZED_RUN)
        is_squeezed = np.convolve(frames, run, "valid") <= SQUEEZED_RUN * SQUEEZED_FRAMES
        return float((np.convolve(is_squeezed, run) > 0).mean())


def spoken_symbols(words: Sequence[Word], alignment: Alignment) -> list[str]:
    """One for each of the alignment's P rows."""
    symbols = [PAUSE_LABEL]
    for word, choice, pause in zip(words, alignment.choices, alignment.pauses, strict=True):
        symbols += phone_symbols(word.pronunciations[choice]) + [PAUSE_LABEL] * int(pause)
    return symbols


def typical_mismatch(alignments: Sequence[Alignment | None]) -> float:
    return max(median([alignment.mismatch for alignment in alignments if alignment] or [0.0]), LEAST_TYPICAL)


def mismatched(alignments: Sequence[Alignment | None]) -> list[int]:
    """Indices of the alignments whose transcript does not match the audio. `None` entries are passed over.

    The limit is relative to the corpus, so most of its transcripts must be right.
    """
    typical = typical_mismatch(alignments)
    return [index for index, alignment in enumerate(alignments) if alignment and not alignment.matches(typical)]
