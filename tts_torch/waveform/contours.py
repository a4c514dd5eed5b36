"""How a system changes the chosen units' prosody: where it misses, to the predicted one, or by smoothing."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from tts_torch.compute.lazy import lazy
from tts_torch.config import WaveformConfig
from tts_torch.features.acoustics import DURATION, END, ENERGY, MEAN, PITCH, START, VOICING
from tts_torch.waveform.modification import Changes

EDGE_PITCH = [START + PITCH, END + PITCH]
MOST_SEMITONES = 7.0
MOST_STRETCH = 2.5
MOST_DB = 6.0
GRID_SECONDS = 0.005
STEP_PARTS = 1024
POINT_PITCH = [START + PITCH, MEAN + PITCH, END + PITCH]
HEARING_STEP = 0.13 / 12  # seconds
HEARD_OVER = np.hanning(13)[1:-1]  # such steps: the ear follows a syllable's pitch, not each ripple in it
LEAST_VOICED_STEPS = 2.8  # a briefer stretch of voice has little pitch to hear, and its miss counts for less
INSISTED_TOLERANCE = 1.25  # semitones
AUDIBLE_SECONDS = 0.04  # the least by which a phone must miss its duration


@dataclass(frozen=True)
class Chosen:
    """The N units of a batch."""

    acoustics: np.ndarray  # [N, WIDTH]
    targets: np.ndarray  # [N, WIDTH]
    edges: np.ndarray  # [N, 2] seconds into the sentence
    is_spliced: np.ndarray  # [N] not recorded right after the one before
    in_pause: np.ndarray  # [N]
    phone: np.ndarray  # [N] counted through the batch, pauses too
    insistence: np.ndarray  # [N] as in `Targets`
    median_pitch: float  # Hz
    sentence: np.ndarray  # [N]

    @lazy
    def last_units(self) -> np.ndarray:
        """[B]"""
        return np.bincount(self.sentence).cumsum() - 1

    @lazy
    def seconds(self) -> np.ndarray:
        """[N]"""
        return self.edges[:, 1] - self.edges[:, 0]

    @lazy
    def steps(self) -> np.ndarray:
        """[N, 3] the units' points on one grid, on which the sentences lie out of each other's hearing.

        They are rounded to binary fractions, so that a sentence's place on the grid changes no result.
        """
        steps = np.empty((len(self.edges), 3))
        steps[:, ::2] = (self.edges * (STEP_PARTS / HEARING_STEP)).round() / STEP_PARTS
        steps[:, 1] = (steps[:, 0] + steps[:, 2]) / 2
        lengths = np.ceil(steps[self.last_units, 2]) + len(HEARD_OVER)
        return steps + (lengths.cumsum() - lengths + len(HEARD_OVER))[self.sentence, None]

    def hertz(self, semitones: np.ndarray) -> np.ndarray:
        return self.median_pitch * 2 ** (semitones / 12)


def _pitch_factors(semitones: np.ndarray) -> np.ndarray:
    return 2 ** (semitones.clip(-MOST_SEMITONES, MOST_SEMITONES) / 12)


def _heard(chosen: Chosen, *tracks: np.ndarray) -> list[np.ndarray]:
    """Each [N, 3] at the units' points -> [N, 2] averaged over the voiced sound around their edges."""
    times, edges = chosen.steps.ravel(), chosen.steps[:, ::2]
    grid = np.arange(times[-1] + len(HEARD_OVER))
    voicing = np.interp(grid, times, (chosen.acoustics[:, MEAN + VOICING] * ~chosen.in_pause).repeat(3))
    weight = np.maximum(np.convolve(voicing, HEARD_OVER, "same"), LEAST_VOICED_STEPS)
    totals = (np.convolve(np.interp(grid, times, each.ravel()) * voicing, HEARD_OVER, "same") for each in tracks)
    return [np.interp(edges, grid, total / weight) for total in totals]


def _duration_correction(chosen: Chosen, tolerance: float) -> np.ndarray:
    """[N] the stretch that brings each phone within `tolerance` of its target, by whole pitch periods."""
    wanted = np.bincount(chosen.phone, np.exp(chosen.targets[:, DURATION]))
    spoken = np.bincount(chosen.phone, chosen.seconds).clip(min=GRID_SECONDS)
    shortest = np.minimum(wanted / tolerance, wanted - AUDIBLE_SECONDS)
    change = spoken.clip(shortest, np.maximum(wanted * tolerance, wanted + AUDIBLE_SECONDS)) - spoken
    hertz = chosen.hertz(np.bincount(chosen.phone, chosen.acoustics[:, MEAN + PITCH]) / np.bincount(chosen.phone))
    stretch = (1 + np.trunc(change * hertz) / hertz / spoken).clip(1 / MOST_STRETCH, MOST_STRETCH)
    return np.where(chosen.in_pause, 1, stretch[chosen.phone])


def corrected_prosody(chosen: Chosen, config: WaveformConfig) -> Changes:
    """Change only what misses its target audibly, and only until it is within the tolerance.

    Where the pitch carries meaning and is missed, the target's own line replaces it.
    """
    miss, is_insisted = chosen.targets[:, POINT_PITCH] - chosen.acoustics[:, POINT_PITCH], chosen.insistence.any()
    heard, *heard_size = _heard(chosen, miss, np.abs(miss)) if is_insisted else _heard(chosen, miss)
    beyond = heard - heard.clip(-config.pitch_tolerance, config.pitch_tolerance)
    stretch, unchanged = _duration_correction(chosen, config.duration_tolerance), np.ones(len(miss))
    if not is_insisted:
        return Changes(stretch, _pitch_factors(beyond), unchanged)
    insistence, last = np.interp(chosen.steps[:, ::2], chosen.steps[:, 1], chosen.insistence), chosen.last_units
    insistence[last, 1], insistence[last[:-1] + 1, 0] = chosen.insistence[last], chosen.insistence[last[:-1] + 1]
    imposed = insistence * (heard_size[0] / INSISTED_TOLERANCE - 1).clip(0, 1)
    line = chosen.hertz(chosen.targets[:, EDGE_PITCH])
    return Changes(stretch, _pitch_factors(beyond * (1 - imposed)), unchanged, imposed, line)


def predicted_prosody(chosen: Chosen, config: WaveformConfig) -> Changes:
    """Every phone takes its predicted duration and pitch, and moves towards its predicted level."""
    wanted = np.bincount(chosen.phone, np.exp(chosen.targets[:, DURATION]))
    recorded = np.bincount(chosen.phone, chosen.seconds).clip(min=GRID_SECONDS)
    stretch = (wanted / recorded).clip(1 / MOST_STRETCH, MOST_STRETCH)[chosen.phone]
    decibels = (chosen.targets - chosen.acoustics)[:, MEAN + ENERGY].clip(-MOST_DB, MOST_DB)
    decibels *= chosen.acoustics[:, MEAN + VOICING] / 2  # a burst or a closure has no level worth matching
    pitch = _pitch_factors((chosen.targets - chosen.acoustics)[:, EDGE_PITCH])
    return Changes(np.where(chosen.in_pause, 1, stretch), pitch, 10 ** (decibels / 20))


def _smoothed_sentence(chosen: Chosen, rows: slice, config: WaveformConfig) -> np.ndarray:
    edges, acoustics = chosen.edges[rows], chosen.acoustics[rows]
    grid = np.arange(0, edges[-1, 1], GRID_SECONDS)
    contour = np.interp(grid, edges.ravel(), acoustics[:, EDGE_PITCH].ravel())
    voicing = np.interp(grid, edges.ravel(), acoustics[:, [START + VOICING, END + VOICING]].ravel()) + 1e-3
    kernel = np.exp(-np.abs(edges[..., None] - grid) / config.smoothing) * voicing
    to_splice = np.abs(edges[..., None] - edges[1:][chosen.is_spliced[rows][1:], 0]).min(2, initial=np.inf)
    return np.stack([(kernel * contour).sum(2) / kernel.sum(2), (2 - 2 * to_splice / config.bypass).clip(0, 1)])


def _smoothed_pitch(chosen: Chosen, config: WaveformConfig) -> np.ndarray:
    """[2, N, 2] the units' own pitch under a two-sided exponential, and the share of that which is to be used.

    The time constant is `smoothing`. Further than `bypass` from a splice the recording is left as it is.
    """
    bounds = pairwise([0, *(chosen.last_units + 1)])
    return np.concatenate([_smoothed_sentence(chosen, slice(*rows), config) for rows in bounds], axis=1)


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
