"""Prepares speech for the models that listen to it."""

import numpy as np
from scipy.signal import resample_poly

from train.evaluation.takes import Take

RATE = 16_000
PEAK = 0.7


def audible(take: Take) -> np.ndarray:
    """At RATE and at one peak level, so that a louder voice gains nothing."""
    samples = resample_poly(take.samples, RATE, take.sample_rate)
    return (samples * PEAK / (np.abs(samples).max() + 1e-6)).astype(np.float32)
