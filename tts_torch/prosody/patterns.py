"""Pitch by rule: straight lines between inflection points, for the phrase, the accent group and the tone.

A point's place runs from 0 at the start of its span, through 1 where the first accented vowel starts and 2 in the
middle of the last, to 3 at the end.
"""

import torch
from torch import Tensor

from tts_torch.compute.arrays import Arrays, under_prefix
from tts_torch.features.segments import Segments, pattern_id
from tts_torch.prosody.curves import add_up, close_gaps, point_weights
from tts_torch.prosody.descriptions import TONE_COLUMNS
from tts_torch.prosody.spans import Spans, pattern_spans, point_times, progress
from tts_torch.text.records import DECLARATIVE, EXCLAMATION, OPEN, QUESTION

SPOKEN_PATTERNS = (DECLARATIVE, QUESTION, EXCLAMATION, OPEN, "accent")
PATTERNS = (*SPOKEN_PATTERNS, "level", *TONE_COLUMNS)
ADDED = "added"  # `added.NAME` is the row of a pattern that the user added, after those of PATTERNS
LAST_PLACE = 3


def _phrase_pattern(segments: Segments, arrays: Arrays) -> Tensor:
    """[N] rows of the patterns. A wh-question is declarative, unless a pattern was added for it."""
    row = segments.pattern * (segments.pattern <= pattern_id(OPEN))
    for name, added in under_prefix(ADDED, arrays).items():
        row = torch.where(segments.pattern == pattern_id(name), added, row)
    return row


def _anchored_places(segments: Segments, spans: Spans, times: Tensor) -> Tensor:
    """[N, 3] from 0 to LAST_PLACE."""
    first, last = spans.heads(segments)
    anchors = torch.stack([times[spans.first, 0], times[first, 0], times[last, 1], times[spans.last, 2]], dim=1)
    return add_up(progress(times[:, :, None], anchors[:, None, :-1], anchors[:, None, 1:]))


def pattern_levels(segments: Segments, seconds: Tensor, arrays: Arrays) -> list[tuple[Tensor, Tensor]]:
    """For each level, every phone's pattern [N] and the weights [N, 3, P] of its points."""
    phrases, groups, level = pattern_spans(segments), Spans.of(segments.group), PATTERNS.index("level")
    times, levels = point_times(seconds), []
    for spans, pattern in (
        (phrases, _phrase_pattern(segments, arrays)),
        (groups, torch.where(groups.total(segments.accent) > 0, PATTERNS.index("accent"), level)),
        (Spans.of(segments.syllable), level + segments.tone % (len(TONE_COLUMNS) + 1)),
    ):
        levels.append((pattern, point_weights(_anchored_places(segments, spans, times), arrays["places"][pattern])))
    return levels


class Patterns:
    """Arrays: rising `places` and their `heights` in semitones, each [patterns, P]."""

    def __init__(self, arrays: Arrays) -> None:
        self.arrays, self.heights = arrays, arrays["heights"]

    def predict(self, segments: Segments, seconds: Tensor) -> Tensor:
        phrase, group, tone = (
            add_up(weights * self.heights[pattern, None])
            for pattern, weights in pattern_levels(segments, seconds, self.arrays)
        )
        return close_gaps(phrase + group + tone, segments)
