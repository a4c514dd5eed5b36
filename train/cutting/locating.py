"""Finds where in a text a passage may lie, in a time that does not depend on the text's length."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

SEED_PHONES = (3, 4, 6)  # longer seeds serve where shorter ones are too common
MOST_PLACES = 24  # of one seed
DRIFT = 6  # phones by which the seeds of one match may disagree
LEAST_VOTES = 2.0


def _seeds(phones: np.ndarray, size: int) -> np.ndarray:
    """[N] -> [N - size + 1] one number for each run of phones."""
    if len(phones) < size:
        return np.zeros(0, np.int64)
    return sliding_window_view(phones, size) @ 1009 ** np.arange(size)


class SeedIndex:
    """The short runs of a text's phones [N]. Those that were heard vote for the place where the passage begins."""

    def __init__(self, text: np.ndarray) -> None:
        self._tables = []
        for size in SEED_PHONES:
            seeds = _seeds(text, size)
            order = seeds.argsort(kind="stable")
            self._tables.append((size, seeds[order], order))

    def _hits(self, heard: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For each place of each seed: its heard phone, its written phone, and its weight."""
        found = []
        for size, seeds, places in self._tables:
            own = _seeds(heard, size)
            first, end = np.searchsorted(seeds, own), np.searchsorted(seeds, own, "right")
            counts = end - first
            taken = np.minimum(counts, MOST_PLACES) if size == SEED_PHONES[-1] else counts * (counts <= MOST_PLACES)
            at = np.repeat(np.arange(len(own)), taken)
            within = np.arange(len(at)) - np.repeat(taken.cumsum() - taken, taken)
            found.append((at, places[first[at] + within], counts[at] ** -0.25))
        at, written, weights = map(np.concatenate, zip(*found, strict=True))
        return at, written, weights

    def beginnings(self, heard: np.ndarray, most: int) -> list[int]:
        """Where in the text the first of the `heard` phones would lie, by each of the likeliest matches."""
        at, written, weights = self._hits(heard)
        order = (written - at).argsort(kind="stable")
        at, beginning, weights = at[order], (written - at)[order], weights[order]
        first, end = (
            np.searchsorted(beginning, beginning - DRIFT),
            np.searchsorted(beginning, beginning + DRIFT, "right"),
        )
        chosen: list[int] = []
        while len(chosen) < most and len(at):
            running = np.concatenate([[0], weights.cumsum()])
            best = int((votes := running[end] - running[first]).argmax())
            if votes[best] < LEAST_VOTES:
                break
            chosen.append(int(beginning[best]))
            # Other copies of a refrain must not crowd out the places of the rest of the passage.
            weights = weights * np.where(np.isin(at, at[first[best] : end[best]]), 0.2, 1)
            weights[np.abs(beginning - beginning[best]) <= 3 * DRIFT] = 0
        return chosen
