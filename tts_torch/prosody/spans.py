"""Syllables, accent groups and phrases as runs of rows in `Segments`.

Every result keeps one row per phone, so no shape depends on the data. Sums are taken in integers, so none depends on
what else is in the batch.
"""

from dataclasses import dataclass

import torch
from torch import Tensor

from tts_torch.compute.arrays import Arrays
from tts_torch.features.segments import Segments

TICKS = 2**20  # to the second
UNITS = {"syllable": "syllable", "accent_group": "group", "stress_group": "group"}  # to fields of Segments


def latest(marked: Tensor) -> Tensor:
    """[N] bool -> [N] the nearest marked row at or before each, or 0."""
    return (torch.arange(len(marked), device=marked.device) * marked).cummax(0).values


def soonest(marked: Tensor) -> Tensor:
    """[N] bool -> [N] the nearest marked row at or after each, or the last row."""
    return len(marked) - 1 - latest(marked.flip(0)).flip(0)


def to_ticks(seconds: Tensor) -> Tensor:
    return (seconds * TICKS).round().long().clamp(min=1)


def point_times(seconds: Tensor) -> Tensor:
    """Durations [N] -> [N, 3] ticks at each phone's start, middle and end. Only differences mean anything."""
    ticks = to_ticks(seconds)
    end = ticks.cumsum(0)
    return torch.stack([end - ticks, end - ticks // 2, end], dim=1)


def progress(times: Tensor, start: Tensor, end: Tensor) -> Tensor:
    """Ticks -> 0 up to `start`, rising to 1 at `end`."""
    return ((times - start).float() / (end - start).clamp(min=1).float()).clamp(0, 1)


@dataclass(frozen=True)
class Spans:
    """For each of N rows, the `first` and `last` row of its span."""

    first: Tensor
    last: Tensor

    @classmethod
    def of(cls, label: Tensor) -> "Spans":
        """Runs of one label [N]. A row with a negative label, as a pause has, stands alone."""
        opens = (label != label.roll(1)) | (label < 0)
        return cls(latest(opens), soonest(opens.roll(-1)))

    @property
    def opens(self) -> Tensor:
        """[N] bool: one row of each span."""
        return self.first == torch.arange(len(self.first), device=self.first.device)

    def before(self, counts: Tensor) -> Tensor:
        """Integers [N, ...] -> their sum over the earlier rows of the span."""
        running = counts.cumsum(0) - counts.long()
        return running - running[self.first]

    def total(self, counts: Tensor) -> Tensor:
        """Integers [N, ...] -> their sum over the span."""
        return (self.before(counts) + counts)[self.last]

    def total_seconds(self, seconds: Tensor) -> Tensor:
        return self.total(to_ticks(seconds)).float() / TICKS

    def places(self, seconds: Tensor) -> Tensor:
        """Durations [N] -> [N, 3] how far through the span each phone's start, middle and end are, from 0 to 1."""
        times = point_times(seconds)
        return progress(times, times[self.first, :1], times[self.last, 2:])

    def heads(self, segments: Segments) -> tuple[Tensor, Tensor]:
        """[N], [N] the span's first and last accented nucleus, or plain nucleus where it has no accent."""
        nucleus = segments.role == 1
        accented = nucleus & (segments.accent > 0)
        marked = torch.where(self.total(accented) > 0, accented, nucleus) | (segments.syllable < 0)
        return soonest(marked)[self.first], latest(marked)[self.last]


def pattern_spans(segments: Segments) -> Spans:
    """The phrases, parted again where the pitch pattern changes, as it does between a question's choices."""
    changes = (segments.pattern != segments.pattern.roll(1)).cumsum(0)
    return Spans.of(torch.where(segments.phrase < 0, -1, segments.phrase + changes))


def store_unit(unit: str) -> Arrays:
    """As an array's name, so that reading it needs no device transfer."""
    return {f"unit.{UNITS[unit]}": torch.ones(1)}


def unit_spans(arrays: Arrays, segments: Segments) -> Spans:
    """The spans of the unit that a model was fitted on."""
    return Spans.of(segments.syllable if "unit.syllable" in arrays else segments.group)
