"""What was said between one pause and the next, and whether it is just what the text says."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import torch

from train.cutting.matching import PAUSE, UNWRITTEN, Match
from train.cutting.passages import FRAME_RATE, QUIET_LEVEL, Passage, total_decibels
from train.cutting.phone_text import SPACE, PhoneText
from train.cutting.tracking import Contrast
from train.support.equal_runs import runs

# Frames of silence that end a phrase, by what follows its last word in the text.
LEAST_PAUSE = np.array([np.iinfo(int).max, 16, 10, 3])
LOUD_LEVEL = 0.65  # above a breath
LOUD_FRAMES = 5
LONGEST_STATE = FRAME_RATE * 7 // 10
MISFIT_FITS = 2.5  # a frame counts against its word where it fits this many times worse than is usual
MISFIT_BLOCK = 2 * FRAME_RATE


class Phrase(NamedTuple):
    start: int  # frames of the recording
    end: int
    words: range
    continues: bool  # the text of the phrase before, with nothing louder than a breath between


class Reading:
    """One recording's T frames, as they were matched with its text."""

    def __init__(
        self, passages: Sequence[Passage], matches: Sequence[Match], text: PhoneText, contrast: Contrast
    ) -> None:
        self.text, self._contrast = text, contrast
        self._words, self._labels, self._fits = map(np.concatenate, zip(*matches, strict=True))
        self._level = np.concatenate([passage.level for passage in passages])
        self.decibels = torch.cat([total_decibels(passage.bands) for passage in passages]).numpy()
        self.is_silent = (self._words == PAUSE) | ((self._words == UNWRITTEN) & (self._level < QUIET_LEVEL))
        self.is_loud = self._level > LOUD_LEVEL

    @cached_property
    def phrases(self) -> list[Phrase]:
        spans = runs(self._words)
        spans = spans[self._words[spans[:, 0]] >= 0]
        words, loud = self._words[spans[:, 0]], np.concatenate([[0], self.is_loud.cumsum()])
        ends, starts = spans[:-1, 1], spans[1:, 0]
        continues = (np.diff(words) == 1) & (loud[starts] - loud[ends] < LOUD_FRAMES)
        breaks = np.flatnonzero(~continues | (starts - ends >= LEAST_PAUSE[self.text.joints[words[:-1]]])) + 1
        return [
            Phrase(
                int(spans[first, 0]),
                int(spans[end - 1, 1]),
                range(words[first], words[end - 1] + 1),
                bool(first and continues[first - 1]),
            )
            for first, end in pairwise([0, *breaks, len(words)])
            if end > first
        ]

    def margins(self, start: int, end: int, most: int) -> tuple[int, int]:
        """The frames of silence before and after, up to `most`. There is no sound beyond the recording."""
        sides = self.is_silent[max(start - most, 0) : start][::-1], self.is_silent[end : end + most]
        before, after = (most if side.all() else int(side.argmin()) for side in sides)
        return before, after

    def is_set_apart(self, phrase: Phrase) -> bool:
        """Only a real pause shows that no word is missing or cut through at an end."""
        needed = LEAST_PAUSE[self.text.joints[[phrase.words[0] - 1, phrase.words[-1]]]]
        return bool((self.margins(phrase.start, phrase.end, LEAST_PAUSE[SPACE]) >= needed).all())

    def misfit(self, start: int, end: int) -> float:
        """In nats, of the run of frames that fits worst: a wrong word shows in it, however long its phrase."""
        running = np.cumsum(np.append(0, MISFIT_FITS * self._contrast.right - self._fits[start:end]))
        return float((running - np.minimum.accumulate(running)).max())

    def block_misfits(self) -> Iterator[float]:
        """Of all that was matched, in blocks of one length."""
        spoken = np.flatnonzero(self._words >= 0)
        for first, end in pairwise([*range(0, len(spoken), MISFIT_BLOCK), len(spoken)]):
            if end - first > MISFIT_BLOCK // 2 or not first:
                yield self.misfit(spoken[first], spoken[end - 1])

    def is_drawn_out(self, phrase: Phrase) -> bool:
        """A held note fits some vowel very well."""
        spans = phrase.start + runs(self._labels[phrase.start : phrase.end])
        return bool((np.diff(spans[self._words[spans[:, 0]] >= 0]) > LONGEST_STATE).any())

    def evidence(self, start: int, end: int) -> float:
        return self._contrast.evidence(Match(self._words, self._labels, self._fits), start, end)
