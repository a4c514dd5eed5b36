"""The texts that a speaker's recordings are matched with, and where in them a passage may lie."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from train.cutting.hearing import Heard
from train.cutting.locating import SeedIndex
from train.cutting.matching import UNWRITTEN, Attempt, merged
from train.cutting.models import STATES
from train.cutting.passages import FRAME_RATE, Passage
from train.cutting.phone_text import PhoneText, shuffled_words
from tts_torch.compute.runs import true_runs
from tts_torch.text.phones import Phone

DECOY_PHONES = 8000
SHORT_TEXT_PHONES = 300  # such a text is searched whole
MOST_BEGINNINGS = 3
SLACK_PHONES = 15
MISSED_SHARE = 0.12  # by about this much, the count of heard phones may be wrong
SKIPPED_PHONES = 80  # a sentence or two that the reader left out
LEAST_PHONES = 3
CUE_SLACK_SECONDS = 3.0

Place = tuple[float, float]  # a first and an end phone, which may lie outside the text


class Sources:
    def __init__(self, phones: Sequence[Phone], texts: Sequence[PhoneText], text_numbers: Sequence[int]) -> None:
        """`text_numbers` gives each recording's text."""
        self.phones, self.silence = phones, STATES * len(phones)
        counts = 1 + np.bincount(np.concatenate([text.phones for text in texts]), minlength=len(phones))
        self.shares = counts / counts.sum()
        self.decoy = shuffled_words(texts, DECOY_PHONES)
        self._texts, self._text_numbers = texts, text_numbers
        self._index = cache(lambda number: SeedIndex(texts[number].phones))

    def text_of(self, passage: Passage) -> PhoneText:
        return self._texts[self._text_numbers[passage.recording]]

    def _seeded(self, passage: Passage, heard: np.ndarray) -> list[Place]:
        """The places that the `heard` phones [H] point to."""
        slack = SLACK_PHONES + MISSED_SHARE * len(heard)
        beginnings = self._index(self._text_numbers[passage.recording]).beginnings(heard, MOST_BEGINNINGS)
        return [(first - slack, first + len(heard) + slack) for first in beginnings]

    def _attempt_at(self, passage: Passage, places: list[Place]) -> Attempt:
        text = self.text_of(passage)
        parts = (range(text.word_at(first), text.word_at(end) + 1) for first, end in places)
        return Attempt(passage, text, merged(parts) if len(text.phones) > SHORT_TEXT_PHONES else [range(len(text))])

    def first_attempt(self, passage: Passage, heard: Heard) -> Attempt:
        places = self._seeded(passage, heard.phones)
        if len(anchors := self.text_of(passage).anchors):
            start, stop = passage.start / FRAME_RATE, (passage.start + len(passage)) / FRAME_RATE
            first, end = np.interp([start - CUE_SLACK_SECONDS, stop + CUE_SLACK_SECONDS], *anchors.T)
            places.append((first, min(end, first + 2 * SHORT_TEXT_PHONES)))
        return self._attempt_at(passage, places)

    def second_attempt(self, passage: Passage, heard: Heard, words: np.ndarray, offset: int) -> Attempt | None:
        """Looks for each unwritten stretch by itself, and where the speech around it leaves off. None if there is none.

        `words` [T] are those of the first match, with its neighbours'. The passage begins at their frame `offset`.
        """
        starts, own = self.text_of(passage).starts, words[offset : offset + len(passage)]
        places: list[Place] = []
        for first, end in true_runs(own == UNWRITTEN):
            phones = heard.phones[(heard.spans[:, 0] >= first) & (heard.spans[:, 0] < end)]
            if len(phones) >= LEAST_PHONES:
                reach = len(phones) + SKIPPED_PHONES
                before, after = (side[side >= 0] for side in (words[: offset + first], words[offset + end :]))
                places += self._seeded(passage, phones)
                places += [(starts[word], starts[word] + reach) for word in before[-1:]]
                places += [(starts[word] - reach, starts[word]) for word in after[:1]]
        found = [(starts[word] - SLACK_PHONES, starts[word] + SLACK_PHONES) for word in np.unique(own[own >= 0])]
        return self._attempt_at(passage, places + found) if places else None
