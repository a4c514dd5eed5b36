"""Lays the pitch pattern of a question, an exclamation or an unfinished phrase over an intonation model's contour.

A point's place runs from 0 at the start of the phrase, through 1 where its last accented vowel starts, to 2 where its
last sonorant ends. There the pitch is the model's times the point's `keep`, plus its `height`.
"""

from dataclasses import replace

import numpy as np
import torch
from torch import Tensor

from tts_torch.compute.arrays import Arrays, take
from tts_torch.features.context import CONTEXT_FEATURES
from tts_torch.features.segments import Segments, pattern_id
from tts_torch.prosody.descriptions import is_sonorant
from tts_torch.prosody.spans import latest, pattern_spans
from tts_torch.text.records import PHRASE_TYPES, QUESTION

LAST_PLACE = 2
PLACE_STEPS = 512  # from one place to the next, in the table of the patterns
INSISTS_FROM = (0.8, 1.0)  # the places between which a question's pitch goes from a wish to a demand
ADDED_PATTERN = len(PHRASE_TYPES)  # stands for all that a voice adds, which its intonation model draws
KEEP, HEIGHT, INSISTENCE, VOICE_NEEDED = range(4)
_STOP, _QUESTION_MARK, _EXCLAMATION_MARK = (CONTEXT_FEATURES.index(f"ends_with_{mark}") for mark in ".?!")
_SHORTEST = 1e-6  # seconds


def as_statements(segments: Segments) -> Segments:
    """What the models are shown, since most have never heard a question or an exclamation. On the CPU."""
    context = segments.context.numpy().copy()
    context[:, _STOP] += context[:, _QUESTION_MARK] + context[:, _EXCLAMATION_MARK]
    context[:, [_QUESTION_MARK, _EXCLAMATION_MARK]] = 0
    return replace(segments, context=torch.from_numpy(context))


def is_insisted(pattern: np.ndarray) -> np.ndarray:
    """Whether the pitch carries meaning at the end of these patterns."""
    return (pattern == pattern_id(QUESTION)) | (pattern >= ADDED_PATTERN)


def pattern_anchors(segments: Segments) -> np.ndarray:
    """[P, 3] for each phone, the phones at whose starts its phrase has the places 0, 1 and 2. On the CPU."""
    spans = pattern_spans(segments)
    nucleus, end = spans.heads(segments)[1], latest(is_sonorant(segments))[spans.last]
    return torch.stack([spans.first, nucleus, end + 1], dim=1).numpy()


def places_between(seconds: Tensor, moments: Tensor) -> Tensor:
    """Durations [N] -> [M, 3] from 0 to LAST_PLACE.

    `moments` [M, 6] are three points and then their three anchors, each as the half duration that ends there.
    """
    # In float64 these sums are exact, so that their differences do not depend on what came before.
    halves = seconds[:, None].expand(-1, 2).flatten().cumsum(0, dtype=torch.float64)
    times, anchors = take(halves, moments)[:, None].chunk(2, dim=2)
    anchors = anchors.transpose(1, 2)
    return ((times - anchors[:, :-1]) / anchors.diff(dim=1).clamp_(min=_SHORTEST)).clamp_(0, 1).sum(1)


def pattern_places(segments: Segments, seconds: Tensor) -> Tensor:
    """[P, 3] at each phone's start, middle and end, from 0 to LAST_PLACE. On the CPU."""
    points = 2 * np.arange(len(segments))[:, None] + np.arange(3)
    return places_between(
        seconds, torch.from_numpy(np.hstack([points, 2 * pattern_anchors(segments)]).clip(min=1) - 1)
    ).float()


class PhrasePatterns:
    """Arrays: rising `places`, their `keeps`, and their `heights` in semitones, each [len(PHRASE_TYPES), P].

    Without them the patterns change no pitch, and only say where it carries meaning.
    """

    def __init__(self, arrays: Arrays | None, device: torch.device | None = None) -> None:
        place = np.arange(LAST_PLACE * PLACE_STEPS + 1) / PLACE_STEPS
        table = np.zeros((ADDED_PATTERN + 1, 2, 2, len(place), 4), np.float32)  # by pattern, tone and sonorance
        table[..., KEEP] = table[ADDED_PATTERN, ..., INSISTENCE] = 1
        table[pattern_id(QUESTION), ..., INSISTENCE] = np.interp(place, INSISTS_FROM, (0, 1))
        table[:, :, 1, :, VOICE_NEEDED] = table[:, :, 1, :, INSISTENCE]
        if arrays is not None:
            stored = (arrays[name].numpy() for name in ("places", "keeps", "heights"))
            for own, places, keeps, heights in zip(table, *stored, strict=False):
                own[..., KEEP], own[..., HEIGHT] = np.interp(place, places, keeps), np.interp(place, places, heights)
        table[:, 1, ..., KEEP] = table[:, 1, ..., KEEP].clip(min=1)  # a syllable with a tone keeps all of its contour
        self.table = torch.from_numpy(table.reshape(-1, 4)).to(device)

    @staticmethod
    def rows(segments: Segments) -> np.ndarray:
        """[P] where each phone's part of the table begins, plus a half for rounding. On the CPU."""
        variant = segments.pattern.numpy().clip(max=ADDED_PATTERN) * 2 + (segments.tone.numpy() > 0)
        return (variant * 2 + is_sonorant(segments).numpy()) * (LAST_PLACE * PLACE_STEPS + 1) + 0.5

    def look_up(self, rows: Tensor, places: Tensor) -> tuple[Tensor, ...]:
        """`rows` [N, 1] and places [N, 3] -> [N, 3] each of KEEP, HEIGHT, INSISTENCE and VOICE_NEEDED."""
        return take(self.table, rows.add(places, alpha=PLACE_STEPS).long()).unbind(2)

    def apply(self, pitch: Tensor, segments: Segments, places: Tensor) -> Tensor:
        """[P, 3] -> [P, 3], on the CPU."""
        found = self.look_up(torch.from_numpy(self.rows(segments)[:, None]), places)
        return torch.addcmul(found[HEIGHT], pitch, found[KEEP])
