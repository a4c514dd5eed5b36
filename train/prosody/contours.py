"""Least-squares Bézier curves through the pitch of spans, and trees that cluster them."""

from dataclasses import dataclass

import torch
from torch import Tensor

from train.prosody.examples import ProsodyExamples, stored_word_classes
from train.support.trees import MOST_LEVELS
from tts_torch.compute.arrays import Arrays
from tts_torch.prosody.curves import bernstein
from tts_torch.prosody.descriptions import describe_spans, with_word_classes
from tts_torch.prosody.spans import Spans

STIFFNESS = 0.05  # in frames: keeps the control points of a span with few frames from flying apart
THRESHOLDS = 7  # tried for each feature
LEAST_SHRINKAGE = 1e-3


class Curves:
    """The U example spans of one kind, each to be drawn with C control points, over the examples' F frames."""

    def __init__(self, examples: ProsodyExamples, spans: Spans, order: int, word_classes: bool = False) -> None:
        frames, segments = examples.frames, examples.corpus.segments
        self.rows = examples.openers(spans)  # [U]
        features = describe_spans(segments, spans)
        self.features = with_word_classes(features, segments, spans, stored_word_classes(word_classes))[self.rows]
        self.span = torch.searchsorted(self.rows, spans.first[frames.row])  # [F]
        self.basis = bernstein(frames.places(spans.places(examples.corpus.seconds)).double(), order)  # [F, C]

    def moments(self, values: Tensor) -> Tensor:
        """[F] -> [U, C] each span's sum of the values times the basis."""
        total = self.basis.new_zeros(len(self.rows), self.basis.shape[1])
        return total.index_add_(0, self.span, self.basis * values[:, None])

    def grams(self, weight: Tensor) -> Tensor:
        """[F] -> [U, C, C]. With the moments, all that a weighted least-squares fit to any set of spans needs."""
        return torch.stack([self.moments(weight * column) for column in self.basis.T], dim=1)

    def fit_each(self, pitch: Tensor, weight: Tensor) -> Tensor:
        """[F], [F] -> [U, C] the control points of each span's own curve."""
        steps = torch.eye(self.basis.shape[1], dtype=torch.float64).diff(dim=0)
        return torch.linalg.solve(self.grams(weight) + STIFFNESS * steps.T @ steps, self.moments(weight * pitch))

    def draw(self, controls: Tensor) -> Tensor:
        """[U, C] -> [F]."""
        return (controls[self.span] * self.basis).sum(1)


@dataclass(frozen=True)
class Questions:
    """Q questions of the form `feature > threshold`, and their answers for U spans."""

    feature: Tensor  # [Q]
    threshold: Tensor  # [Q]
    answers: Tensor  # [U, Q] bool

    @classmethod
    def about(cls, features: Tensor) -> "Questions":
        asked = []
        for index, column in enumerate(features.T):
            levels = column.unique()
            cuts = (levels[1:] + levels[:-1]) / 2
            if len(cuts) > THRESHOLDS:
                even = column.quantile(torch.linspace(0, 1, THRESHOLDS + 2)[1:-1])
                cuts = cuts[torch.searchsorted(cuts, even).clamp(max=len(cuts) - 1).unique()]
            asked += [(index, cut) for cut in cuts.tolist()]
        feature, threshold = map(torch.tensor, zip(*asked or [(0, 0.0)], strict=True))
        return cls(feature, threshold, features[:, feature] > threshold)


def grow_curve_tree(questions: Questions, grams: Tensor, moments: Tensor, leaf_size: int, shrinkage: float) -> Arrays:
    """A `Tree` whose every node holds the one curve that best fits all of its spans at once.

    Each split is the one that most lowers the squared error of those curves. A node's curve is drawn towards its
    parent's as if by `shrinkage` more spans.
    """
    size = moments.shape[1]
    typical = grams.mean(0) + 1e-6 * torch.eye(size)
    prior = max(shrinkage, LEAST_SHRINKAGE) * typical
    statistics = torch.cat([grams.flatten(1), moments, torch.ones(len(grams), 1)], dim=1)
    nodes = [(torch.arange(len(grams)), torch.linalg.solve(typical, moments.mean(0)), 0)]
    asked, children = [], []
    for node, (members, curve, depth) in enumerate(nodes):  # grows as it goes
        asked.append(0)
        children.append([node, node])
        if depth == MOST_LEVELS or len(members) < 2 * leaf_size:
            continue
        answers, own = questions.answers[members], statistics[members]
        yes = answers.T.double() @ own
        sides = torch.stack([own.sum(0) - yes, yes], dim=1)
        allowed = (sides[..., -1].amin(1) >= leaf_size).nonzero()[:, 0]
        if not len(allowed):
            continue
        gram, moment = sides[allowed, :, : size**2].unflatten(2, (size, size)), sides[allowed, :, size**2 : -1]
        unexplained = moment - gram @ curve
        change = torch.linalg.solve(gram + prior, unexplained[..., None])[..., 0]
        best = (change * unexplained).sum((1, 2)).argmax()
        asked[node], children[node] = int(allowed[best]), [len(nodes), len(nodes) + 1]
        nodes += [(members[answers[:, asked[node]] == side], curve + change[best, side], depth + 1) for side in (0, 1)]
    return {
        "feature": questions.feature[asked],
        "threshold": questions.threshold[asked],
        "children": torch.tensor(children),
        "value": torch.stack([curve for _, curve, _ in nodes]).float(),
        "levels": torch.arange(nodes[-1][2]),
    }


def cluster_controls(features: Tensor, controls: Tensor, leaf_size: int, shrinkage: float) -> Arrays:
    """A `Tree` that predicts control points [U, C] which were extracted beforehand."""
    identity = torch.eye(controls.shape[1], dtype=torch.float64).expand(len(controls), -1, -1)
    return grow_curve_tree(Questions.about(features), identity, controls, leaf_size, shrinkage)
