"""A voice's phones, numbered, across all of its languages."""

from collections.abc import Iterable

import numpy as np

from tts_torch.text.phones import MANNERS, PAUSE, Phone

PAUSE_ID = 0

# A vowel replaced by a consonant, or speech by a pause, is worse than any other substitution.
_SONORITY = dict(zip(MANNERS, (-9.0, 4.0, 3.0, 2.5, 2.0, 1.0, 0.5, 0.0), strict=True))
_PLACE_WEIGHT = 2.0


def _coordinates(phone: Phone) -> list[float]:
    return [_SONORITY[phone.manner] / 2, *phone._replace(place=phone.place * _PLACE_WEIGHT).features()]


class PhoneSet:
    def __init__(self, phones: Iterable[Phone]) -> None:
        by_ipa = {PAUSE.ipa: PAUSE}
        for phone in phones:
            by_ipa.setdefault(phone.ipa, phone)
        self.phones = list(by_ipa.values())
        self._ids = {ipa: index for index, ipa in enumerate(by_ipa)}
        self._coordinates = np.array([_coordinates(phone) for phone in self.phones], np.float32)
        self.features = np.array([phone.features() for phone in self.phones], np.float32)
        self.manners = np.array([MANNERS.index(phone.manner) for phone in self.phones])
        self.distances = np.linalg.norm(self._coordinates[:, None] - self._coordinates, axis=-1)

    def __len__(self) -> int:
        return len(self.phones)

    def nearest(self, phone: Phone) -> int:
        """The number of this phone, or of the most similar one where the voice lacks it."""
        if phone.ipa in self._ids:
            return self._ids[phone.ipa]
        return 1 + int(np.linalg.norm(self._coordinates[1:] - _coordinates(phone), axis=-1).argmin())
