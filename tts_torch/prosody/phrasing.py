"""Phrasing models: where a sentence pauses."""

from collections.abc import Callable, Sequence
from typing import Protocol

from tts_torch.prosody.trees import Arrays
from tts_torch.text.records import Word


class PhrasingModel(Protocol):
    def predict(self, words: Sequence[Word]) -> list[bool]:
        """Whether a pause follows each word of one sentence."""


class PunctuationPhrasing:
    def __init__(self, arrays: Arrays) -> None:
        """It has nothing to learn."""

    def predict(self, words: Sequence[Word]) -> list[bool]:
        return [bool(word.punctuation) for word in words]


PHRASING_MODELS: dict[str, Callable[[Arrays], PhrasingModel]] = {"punctuation": PunctuationPhrasing}
