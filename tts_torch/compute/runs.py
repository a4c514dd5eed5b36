"""Finds the stretches of a sequence in which a condition holds."""

import numpy as np


def true_runs(flags: np.ndarray) -> np.ndarray:
    """[M] bool -> [R, 2] the first index of each run of true ones, and one past its last."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)
