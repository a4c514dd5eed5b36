"""Finds the stretches of a sequence in which a condition holds."""

import numpy as np


def true_runs(flags: np.ndarray) -> np.ndarray:
    """[M] bool -> [R, 2] the first index of each run of true ones, and one past its last."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)


def numbered_within(counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For the members of runs of these lengths [R], end to end: the run of each, and its place in that run."""
    run = np.arange(len(counts)).repeat(counts)
    return run, np.arange(len(run)) - (counts.cumsum() - counts)[run]
