"""Chooses one of the speaker's own pitch contours for each accent group, by target and continuity cost."""

import torch
from torch import Tensor

from tts_torch.compute.arrays import Arrays, under_prefix
from tts_torch.compute.quantising import quantise
from tts_torch.compute.trees import Tree
from tts_torch.compute.viterbi_dispatch import search_path
from tts_torch.features.segments import Segments
from tts_torch.prosody.curves import bezier, close_gaps
from tts_torch.prosody.descriptions import TONE_COLUMNS, context_columns, describe_spans, syllable_counts
from tts_torch.prosody.spans import Spans, unit_spans

KEY_BITS = 4
KEY_LIMIT = 24.0  # with KEY_BITS, keeps every distance between keys exact in float32
CANDIDATES = 16

# How much a difference in each column of the context counts, before squaring.
_EMPHASIS = {
    "groups_before": 1.5, "groups_after": 3.0, "place_in_phrase": 1.0, "first_phrase": 0.5, "last_phrase": 1.0,
    "accent": 1.0, **dict.fromkeys(TONE_COLUMNS, 2.0),
}  # fmt: skip
_ENDINGS = ("ends_with_,", "ends_with_.", "ends_with_?", "ends_with_!")
_ENDING_EMPHASIS = 3.0


def contour_keys(segments: Segments, spans: Spans, contours: Tensor) -> Tensor:
    """[N, D] vectors whose squared distance is the target cost: place, ending, syllables and `contours` [N, C]."""
    context = context_columns(segments, *_EMPHASIS)[spans.heads(segments)[0]]
    place = torch.stack([column * weight for column, weight in zip(context.T, _EMPHASIS.values(), strict=True)], dim=1)
    ends_phrase = spans.last == Spans.of(segments.phrase).last
    ending = context_columns(segments, *_ENDINGS) * ends_phrase[:, None] * _ENDING_EMPHASIS
    keys = torch.cat([place, ending, syllable_counts(segments, spans).clamp(max=8) * 0.5, contours], dim=1)
    return quantise(keys.clamp(-KEY_LIMIT, KEY_LIMIT), KEY_BITS)


class ContourSelection:
    """Arrays: Bézier `controls` [M, order + 1] and `keys` [M, D] of M real contours, and the costs' weights."""

    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays
        self.controls, self.keys, self.continuity = arrays["controls"], arrays["keys"], arrays["continuity"]
        self.expected = Tree(under_prefix("expected", arrays))  # the usual contour in a context, scaled as in `keys`

    def _candidates(self, wanted: Tensor) -> tuple[Tensor, Tensor]:
        """Keys [G, D] -> the cheapest contours and their target costs, each [G, K]."""
        count = len(self.keys)
        cost = wanted.square().sum(1, keepdim=True) - 2 * wanted @ self.keys.T + self.keys.square().sum(1)
        untied = (cost * 4**KEY_BITS).long() * count + torch.arange(count, device=cost.device)
        best = untied.topk(min(CANDIDATES, count), largest=False).indices
        return best, cost.gather(1, best)

    def choose(self, segments: Segments, spans: Spans) -> Tensor:
        """[N] the contour of each phone's span. The host waits for the size of the lattice, and nothing else."""
        opens = spans.opens & (segments.syllable >= 0)
        rows = opens.nonzero()[:, 0]
        expected = self.expected.predict(describe_spans(segments, spans))
        candidates, target_cost = self._candidates(contour_keys(segments, spans, expected)[rows])

        # Pitch may reset between phrases, so each is a lattice of its own.
        phrases = Spans.of(segments.phrase)
        step, lattice = phrases.before(opens)[rows], segments.phrase[rows]
        grid = (torch.stack([step, lattice]).amax(1) + 1).tolist()
        jump = self.controls[candidates.roll(1, 0), -1][:, :, None] - self.controls[candidates, 0][:, None]
        node, edge = (
            cost.new_zeros(*grid, *cost.shape[1:]).index_put_((step, lattice), cost)
            for cost in (target_cost, jump * jump * self.continuity)
        )
        chosen = candidates.gather(1, search_path(node, edge)[step, lattice, None].long())[:, 0]
        return chosen[(opens.cumsum(0) - 1).clamp(min=0)]

    def predict(self, segments: Segments, seconds: Tensor) -> Tensor:
        spans = unit_spans(self.arrays, segments)
        return close_gaps(bezier(self.controls[self.choose(segments, spans)], spans.places(seconds)), segments)
