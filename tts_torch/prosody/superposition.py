"""Pitch as a polynomial over the phrase plus one over each accent group or syllable, both chosen by trees."""

from torch import Tensor

from tts_torch.compute.arrays import Arrays, under_prefix
from tts_torch.compute.trees import Tree
from tts_torch.features.segments import Segments
from tts_torch.prosody.curves import bezier, close_gaps
from tts_torch.prosody.descriptions import describe_spans, with_word_classes
from tts_torch.prosody.spans import Spans, unit_spans


class Superposition:
    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays
        self.phrase, self.local = Tree(under_prefix("phrase", arrays)), Tree(under_prefix("local", arrays))

    def predict(self, segments: Segments, seconds: Tensor) -> Tensor:
        def component(tree: Tree, spans: Spans) -> Tensor:
            features = with_word_classes(describe_spans(segments, spans), segments, spans, self.arrays)
            return bezier(tree.predict(features), spans.places(seconds))

        slow = component(self.phrase, Spans.of(segments.phrase))
        return close_gaps(slow + component(self.local, unit_spans(self.arrays, segments)), segments)
