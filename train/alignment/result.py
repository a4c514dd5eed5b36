"""What the aligner finds in a recording, and which transcripts it disbelieves."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from tts_torch.text.records import Word, phone_symbols

PAUSE_LABEL = ""
MISMATCH_RATIO = 2.3  # times the corpus's median
LEAST_TYPICAL = 1.0  # a tiny or very clean corpus has a median near zero
SHORT_ALLOWANCE = 10.0  # divided by the number of phones and added to the ratio: one lively word can fit very badly
RUN_MISMATCH_RATIO = 1.7  # for a short part of a transcript, which was chosen from many for fitting best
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


def mismatched(alignments: Sequence[Alignment | None]) -> list[int]:
    """Indices of the alignments whose transcript does not match the audio. `None` entries are passed over.

    The limit is relative to the corpus, so most of its transcripts must be right.
    """
    aligned = {index: alignment for index, alignment in enumerate(alignments) if alignment is not None}
    if not aligned:
        return []
    typical = max(float(np.median([alignment.mismatch for alignment in aligned.values()])), LEAST_TYPICAL)

    def limit(alignment: Alignment) -> float:
        phones = len(alignment.states) - 1 - int(alignment.pauses.sum())
        if alignment.unsaid.any():
            ratio = max(RUN_MISMATCH_RATIO, MISMATCH_RATIO - SHORT_ALLOWANCE / phones)
            return typical * ratio if phones >= LEAST_RUN_PHONES else -np.inf
        return typical * (MISMATCH_RATIO + SHORT_ALLOWANCE / phones)

    return [
        index
        for index, alignment in aligned.items()
        if alignment.mismatch > limit(alignment) or alignment.squeezed_share() > MOST_SQUEEZED
    ]
