"""The curves that pitch contours are drawn with."""

from functools import reduce
from math import comb

import torch
from torch import Tensor

from tts_torch.features.segments import Segments
from tts_torch.prosody.spans import Spans, latest, point_times, progress, soonest


def add_up(terms: Tensor) -> Tensor:
    """[..., K] -> [...], in one fixed order. `sum` picks its order by the shape of the batch."""
    return reduce(torch.add, terms.unbind(-1))


def bernstein(place: Tensor, order: int) -> Tensor:
    """[...] from 0 to 1 -> [..., order + 1] the weight of each control point of a Bézier curve."""
    rising, falling = [torch.ones_like(place)], [torch.ones_like(place)]
    for _ in range(order):
        rising.append(rising[-1] * place)
        falling.append(falling[-1] * (1 - place))
    return torch.stack([comb(order, k) * rising[k] * falling[order - k] for k in range(order + 1)], dim=-1)


def bezier(controls: Tensor, places: Tensor) -> Tensor:
    """Control points [N, order + 1], places [N, 3] -> [N, 3]."""
    return add_up(bernstein(places, controls.shape[1] - 1) * controls[:, None])


def point_weights(places: Tensor, points: Tensor) -> Tensor:
    """`places` [N, 3] on lines through rising `points` [N, P] -> [N, 3, P] the share of each point."""
    passed = ((places[..., None] - points[:, None, :-1]) / points.diff()[:, None]).clamp(0, 1)
    pad = torch.nn.functional.pad
    return pad(passed, (1, 0), value=1.0) - pad(passed, (0, 1))


def straight_lines(pitch: Tensor, known: Tensor, seconds: Tensor, spans: Spans) -> Tensor:
    """[N, 3] pitch, joined up between the `known` [N, 3] points of each span and level beyond them."""
    before, after = latest(known.flatten()).view(-1, 3), soonest(known.flatten()).view(-1, 3)
    before = torch.where(before // 3 < spans.first[:, None], after, before)
    after = torch.where(after // 3 > spans.last[:, None], before, after)
    times, values = point_times(seconds), pitch.flatten()
    share = progress(times, times.flatten()[before], times.flatten()[after])
    return values[before] + (values[after] - values[before]) * share


def close_gaps(pitch: Tensor, segments: Segments) -> Tensor:
    """[N, 3] -> [N, 3] in which neighbouring phones meet, and each pause leads from one phone to the next."""
    speech = segments.syllable >= 0
    start, middle, end = pitch.unbind(1)
    before, after = end.roll(1), start.roll(-1)
    follows, precedes = speech.roll(1), speech.roll(-1)
    spoken = [torch.where(follows, (start + before) / 2, start), middle, torch.where(precedes, (end + after) / 2, end)]
    left, right = torch.where(follows, before, after), torch.where(precedes, after, before)
    return torch.where(speech[:, None], torch.stack(spoken, dim=1), torch.stack([left, (left + right) / 2, right], 1))
