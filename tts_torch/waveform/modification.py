"""Changes one joined sentence's timing, pitch and level."""

from dataclasses import dataclass, replace

import numpy as np
import torch
from torch import Tensor

from tts_torch.waveform.psola import analysis_marks, psola

GAIN_RAMP = 0.005  # seconds
MOST_IMPOSED = 5.0  # as a factor on the pitch: enough to lift creak to the top of a question


@dataclass(frozen=True)
class Joined:
    """A sentence's samples, and where its N units lie in them and came from."""

    samples: Tensor
    start: np.ndarray
    end: np.ndarray
    source: np.ndarray


@dataclass(frozen=True)
class Changes:
    """Factors for each of N units."""

    stretch: np.ndarray  # [N]
    pitch: np.ndarray  # [N, 2] at the unit's start and end
    gain: np.ndarray  # [N]
    # Where `imposed` is 1, the recorded pitch gives way to a line through `hertz` before the factors apply.
    imposed: np.ndarray | None = None  # [N, 2] from 0 to 1
    hertz: np.ndarray | None = None  # [N, 2]

    def changed_pitch(self, recorded: np.ndarray) -> np.ndarray:
        """[N] Hz -> [N] Hz, in the middle of each unit."""
        if self.imposed is not None and self.hertz is not None:
            recorded = recorded * (self.hertz.mean(1) / recorded) ** self.imposed.mean(1)
        return recorded * self.pitch.mean(1)

    def then(self, other: "Changes") -> "Changes":
        """`other` may impose no pitch."""
        return replace(
            self, stretch=self.stretch * other.stretch, pitch=self.pitch * other.pitch, gain=self.gain * other.gain
        )


def _epochs_in(joined: Joined, epochs: np.ndarray, sample_rate: int) -> np.ndarray:
    """The recordings' glottal closures, at their places in the sentence."""
    first = np.searchsorted(epochs, joined.source)
    counts = np.searchsorted(epochs, joined.source + joined.end - joined.start) - first
    unit = np.repeat(np.arange(len(counts)), counts)
    within = np.arange(len(unit)) - (np.cumsum(counts) - counts)[unit]
    found = epochs[first[unit] + within] + (joined.start - joined.source)[unit]
    if len(found) < 4:
        return found
    # A join that was shifted off its closure can double the closure or lose it.
    gaps = np.diff(found)
    mirrored = np.concatenate([gaps[2:0:-1], gaps, gaps[-2:-4:-1]])
    # A running median. Sorting is faster than np.median on arrays this small.
    usual = np.sort(mirrored[np.arange(len(gaps))[:, None] + np.arange(5)])[:, 2]
    lost = (gaps > 1.6 * usual) & (gaps < 2.4 * usual) & (usual < 0.02 * sample_rate)
    return np.union1d(found[np.append(True, gaps > 0.4 * usual)], (found[:-1] + gaps // 2)[lost])


def _retime(joined: Joined, changes: Changes, epochs: np.ndarray, sample_rate: int) -> Joined:
    length = len(joined.samples)
    edges = np.stack([joined.start, joined.end], axis=1).ravel()
    knots = np.concatenate([[0], edges, [length]])
    stretch = np.ones(len(knots) - 1)
    stretch[1::2] = changes.stretch
    new_knots = np.concatenate([[0], np.cumsum(np.diff(knots) * stretch)]).round()
    marks, voiced = analysis_marks(_epochs_in(joined, epochs, sample_rate), length, sample_rate)
    middles = (marks[:-1] + marks[1:]) / 2
    factor = np.interp(middles, edges, changes.pitch.ravel())
    if changes.imposed is not None and changes.hertz is not None:
        share, hertz = (np.interp(middles, edges, each.ravel()) for each in (changes.imposed, changes.hertz))
        factor *= (hertz * np.diff(marks) / sample_rate).clip(1 / MOST_IMPOSED, MOST_IMPOSED) ** share
    samples = psola(joined.samples, marks, voiced, np.interp(marks, knots, new_knots), factor)
    start, end = new_knots[1:-1].astype(np.int64).reshape(-1, 2).T
    return Joined(samples, start, end, joined.source)


def modify_prosody(joined: Joined, changes: Changes, epochs: np.ndarray, sample_rate: int) -> Joined:
    """Apply the changes. Factors of one leave the samples as they are."""
    if (changes.stretch != 1).any() or (changes.pitch != 1).any() or np.any(changes.imposed):
        joined = _retime(joined, changes, epochs, sample_rate)
    elif (changes.gain == 1).all():
        return joined
    samples = joined.samples
    if (changes.gain != 1).any():
        ramp = np.minimum(GAIN_RAMP * sample_rate, (joined.end - joined.start) / 2)
        knots = np.stack([joined.start + ramp, joined.end - ramp], axis=1).ravel()
        gain = np.interp(np.arange(len(samples)), knots, np.repeat(changes.gain, 2)).astype(np.float32)
        samples = samples * torch.from_numpy(gain).to(samples.device)
    return Joined(soften_peaks(samples), joined.start, joined.end, joined.source)


def soften_peaks(samples: Tensor, knee: float = 0.9) -> Tensor:
    """Bend what lies above the knee towards full scale, where it would otherwise clip."""
    kept = samples.clamp(-knee, knee)
    return kept + ((samples - kept) / (1 - knee)).tanh() * (1 - knee)
