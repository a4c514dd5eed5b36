"""Reads the intonation patterns from the configuration, and adapts their heights to the speaker."""

import re
from itertools import pairwise
from typing import Any

import torch
from torch import Tensor

from train.prosody.examples import ProsodyExamples
from tts_torch.compute.arrays import Arrays, with_prefix
from tts_torch.errors import TTSError
from tts_torch.prosody.patterns import ADDED, LAST_PLACE, PATTERNS, SPOKEN_PATTERNS, pattern_levels

RULE_SECONDS = 2.0  # of voiced speech at a point that it takes to move the point half-way from its rule
MOST_HEIGHT = 10
_FLAT = [[place, 0] for place in range(LAST_PLACE + 1)]


def _checked_points(name: str, points: Any) -> list[list[float]]:
    def is_point(point: Any) -> bool:
        is_pair = isinstance(point, list) and len(point) == 2 and all(type(each) in (int, float) for each in point)
        return is_pair and abs(point[1]) <= MOST_HEIGHT

    if isinstance(points, list) and points and all(map(is_point, points)):
        places = [place for place, _ in points]
        if (places[0], places[-1]) == (0, LAST_PLACE) and all(after - at >= 1e-3 for at, after in pairwise(places)):
            return points
    raise TTSError(
        f"intonation.patterns.{name}={points} is not a pattern. Give [place,height] pairs whose places rise from 0 to "
        f"{LAST_PLACE} and whose heights lie within {MOST_HEIGHT} of zero, as in [[0,0],[1,1],[3,-1]]."
    )


def _added_names(patterns: Any) -> list[str]:
    if not isinstance(patterns, dict) or not set(patterns) >= set(SPOKEN_PATTERNS):
        raise TTSError(f"intonation.patterns has a missing name. Give at least: {', '.join(SPOKEN_PATTERNS)}.")
    added = [name for name in patterns if name not in SPOKEN_PATTERNS]
    for name in added:
        if name in PATTERNS or not (isinstance(name, str) and re.fullmatch("[a-z][a-z0-9_]*", name)):
            raise TTSError(f"intonation.patterns.{name} cannot name a pattern. Use another word in lower case.")
    return added


def _read_patterns(patterns: dict[str, Any], added: list[str]) -> tuple[Tensor, Tensor]:
    """Places and heights, each [patterns, P]. Short patterns are padded with points that are never reached."""
    listed = [_checked_points(name, patterns.get(name, _FLAT)) for name in (*PATTERNS, *added)]
    most = max(map(len, listed))
    padded = [points + [[LAST_PLACE + 1 + extra, 0] for extra in range(most - len(points))] for points in listed]
    places, heights = torch.tensor(padded, dtype=torch.float32).unbind(2)
    return places, heights


def _adapt(examples: ProsodyExamples, arrays: Arrays, heights: Tensor) -> Tensor:
    """Ridge regression towards the rules, so a pattern that the corpus lacks stays as it is written."""
    corpus, rows = examples.corpus, examples.rows
    count = int(rows.sum())
    design = torch.zeros(count, 3, *heights.shape)
    for pattern, weights in pattern_levels(corpus.segments, corpus.seconds, arrays):
        design[torch.arange(count), :, pattern[rows]] += weights[rows]
    design[:, :, PATTERNS.index("level")] = 0
    design = design.view(3 * count, -1)
    weighted = design.T * (examples.voicing * corpus.seconds[:, None] / 3)[rows].flatten()
    error = examples.pitch[rows].flatten() - design @ heights.flatten()
    change = torch.linalg.solve(weighted @ design + RULE_SECONDS * torch.eye(heights.numel()), weighted @ error)
    return heights + change.view_as(heights)


def fit_patterns(examples: ProsodyExamples, patterns: dict[str, Any], adapt: bool) -> Arrays:
    added = _added_names(patterns)
    places, heights = _read_patterns(patterns, added)
    rows = {name: torch.tensor([row]) for row, name in enumerate(added, len(PATTERNS))}
    arrays, heights = {"places": places} | with_prefix(ADDED, rows), heights * examples.frames.pitch.std()
    return arrays | {"heights": _adapt(examples, arrays, heights) if adapt else heights}
