"""Finds the stretches of a sequence in which its value stays the same."""

import numpy as np


def run_edges(values: np.ndarray) -> np.ndarray:
    """[T] -> [R + 1] where each run of equal values starts, followed by the length."""
    return np.flatnonzero(np.concatenate([[True], values[1:] != values[:-1], [True]])[: len(values) + 1])


def runs(values: np.ndarray) -> np.ndarray:
    """[T] -> [R, 2] the first and end index of each run of equal values."""
    edges = run_edges(values)
    return np.column_stack([edges[:-1], edges[1:]])
