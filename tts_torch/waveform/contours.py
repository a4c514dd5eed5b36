"""How a system changes the chosen units' prosody: where it misses, to the predicted one, or by smoothing."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tts_torch.config import WaveformConfig
from tts_torch.features.acoustics import DURATION, END, ENERGY, MEAN, PITCH, START, VOICING
from tts_torch.waveform.modification import Changes

EDGE_PITCH = [START + PITCH, END + PITCH]
MOST_SEMITONES = 7.0
MOST_STRETCH = 2.5
MOST_DB = 6.0
GRID_SECONDS = 0.005
POINT_PITCH = [START + PITCH, MEAN + PITCH, END + PITCH]
HEARD_OVER = np.hanning(27)[1:-1]  # steps of the grid: the ear follows a syllable's pitch, not each ripple in it
LEAST_VOICED_STEPS = 6  # a briefer stretch of voice has little pitch to hear, and its miss counts for less
INSISTED_TOLERANCE = 1.25  # semitones
AUDIBLE_SECONDS = 0.04  # the least by which a phone must miss its duration


@dataclass(frozen=True)
class Chosen:
    """One sentence's N units."""

    acoustics: np.ndarray  # [N, WIDTH]
    targets: np.ndarray  # [N, WIDTH]
    edges: np.ndarray  # [N, 2] seconds
    is_spliced: np.ndarray  # [N] not recorded right after the one before
    in_pause: np.ndarray  # [N]
    phone: np.ndarray  # [N] counted from the opening pause
    insistence: np.ndarray  # [N] as in `Targets`
    median_pitch: float  # Hz

    def hertz(self, semitones: np.ndarray) -> np.ndarray:
        return self.median_pitch * 2 ** (semitones / 12)


def _pitch_factors(semitones: np.ndarray) -> np.ndarray:
    return 2 ** (semitones.clip(-MOST_SEMITONES, MOST_SEMITONES) / 12)


def _heard(chosen: Chosen, values: np.ndarray) -> np.ndarray:
    """[N, 3] at the units' points -> [N, 2] averaged over the voiced sound around their edges."""
    edges = chosen.edges
    times = np.stack([edges[:, 0], edges.mean(1), edges[:, 1]], axis=1).ravel()
    grid, reach = np.arange(0, edges[-1, 1], GRID_SECONDS), len(HEARD_OVER) // 2
    voicing = np.interp(grid, times, np.repeat(chosen.acoustics[:, MEAN + VOICING] * ~chosen.in_pause, 3))
    total, weight = (
        np.convolve(each, HEARD_OVER)[reach:-reach]
        for each in (np.interp(grid, times, values.ravel()) * voicing, voicing)
    )
    return np.interp(edges, grid, total / weight.clip(min=LEAST_VOICED_STEPS))


def _duration_correction(chosen: Chosen, tolerance: float) -> np.ndarray:
    """[N] the stretch that brings each phone within `tolerance` of its target, by whole pitch periods."""
    wanted = np.bincount(chosen.phone, np.exp(chosen.targets[:, DURATION]))
    spoken = np.bincount(chosen.phone, np.diff(chosen.edges)[:, 0]).clip(min=GRID_SECONDS)
    shortest = np.minimum(wanted / tolerance, wanted - AUDIBLE_SECONDS)
    change = spoken.clip(shortest, np.maximum(wanted * tolerance, wanted + AUDIBLE_SECONDS)) - spoken
    hertz = chosen.hertz(np.bincount(chosen.phone, chosen.acoustics[:, MEAN + PITCH]) / np.bincount(chosen.phone))
    stretch = (1 + np.trunc(change * hertz) / hertz / spoken).clip(1 / MOST_STRETCH, MOST_STRETCH)
    return np.where(chosen.in_pause, 1, stretch[chosen.phone])


def corrected_prosody(chosen: Chosen, config: WaveformConfig) -> Changes:
    """Change only what misses its target audibly, and only until it is within the tolerance.

    Where the pitch carries meaning and is missed, the target's own line replaces it.
    """
    miss = (chosen.targets - chosen.acoustics)[:, POINT_PITCH]
    heard, unchanged = _heard(chosen, miss), np.ones(len(miss))
    beyond = heard - heard.clip(-config.pitch_tolerance, config.pitch_tolerance)
    stretch = _duration_correction(chosen, config.duration_tolerance)
    if not chosen.insistence.any():
        return Changes(stretch, _pitch_factors(beyond), unchanged)
    insistence = np.interp(chosen.edges, chosen.edges.mean(1), chosen.insistence)
    imposed = insistence * (_heard(chosen, np.abs(miss)) / INSISTED_TOLERANCE - 1).clip(0, 1)
    line = chosen.hertz(chosen.targets[:, EDGE_PITCH])
    return Changes(stretch, _pitch_factors(beyond * (1 - imposed)), unchanged, imposed, line)


def predicted_prosody(chosen: Chosen, config: WaveformConfig) -> Changes:
    """Every phone takes its predicted duration and pitch, and moves towards its predicted level."""
    wanted = np.bincount(chosen.phone, np.exp(chosen.targets[:, DURATION]))
    recorded = np.bincount(chosen.phone, np.diff(chosen.edges)[:, 0]).clip(min=GRID_SECONDS)
    stretch = (wanted / recorded).clip(1 / MOST_STRETCH, MOST_STRETCH)[chosen.phone]
    decibels = (chosen.targets - chosen.acoustics)[:, MEAN + ENERGY].clip(-MOST_DB, MOST_DB)
    decibels *= chosen.acoustics[:, MEAN + VOICING] / 2  # a burst or a closure has no level worth matching
    pitch = _pitch_factors((chosen.targets - chosen.acoustics)[:, EDGE_PITCH])
    return Changes(np.where(chosen.in_pause, 1, stretch), pitch, 10 ** (decibels / 20))


def _smoothed_pitch(chosen: Chosen, config: WaveformConfig) -> tuple[np.ndarray, np.ndarray]:
    """[N, 2] twice: the units' own pitch under a two-sided exponential, and the share of that which is to be used.

    The time constant is `smoothing`. Further than `bypass` from a splice the recording is left as it is.
    """
    edges = chosen.edges
    grid = np.arange(0, edges[-1, 1], GRID_SECONDS)
    contour = np.interp(grid, edges.ravel(), chosen.acoustics[:, EDGE_PITCH].ravel())
    voicing = np.interp(grid, edges.ravel(), chosen.acoustics[:, [START + VOICING, END + VOICING]].ravel()) + 1e-3
    kernel = np.exp(-np.abs(edges[..., None] - grid) / config.smoothing) * voicing
    to_splice = np.abs(edges[..., None] - edges[chosen.is_spliced, 0]).min(2, initial=np.inf)
    return (kernel * contour).sum(2) / kernel.sum(2), (2 - 2 * to_splice / config.bypass).clip(0, 1)


def smoothed_prosody(chosen: Chosen, config: WaveformConfig) -> Changes:
    """Smooth the pitch by a factor that is linear inside each unit, which keeps its microprosody."""
    (smooth, share), unchanged = _smoothed_pitch(chosen, config), np.ones(len(chosen.edges))
    return Changes(unchanged, _pitch_factors((smooth - chosen.acoustics[:, EDGE_PITCH]) * share), unchanged)


def linear_prosody(chosen: Chosen, config: WaveformConfig) -> Changes:
    """Smooth the pitch, and make it a straight line inside each unit."""
    (smooth, share), unchanged = _smoothed_pitch(chosen, config), np.ones(len(chosen.edges))
    return Changes(unchanged, np.ones_like(smooth), unchanged, share, chosen.hertz(smooth))


CONTOURS: dict[str, Callable[[Chosen, WaveformConfig], Changes]] = {
    "corrected": corrected_prosody,
    "predicted": predicted_prosody,
    "smoothed": smoothed_prosody,
    "linear": linear_prosody,
}
