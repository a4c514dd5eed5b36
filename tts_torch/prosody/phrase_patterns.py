"""Lays the pitch pattern of a question, an exclamation or an unfinished phrase over an intonation model's contour.

A point's place runs from 0 at the start of the phrase, through 1 where its last accented vowel starts, to 2 where its
last sonorant ends. There the pitch is the model's times the point's `keep`, plus its `height`.
"""

from dataclasses import replace

import torch
from torch import Tensor

from tts_torch.compute.arrays import Arrays
from tts_torch.features.context import CONTEXT_FEATURES
from tts_torch.features.segments import Segments, pattern_id
from tts_torch.prosody.curves import add_up, point_weights
from tts_torch.prosody.descriptions import is_sonorant
from tts_torch.prosody.spans import latest, pattern_spans, point_times, progress
from tts_torch.text.records import PHRASE_TYPES, QUESTION

LAST_PLACE = 2
INSISTS_FROM = (0.8, 1.0)  # the places between which a question's pitch goes from a wish to a demand
_STOP, _QUESTION_MARK, _EXCLAMATION_MARK = (CONTEXT_FEATURES.index(f"ends_with_{mark}") for mark in ".?!")


def as_statements(segments: Segments) -> Segments:
    """What the models are shown, since most have never heard a question or an exclamation."""
    context = segments.context.clone()
    context[:, _STOP] += context[:, _QUESTION_MARK] + context[:, _EXCLAMATION_MARK]
    context[:, _QUESTION_MARK].zero_()
    context[:, _EXCLAMATION_MARK].zero_()
    return replace(segments, context=context)


def pattern_places(segments: Segments, seconds: Tensor) -> Tensor:
    """[N, 3] from 0 to LAST_PLACE."""
    spans, times = pattern_spans(segments), point_times(seconds)
    nucleus, end = spans.heads(segments)[1], latest(is_sonorant(segments))[spans.last]
    anchors = torch.stack([times[spans.first, 0], times[nucleus, 0], times[end, 2]], dim=1)
    return add_up(progress(times[:, :, None], anchors[:, None, :-1], anchors[:, None, 1:]))


def insistence(segments: Segments, places: Tensor) -> Tensor:
    """[N, 3] from 0 to 1: how far the pitch carries meaning, as it does in a question's end and in an added pattern."""
    first, full = INSISTS_FROM
    in_rise = ((places - first) / (full - first)).clamp(0, 1) * (segments.pattern == pattern_id(QUESTION))[:, None]
    return in_rise + (segments.pattern >= len(PHRASE_TYPES))[:, None]


class PhrasePatterns:
    """Arrays: rising `places`, their `keeps`, and their `heights` in semitones, each [len(PHRASE_TYPES), P]."""

    def __init__(self, arrays: Arrays) -> None:
        self.places, self.keeps, self.heights = arrays["places"], arrays["keeps"], arrays["heights"]

    def apply(self, pitch: Tensor, segments: Segments, places: Tensor) -> Tensor:
        """[N, 3] -> [N, 3]. A syllable with a tone keeps all of its contour."""
        weights = point_weights(places, self.places[segments.pattern])
        keep, height = (add_up(weights * each[segments.pattern, None]) for each in (self.keeps, self.heights))
        return pitch * torch.where(segments.tone[:, None] > 0, keep.clamp(min=1), keep) + height
