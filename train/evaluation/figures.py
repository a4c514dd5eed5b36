"""Statistics that are None, never NaN, where there is too little to measure."""

from collections.abc import Sequence

import numpy as np

Figures = dict[str, float | None]


def mean(values: np.ndarray | Sequence[float]) -> float | None:
    return float(np.mean(values)) if len(values) else None


def percent(part: float, whole: float) -> float | None:
    return 100 * float(part) / whole if whole else None


def rms_error(predicted: np.ndarray, true: np.ndarray) -> float | None:
    return float(np.sqrt(np.mean(np.square(predicted - true)))) if len(true) else None


def correlation(predicted: np.ndarray, true: np.ndarray) -> float | None:
    return float(np.corrcoef(predicted, true)[0, 1]) if len(true) and np.ptp(predicted) and np.ptp(true) else None
