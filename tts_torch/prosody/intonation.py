"""Intonation models."""

from collections.abc import Callable
from typing import Protocol

from torch import Tensor

from tts_torch.prosody.trees import Arrays, Tree
from tts_torch.segments import Segments


class IntonationModel(Protocol):
    def predict(self, segments: Segments, seconds: Tensor) -> Tensor:
        """Phone durations [N] -> [N, 3] pitch at each phone's start, middle and end, in semitones from the median."""


class PitchTree:
    """One regression tree for three points of every phone."""

    def __init__(self, arrays: Arrays) -> None:
        self.tree = Tree(arrays)

    def predict(self, segments: Segments, seconds: Tensor) -> Tensor:
        return self.tree.predict(segments.features())


INTONATION_MODELS: dict[str, Callable[[Arrays], IntonationModel]] = {"tree": PitchTree}
