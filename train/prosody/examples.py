"""What prosody models learn from."""

from dataclasses import dataclass
from functools import cached_property

import torch
from torch import Tensor

from train.units.aligned_corpus import AlignedCorpus
from tts_torch.compute.arrays import Arrays
from tts_torch.features.acoustics import PITCH, VOICING
from tts_torch.prosody.descriptions import USES_WORD_CLASSES
from tts_torch.prosody.spans import Spans, store_unit

OUTLYING_SHARE = 0.005  # of the examples' pitch at each extreme, which are mostly creak and octave errors
FRAME_STEP = 2


def stored_word_classes(is_used: bool) -> Arrays:
    return {USES_WORD_CLASSES: torch.ones(1)} if is_used else {}


@dataclass(frozen=True)
class PitchFrames:
    """The pitch inside the example phones, at F instants."""

    row: Tensor  # [F] the phone
    share: Tensor  # [F] how far through it
    pitch: Tensor  # [F] semitones, interpolated where unvoiced
    voicing: Tensor  # [F] 0 or 1

    def places(self, at_points: Tensor) -> Tensor:
        """[P, 3] places of each phone's start, middle and end -> [F]."""
        return torch.lerp(at_points[self.row, 0], at_points[self.row, 2], self.share)


@dataclass(frozen=True)
class ProsodyExamples:
    corpus: AlignedCorpus
    sentences: Tensor  # [B] bool: the best aligned of those not held out
    seed: int

    @cached_property
    def rows(self) -> Tensor:
        """[P] bool: the phones of those sentences, without pauses."""
        return self.sentences[self.corpus.segments.sentence] & self.corpus.is_speech

    @cached_property
    def features(self) -> Tensor:
        """[P, F]"""
        return self.corpus.segments.features()

    @cached_property
    def mean_seconds(self) -> Tensor:
        """[phones] each phone's mean duration. One with no example gets the mean of all."""
        phone, seconds = self.corpus.segments.phone[self.rows], self.corpus.seconds[self.rows]
        count = phone.bincount(minlength=len(self.corpus.phones))
        return torch.where(count > 0, phone.bincount(seconds, len(count)) / count, seconds.mean()).float()

    @cached_property
    def _pitch_track(self) -> Tensor:
        points, frames = self.corpus.tracks.points, self._point_frames[self.rows]
        voiced = points[frames, PITCH][points[frames, VOICING] > 0].sort().values
        if not len(voiced):
            return points[:, PITCH]
        outlying = int(OUTLYING_SHARE * len(voiced))
        return points[:, PITCH].clamp(voiced[outlying], voiced[-1 - outlying])

    @cached_property
    def _point_frames(self) -> Tensor:
        start, _, end = self.corpus.bounds.unbind(1)
        return torch.stack([start, (start + end) // 2, end - 1], dim=1)

    @cached_property
    def pitch(self) -> Tensor:
        """[P, 3] semitones at each phone's start, middle and end."""
        return self._pitch_track[self._point_frames]

    @cached_property
    def voicing(self) -> Tensor:
        """[P, 3] 1 where `pitch` was measured, 0 where it is interpolated."""
        return self.corpus.tracks.points[self._point_frames, VOICING]

    @cached_property
    def frames(self) -> PitchFrames:
        start, _, end = self.corpus.bounds.unbind(1)
        count = (end - start + FRAME_STEP - 1) // FRAME_STEP * self.rows
        row = torch.repeat_interleave(count)
        step = (torch.arange(len(row)) - (count.cumsum(0) - count)[row]) * FRAME_STEP
        frame, share = start[row] + step, (step + 0.5) / (end - start)[row]
        return PitchFrames(row, share, self._pitch_track[frame], self.corpus.tracks.points[frame, VOICING])

    def openers(self, spans: Spans) -> Tensor:
        """[U] the first row of each span among the examples."""
        return (spans.opens & self.rows).nonzero()[:, 0]

    def stored_unit(self, unit: str) -> Arrays:
        """The unit `auto` is the syllable where the corpus has tones, and the accent group elsewhere."""
        if unit == "auto":
            unit = "syllable" if (self.corpus.segments.tone[self.rows] > 0).float().mean() > 0.25 else "accent_group"
        return store_unit(unit)
