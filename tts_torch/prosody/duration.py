"""Duration models."""

from collections.abc import Callable
from typing import Protocol

from torch import Tensor

from tts_torch.compute.arrays import Arrays, under_prefix
from tts_torch.compute.trees import Tree
from tts_torch.features.segments import Segments
from tts_torch.prosody.descriptions import describe_spans, with_word_classes
from tts_torch.prosody.spans import Spans, unit_spans
from tts_torch.prosody.sum_of_products import SumOfProducts


class DurationModel(Protocol):
    def predict(self, segments: Segments) -> Tensor:
        """[N] seconds, positive. The values at pauses are not used."""


class PhoneTree:
    """One regression tree for the log duration of every phone."""

    def __init__(self, arrays: Arrays) -> None:
        self.arrays, self.tree = arrays, Tree(arrays)

    def predict(self, segments: Segments) -> Tensor:
        features = with_word_classes(segments.features(), segments, Spans.of(segments.word), self.arrays)
        return self.tree.predict(features)[:, 0].exp()


class TwoStepTrees:
    """One tree times each syllable or stress group, and another shares that time among its phones.

    Both predict the log of a ratio to the phones' `mean` seconds, so no leaf is spent on telling long units from short.
    """

    def __init__(self, arrays: Arrays) -> None:
        self.arrays, self.mean = arrays, arrays["mean"]
        self.whole, self.factor = Tree(under_prefix("whole", arrays)), Tree(under_prefix("factor", arrays))

    def predict(self, segments: Segments) -> Tensor:
        spans, usual = unit_spans(self.arrays, segments), self.mean[segments.phone]
        whole = spans.total_seconds(usual) * self.whole.predict(describe_spans(segments, spans))[:, 0].exp()
        claim = usual * self.factor.predict(segments.features())[:, 0].exp()
        return whole * claim / spans.total_seconds(claim)


DURATION_MODELS: dict[str, Callable[[Arrays], DurationModel]] = {
    "two_step": TwoStepTrees,
    "tree": PhoneTree,
    "sum_of_products": SumOfProducts,
    "factorial": SumOfProducts,
    "cell_mean": SumOfProducts,
}
