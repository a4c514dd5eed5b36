"""How many of a script's diphones the takes hold, and which sentences would add most."""

from collections.abc import Collection, Sequence

import numpy as np

from train.coverage.greedy import Criteria, choose
from train.coverage.units import describe_sounds
from train.recording.wording import Reading

SUGGESTED, SUGGESTED_SECONDS = 5, 120


class Meter:
    def __init__(self, readings: Sequence[Reading], code: str) -> None:
        # A lexicon or a new release can leave a stored prompt without words.
        self._numbers = np.flatnonzero([bool(reading.sentences) for reading in readings])
        self._sounds = describe_sounds((reading.sentences for reading in readings if reading.sentences), [code])
        self._diphones = self._sounds.units("simple diphones")
        self.diphones = len(np.unique(self._diphones))

    def covered(self, recorded: Collection[int]) -> int:
        return len(np.unique(self._diphones[np.isin(self._numbers[self._sounds.text], list(recorded))]))

    def most_useful(self, recorded: Collection[int]) -> list[int]:
        is_recorded = np.isin(self._numbers, list(recorded))
        candidates, had = np.flatnonzero(~is_recorded).tolist(), np.flatnonzero(is_recorded).tolist()
        chosen = choose(self._sounds, candidates, SUGGESTED_SECONDS, Criteria(), had)
        return self._numbers[chosen[:SUGGESTED]].tolist()
