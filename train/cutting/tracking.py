"""Follows the reader through the text, with models that improve as they go."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from train.cutting.hearing import Heard, hear_phones
from train.cutting.matching import Attempt, Match, match_passages
from train.cutting.models import WORST_FRAME, Model, learned_model
from train.cutting.passages import Passage
from train.cutting.sources import Sources

MIXTURES = 4
CALIBRATION_PASSAGES = 24
LEAST_CONTRAST = 0.3  # nats a frame


class Contrast(NamedTuple):
    """How well, in nats a frame, right words fit under a model, and the best of some wrong ones."""

    right: float
    wrong: float

    @property
    def halfway(self) -> float:
        return (self.right + self.wrong) / 2


class Tracker:
    def __init__(self, sources: Sources, model: Model, sure: Sequence[Passage]) -> None:
        """`sure` are passages that are known to be in the text, the surest first."""
        self.sources, self._sure = sources, sure[:CALIBRATION_PASSAGES]
        self._use(model)

    def _use(self, model: Model) -> None:
        def fits(attempts: list[Attempt]) -> list[float]:
            matches = (match for _, match in match_passages(attempts, model, self.sources.silence, WORST_FRAME))
            return [match.fits[match.words >= 0].mean() for match in matches if (match.words >= 0).any()] or [
                WORST_FRAME
            ]

        self.model, decoy = model, self.sources.decoy
        right = float(np.median(fits(list(map(self.sources.first_attempt, self._sure, self._hear(self._sure))))))
        parts = (
            range(decoy.word_at(250 * number), decoy.word_at(250 * number + 400)) for number in range(len(self._sure))
        )
        wrong = float(
            np.median(fits([Attempt(each, decoy, [part]) for each, part in zip(self._sure, parts, strict=True)]))
        )
        self.contrast = Contrast(right, min(wrong, right - LEAST_CONTRAST))

    def _hear(self, passages: Sequence[Passage]) -> list[Heard]:
        return hear_phones(passages, self.model, self.sources.shares)

    def _match(
        self, attempts: list[Attempt], progress: Callable[[int], object] = lambda done: None
    ) -> dict[Passage, Match]:
        matches = {}
        for index, match in match_passages(attempts, self.model, self.sources.silence, self.contrast.halfway):
            matches[attempts[index].passage] = match
            progress(1)
        return matches

    def learn(self, passages: Sequence[Passage]) -> None:
        matches = self._match(list(map(self.sources.first_attempt, passages, self._hear(passages))))
        if any((match.words >= 0).any() for match in matches.values()):
            self._use(
                learned_model(self.sources.phones, ((each, match.labels) for each, match in matches.items()), MIXTURES)
            )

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
