"""Aligns a dictionary's letters with its phones by expectation maximisation."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from tts_torch.text.dictionary import Phones
from tts_torch.text.syllables import without_stress

MAX_PHONES_PER_LETTER = 2
PASSES = 6

Graphone = tuple[str, Phones]


def align(entries: Sequence[tuple[str, Phones]]) -> list[list[Graphone]]:
    """Each entry as one graphone a letter. Entries with too many phones for that, such as "mr", are left out."""
    by_shape = defaultdict(list)
    for word, phones in entries:
        if len(phones) <= MAX_PHONES_PER_LETTER * len(word):
            by_shape[len(word), len(phones)].append((word, phones))
    letter_ids: dict[str, int] = defaultdict(lambda: len(letter_ids))
    phone_ids: dict[str, int] = defaultdict(lambda: len(phone_ids) + 1)
    encoded = [
        (
            np.array([[letter_ids[letter] for letter in word] for word, _ in group]),
            np.array([[phone_ids[phone] for phone in without_stress(phones)] for _, phones in group]),
        )
        for group in by_shape.values()
    ]
    base = len(phone_ids) + 1
    lattices = [(letters, _runs(phones, base)) for letters, phones in encoded]
    # Starting with a preference for one phone a letter keeps neighbours from stealing each other's phones.
    probabilities = np.full((len(letter_ids), base**MAX_PHONES_PER_LETTER), 0.01)
    probabilities[:, :base] = 0.3
    for _ in range(PASSES):
        counts = np.full_like(probabilities, 1e-6)
        for letters, runs in lattices:
            _add_expected_counts(counts, probabilities, letters, runs)
        probabilities = counts / counts.sum(1, keepdims=True)
    return [
        [(letter, phones[start:end]) for letter, start, end in zip(word, cuts, cuts[1:], strict=False)]
        for group, lattice in zip(by_shape.values(), lattices, strict=True)
        for (word, phones), cuts in zip(group, _best_cuts(probabilities, *lattice).tolist(), strict=True)
    ]


def _runs(phones: np.ndarray, base: int) -> list[np.ndarray]:
    """For each length n from 0, the id of the n phones from each position: [words, phones + 1 - n]."""
    runs = [np.zeros((len(phones), phones.shape[1] + 1), np.int64)]
    for length in range(1, min(MAX_PHONES_PER_LETTER, phones.shape[1]) + 1):
        runs.append(runs[-1][:, :-1] * base + phones[:, length - 1 :])
    return runs


def _add_expected_counts(
    counts: np.ndarray, probabilities: np.ndarray, letters: np.ndarray, runs: list[np.ndarray]
) -> None:
    letter_count, width = letters.shape[1], runs[0].shape[1]
    forward = np.zeros((letter_count + 1, *runs[0].shape))
    backward = np.zeros_like(forward)
    forward[0, :, 0] = backward[-1, :, -1] = 1
    for index in range(letter_count):
        for length, run in enumerate(runs):
            step = probabilities[letters[:, index, None], run]
            forward[index + 1, :, length:] += forward[index, :, : width - length] * step
    totals = np.maximum(forward[-1, :, -1:], np.finfo(float).tiny)
    for index in reversed(range(letter_count)):
        for length, run in enumerate(runs):
            onward = probabilities[letters[:, index, None], run] * backward[index + 1, :, length:]
            backward[index, :, : width - length] += onward
            np.add.at(counts, (letters[:, index, None], run), forward[index, :, : width - length] * onward / totals)


def _best_cuts(probabilities: np.ndarray, letters: np.ndarray, runs: list[np.ndarray]) -> np.ndarray:
    """[words, letters + 1]: how many phones come before each letter."""
    (word_count, letter_count), width = letters.shape, runs[0].shape[1]
    scores = np.full((word_count, width), -np.inf)
    scores[:, 0] = 0
    best_lengths = []
    for index in range(letter_count):
        options = np.full((len(runs), word_count, width), -np.inf)
        for length, run in enumerate(runs):
            # Rounded so that sums are exact, and ties, as in "ll", break the same way in every word.
            step = np.round(1024 * np.log(probabilities[letters[:, index, None], run]))
            options[length, :, length:] = scores[:, : width - length] + step
        scores = options.max(0)
        best_lengths.append(options.argmax(0))
    cuts = [np.full(word_count, width - 1)]
    for lengths in reversed(best_lengths):
        cuts.append(cuts[-1] - lengths[np.arange(word_count), cuts[-1]])
    return np.stack(cuts[::-1], axis=1)
