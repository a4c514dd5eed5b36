"""What trees may ask about a syllable, an accent group or a phrase."""

import torch
from torch import Tensor

from tts_torch.compute.arrays import Arrays
from tts_torch.features.context import CONTEXT_FEATURES, TONES
from tts_torch.features.segments import Segments
from tts_torch.features.word_classes import WORD_CLASSES
from tts_torch.prosody.spans import Spans
from tts_torch.text.phones import MANNERS

VOICED = len(MANNERS)  # the column of `Segments.articulation`
USES_WORD_CLASSES = "uses_word_classes"  # the name of an array that such a model stores
NEIGHBOURS = 2  # spans on each side
_OF_NEIGHBOURS = ("primary_stress", "accent", "function_word", "first_syllable", "last_syllable", "word_size")
TONE_COLUMNS = tuple(f"tone_{tone}" for tone in range(1, TONES + 1))


def context_columns(segments: Segments, *names: str) -> Tensor:
    """[N, len(names)]"""
    return torch.stack([segments.context[:, CONTEXT_FEATURES.index(name)] for name in names], dim=1)


def manners(segments: Segments) -> Tensor:
    """[N] indices in MANNERS."""
    return segments.articulation[:, :VOICED].argmax(1)


def is_sonorant(segments: Segments) -> Tensor:
    """[N] bool: a phone that carries pitch well."""
    return ((manners(segments) <= MANNERS.index("nasal")) & (segments.syllable >= 0)) | (segments.role == 1)


def syllable_counts(segments: Segments, spans: Spans) -> Tensor:
    """[N, 2] how many syllables each span has, and how many of them come before its first accent."""
    nucleus = segments.role == 1
    return torch.stack([spans.total(nucleus), spans.before(nucleus)[spans.heads(segments)[0]]], dim=1).float()


def describe_spans(segments: Segments, spans: Spans) -> Tensor:
    """[N, F], alike in all rows of a span: its place, its make-up, and two spans on each side up to a pause."""
    head, _ = spans.heads(segments)
    makeup = spans.total(segments.articulation[:, 1 : VOICED + 1] > 0.5).float()
    size = (spans.last - spans.first + 1)[:, None].float()
    counts = syllable_counts(segments, spans)
    columns = [segments.context[head], segments.context[spans.last], makeup, size, counts]
    columns += [segments.articulation[rows] for rows in (spans.first, head, spans.last)]

    outline = torch.cat([context_columns(segments, *_OF_NEIGHBOURS, *TONE_COLUMNS)[head], counts[:, :1]], dim=1)
    speech = segments.syllable >= 0
    for step in ((spans.first - 1).clamp(min=0), (spans.last + 1).clamp(max=len(segments) - 1)):
        rows, present = step, speech
        for _ in range(NEIGHBOURS):
            present = present & speech[rows]
            columns.append(outline[rows] * present[:, None])
            rows = step[rows]
    return torch.cat(columns, dim=1)


def with_word_classes(features: Tensor, segments: Segments, spans: Spans, arrays: Arrays) -> Tensor:
    """[N, F] and, for a model that uses them, the classes of each span's first, accented and last word, and of the
    words before and after it."""
    if USES_WORD_CLASSES not in arrays:
        return features
    words, end = Spans.of(segments.word), len(segments) - 1
    before, after = (words.first[spans.first] - 1).clamp(min=0), (words.last[spans.last] + 1).clamp(max=end)
    # One step more crosses a pause. Two sentences have two pauses between them.
    before = (before - (segments.word[before] < 0).long()).clamp(min=0)
    after = (after + (segments.word[after] < 0).long()).clamp(max=end)
    classes = segments.word_class[torch.stack([spans.first, spans.heads(segments)[0], spans.last, before, after], 1)]
    one_hot = classes[..., None] == torch.arange(len(WORD_CLASSES), device=classes.device)
    return torch.cat([features, one_hot.flatten(1).float()], dim=1)
