"""What prosody models learn from."""

from dataclasses import dataclass
from functools import cached_property

import torch
from torch import Tensor

from train.units.aligned import AlignedCorpus
from tts_torch.acoustics import PITCH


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
    def pitch(self) -> Tensor:
        """[P, 3] semitones at each phone's start, middle and end."""
        start, _, end = self.corpus.bounds.unbind(1)
        return self.corpus.tracks.points[torch.stack([start, (start + end) // 2, end - 1], dim=1), PITCH]
