"""How recordings differ from one speaker, as a channel for each and what no channel explains."""

import numpy as np

from train.other_voices.vowels import RAISING, Vowels

ROUNDS = 3
PRIOR_VOWELS = 2.0  # of a flat channel: one short word says little about its microphone
LEAST_KNOWN_CONTEXTS = 4
SEMITONES_PER_UNIT = 3.0  # so much pitch counts in a profile as one deviation of the spectrum
MOST_VOWEL_DISTANCE = 1.0  # one odd vowel, which may be a wrong pronunciation, does not make another speaker


def sums_by(values: np.ndarray, index: np.ndarray, size: int) -> np.ndarray:
    """[N, D] -> [size, D]"""
    return np.column_stack([np.bincount(index, column, size) for column in values.T])


def means_by(values: np.ndarray, index: np.ndarray, size: int, prior: float = 1e-9) -> np.ndarray:
    """[N, D] -> [size, D], drawn towards zero as by `prior` more rows."""
    return sums_by(values, index, size) / (np.bincount(index, minlength=size) + prior)[:, None]


class Deviations:
    """From the speaker of the recordings `own` [R], in units of the spread of that speaker's vowels.

    A microphone or a room adds the same to every vowel's spectrum. Another mouth moves each vowel in its own way.
    """

    def __init__(self, vowels: Vowels, own: np.ndarray) -> None:
        self.vowels, self.phones = vowels, int(vowels.phone.max()) + 1
        recording, recordings, is_own = vowels.recording, len(own), own[vowels.recording]
        shapes = vowels.shapes - vowels.shapes[is_own].mean(0)
        channels = np.zeros((recordings, shapes.shape[1]))
        for _ in range(ROUNDS):
            usual = means_by((shapes - channels[recording])[is_own], vowels.phone[is_own], self.phones)
            differences = shapes - usual[vowels.phone]
            channels = means_by(differences, recording, recordings, PRIOR_VOWELS)
        _, first = np.unique(vowels.context[is_own], return_index=True)
        self._known_contexts = np.bincount(vowels.phone[is_own][first], minlength=self.phones)
        unexplained = (differences - channels[recording])[is_own]
        spread = unexplained.T @ unexplained / max(len(unexplained) - np.count_nonzero(self._known_contexts), 1)
        whitening = np.linalg.inv(np.linalg.cholesky(spread + 1e-3 * np.eye(len(spread)))).T
        # A vowel that the speaker seldom says tells nothing.
        is_known = self._known_contexts[vowels.phone, None] >= LEAST_KNOWN_CONTEXTS
        differences = np.where(is_known, differences, channels[recording])
        self.residuals = self._without_channel(differences) @ whitening  # [N, D]
        self._raising = self._without_channel(usual[vowels.phone] @ RAISING) @ whitening
        voiced = vowels.pitch[own & ~np.isnan(vowels.pitch)]
        self.pitch = np.nan_to_num(vowels.pitch - np.median(voiced)) if len(voiced) else np.zeros(len(own))  # [R]
        self.profiles = np.column_stack([channels @ whitening, self.pitch / SEMITONES_PER_UNIT])  # [R, D + 1]

    def _without_channel(self, values: np.ndarray) -> np.ndarray:
        recording = self.vowels.recording
        return values - means_by(values, recording, len(self.vowels.pitch))[recording]

    def _by_recording(self, values: np.ndarray) -> np.ndarray:
        return np.bincount(self.vowels.recording, values, len(self.vowels.pitch))

    def formant_shifts(self) -> np.ndarray:
        """[R] standard errors by which each recording's formants are higher, as they are in a shorter throat."""
        agreement = self._by_recording((self.residuals * self._raising).sum(1))
        return agreement / np.sqrt(self._by_recording((self._raising**2).sum(1)) + 1e-9)

    def misfits(self) -> np.ndarray:
        """[R] the mean square of each recording's residuals, which is 1 for the speaker."""
        return self._by_recording((self.residuals**2).mean(1)) / np.maximum(self.vowels.counts - 1, 1)

    def distance(self, rows: np.ndarray) -> tuple[float, int]:
        """The mean square by which the vowels at `rows` are displaced, and in how many contexts they were heard.

        Only what a vowel's different contexts agree on counts, so neither noise nor a repeated word adds to it.
        """
        _, first, context = np.unique(self.vowels.context[rows], return_index=True, return_inverse=True)
        residuals, phone = means_by(self.residuals[rows], context, len(first)), self.vowels.phone[rows[first]]
        counts = np.bincount(phone, minlength=self.phones)
        products = sums_by(residuals, phone, self.phones) ** 2 - sums_by(residuals**2, phone, self.phones)
        by_vowel = products.mean(1) / np.maximum(counts * (counts - 1), 1)
        by_vowel -= 1 / np.maximum(self._known_contexts, 1)  # the error of the speaker's own mean
        weights = np.maximum(counts - 1, 0) * (self._known_contexts >= LEAST_KNOWN_CONTEXTS)
        return float(weights @ by_vowel.clip(max=MOST_VOWEL_DISTANCE) / max(weights.sum(), 1)), len(first)
