"""Duration models."""

from collections.abc import Callable
from typing import Protocol

from torch import Tensor

from tts_torch.prosody.trees import Arrays, Tree
from tts_torch.segments import Segments


class DurationModel(Protocol):
    def predict(self, segments: Segments) -> Tensor:
        """[N] seconds, positive. The values at pauses are not used."""


class PhoneTree:
    """One regression tree for the log duration of every phone."""

    def __init__(self, arrays: Arrays) -> None:
        self.tree = Tree(arrays)

    def predict(self, segments: Segments) -> Tensor:
        return self.tree.predict(segments.features())[:, 0].exp()


DURATION_MODELS: dict[str, Callable[[Arrays], DurationModel]] = {"tree": PhoneTree}
