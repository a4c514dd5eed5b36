"""Three pitch points for each syllable, from one tree for phrase-final words and another for the rest."""

import torch
from torch import Tensor

from tts_torch.compute.arrays import Arrays, under_prefix
from tts_torch.compute.trees import Tree
from tts_torch.features.segments import Segments
from tts_torch.prosody.curves import close_gaps, straight_lines
from tts_torch.prosody.descriptions import describe_spans, is_sonorant, with_word_classes
from tts_torch.prosody.spans import Spans


def sonorant_points(segments: Segments) -> Tensor:
    """[N, 3] bool: the start of each syllable's sonorant region, the middle of its nucleus, and the region's end."""
    nucleus = segments.role == 1
    runs = Spans.of(torch.where(is_sonorant(segments), segments.syllable, -1))
    inside = runs.total(nucleus) > 0
    return torch.stack([inside & runs.opens, nucleus, inside & runs.opens.roll(-1)], dim=1)


def in_final_word(segments: Segments) -> Tensor:
    """[N] bool: in the last word of a phrase."""
    return segments.word == segments.word[Spans.of(segments.phrase).last]


class SyllableTrees:
    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays
        self.final, self.inner = Tree(under_prefix("final", arrays)), Tree(under_prefix("inner", arrays))

    def predict(self, segments: Segments, seconds: Tensor) -> Tensor:
        syllables = Spans.of(segments.syllable)
        features = with_word_classes(describe_spans(segments, syllables), segments, syllables, self.arrays)
        is_final = in_final_word(segments)[:, None]
        pitch = torch.where(is_final, self.final.predict(features), self.inner.predict(features))
        known = sonorant_points(segments) | (segments.syllable < 0)[:, None]
        return close_gaps(straight_lines(pitch, known, seconds, Spans.of(segments.phrase)), segments)
