"""Follows the reader through the text, with models that improve as they go."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from train.cutting.hearing import Heard, hear_phones
from train.cutting.matching import UNWRITTEN, Attempt, Match, match_passages
from train.cutting.models import STATES, UNLABELLED, WORST_FRAME, Model, learned_model
from train.cutting.passages import FRAME_RATE, Passage
from train.cutting.sources import Sources
from train.support.equal_runs import runs

MIXTURES = 4
CALIBRATION_PASSAGES = 24
UNWRITTEN_SHARE = 0.6
CLEAR_GAIN = 0.6  # of right words over the halfway mark, as a share of their own misfit
LEAST_CONTRAST = 0.3  # nats a frame
TEACHING_EVIDENCE = 16  # phones; some few words fit almost any sound, and the models would learn to hear them there
LEAST_EVIDENCE_RATE = 3  # phones a second are enough in a short clip
DECOY_PART_PHONES = 400  # about as many as a passage is matched with


class Contrast(NamedTuple):
    """How well, in nats a frame, right words fit under a model, and the best of some wrong ones."""

    right: float
    wrong: float

    @property
    def halfway(self) -> float:
        return (self.right + self.wrong) / 2

    @property
    def unwritten(self) -> float:
        """Nearer to the wrong words, since what is matched has yet to be judged."""
        return self.right + UNWRITTEN_SHARE * (self.wrong - self.right)

    def evidence(self, match: Match, start: int, end: int) -> float:
        """The number of phones in those frames if they fit as right ones do, and nothing if they fit halfway.

        It is not their time that counts, because music can match a few words that are drawn out.
        """
        is_spoken = match.words[start:end] >= 0
        if not is_spoken.any():
            return 0.0
        phones, fit = len(runs(match.labels[start:end][is_spoken])) / STATES, match.fits[start:end][is_spoken].mean()
        # They count for less where the models hardly tell right from wrong, as in poor recordings.
        return phones * float(fit - self.halfway) / max(self.right - self.halfway, -CLEAR_GAIN * self.right)


class Tracker:
    def __init__(self, sources: Sources, model: Model, sure: Sequence[Passage]) -> None:
        """`sure` are passages that are known to be in the text."""
        self.sources, self._sure = sources, sure[:: len(sure) // CALIBRATION_PASSAGES + 1]
        self._use(model)

    def _use(self, model: Model) -> None:
        self.model, decoy = model, self.sources.decoy
        firsts = np.linspace(0, len(decoy.phones) - DECOY_PART_PHONES, len(self._sure))
        parts = (range(decoy.word_at(first), decoy.word_at(first + DECOY_PART_PHONES)) for first in firsts)
        right = self._usual_fit(self._first_attempts(self._sure))
        wrong = self._usual_fit([Attempt(each, decoy, [part]) for each, part in zip(self._sure, parts, strict=True)])
        self.contrast = Contrast(right, min(wrong, right - LEAST_CONTRAST))

    def _usual_fit(self, attempts: list[Attempt]) -> float:
        """Where nothing may pass for unwritten."""
        matches = (match for _, match in match_passages(attempts, self.model, self.sources.silence, WORST_FRAME))
        fits = [match.fits[match.words >= 0].mean() for match in matches if (match.words >= 0).any()]
        return float(np.median(fits or [WORST_FRAME]))

    def _first_attempts(self, passages: Sequence[Passage]) -> list[Attempt]:
        return list(map(self.sources.first_attempt, passages, self._hear(passages)))

    def _hear(self, passages: Sequence[Passage]) -> list[Heard]:
        return hear_phones(passages, self.model, self.sources.shares)

    def _match(
        self, attempts: list[Attempt], progress: Callable[[int], object] = lambda done: None
    ) -> dict[Passage, Match]:
        matches = {}
        for index, match in match_passages(attempts, self.model, self.sources.silence, self.contrast.unwritten):
            matches[attempts[index].passage] = match
            progress(1)
        return matches

    def _sure_labels(self, passage: Passage, match: Match) -> np.ndarray:
        labels = match.labels.copy()
        needed = min(TEACHING_EVIDENCE, LEAST_EVIDENCE_RATE * passage.sounding_frames / FRAME_RATE)
        for start, end in runs(match.words == UNWRITTEN):
            if self.contrast.evidence(match, start, end) < needed:
                labels[start:end] = UNLABELLED
        return labels

    def learn(self, passages: Sequence[Passage]) -> None:
        matches = self._match(self._first_attempts(passages))
        examples = {passage: self._sure_labels(passage, match) for passage, match in matches.items()}
        if any((labels != UNLABELLED).any() for labels in examples.values()):
            self._use(learned_model(self.sources.phones, examples, MIXTURES))

    def track(self, passages: Sequence[Passage], progress: Callable[[int], object]) -> list[Match]:
        """`passages` are in order."""
        heard = self._hear(passages)
        matches, again = self._match(list(map(self.sources.first_attempt, passages, heard)), progress), []
        for index, passage in enumerate(passages):
            around = [each for each in passages[max(index - 1, 0) : index + 2] if each.recording == passage.recording]
            words = np.concatenate([matches[each].words for each in around])
            again.append(self.sources.second_attempt(passage, heard[index], words, passage.start - around[0].start))
        matches |= self._match([attempt for attempt in again if attempt])
        return [matches[passage] for passage in passages]
