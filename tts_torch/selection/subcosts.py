"""Every sub-cost, as one named entry in a table.

The first ten target and first five join entries are Tables 1 and 2 of "The UPC TTS System Description for the
2008 Blizzard Challenge".
"""

import math
from collections.abc import Callable, Collection, Iterable
from typing import Generic, NamedTuple, TypeVar

import torch
from torch import Tensor

from tts_torch.config import SelectionConfig
from tts_torch.features.acoustics import END, ENERGY, PITCH, START, UNIT_CEPSTRA, VOICING
from tts_torch.io.records import unknown_name
from tts_torch.selection import cost_columns as planes
from tts_torch.selection import layout
from tts_torch.selection.pairs import Candidates, Joins

Pairs = TypeVar("Pairs", Candidates, Joins)


class SubCost(NamedTuple, Generic[Pairs]):
    measure: Callable[[Pairs], Tensor]
    scale: float | None = None  # a distance that goes through a sigmoid has one: a typical size, where fitting starts


def _differs(label: int) -> SubCost[Candidates]:
    return SubCost(lambda c: c.differs(label))


def _other_cluster(pairs: Candidates) -> Tensor:
    """A recording of the same word counts as being in the target's cluster."""
    return pairs.differs(layout.CLUSTER) * pairs.differs(layout.SPELLING).maximum(pairs.differs(layout.PLACE))


def _pitch_ratio(pairs: Candidates) -> Tensor:
    """The difference in Hz over the lower of the two, at the start plus at the end."""
    start, end = (pairs.gap(point + PITCH).mul_(math.log(2) / 12).exp_() for point in (START, END))
    return (start + end - 2) * pairs.voiced


def _edge_precision(joins: Joins) -> Tensor:
    """[N, 1, UNIT_CEPSTRA]"""
    return joins.targets.precision[:, None, START : START + UNIT_CEPSTRA]


TARGET_SUBCOSTS: dict[str, SubCost[Candidates]] = {
    "accent": _differs(layout.ACCENT),
    "duration": SubCost(lambda c: c.size(planes.LENGTH), 0.8),
    "energy": SubCost(lambda c: c.size(planes.MEAN_ENERGY), 10.0),
    "pitch": SubCost(lambda c: c.pitch_error, 4.0),
    "final_pitch": SubCost(lambda c: c.final_pitch_error, 4.0),
    "pitch_slope": SubCost(lambda c: c.size(planes.SLOPE) * c.voiced, 2.0),
    "pitch_slope_sign": SubCost(lambda c: c.slope_turns),
    "group_position": _differs(layout.GROUP_POSITION),
    "triphone": SubCost(lambda c: c.size(planes.TRIPHONE)),
    "word": _differs(layout.SPELLING),
    "phrase": SubCost(lambda c: c.differs(layout.WORDS_BEFORE).lerp(c.differs(layout.WORDS_AFTER), 0.5)),
    "sentence": _differs(layout.IN_SENTENCE),
    "diphone": _differs(layout.NEAR),
    "near_phone": SubCost(lambda c: c.phone_distance(layout.NEAR) / 2),
    "far_phone": SubCost(lambda c: c.phone_distance(layout.FAR) / 2),
    "stress": _differs(layout.STRESS),
    "role": _differs(layout.ROLE),
    "word_edge": _differs(layout.WORD_EDGE),
    "tone": _differs(layout.TONE),
    "cluster": SubCost(_other_cluster),
    "pitch_ratio": SubCost(_pitch_ratio, 0.5),
    "too_short": SubCost(lambda c: c.size(planes.SHORTFALL)),
    "misfit": SubCost(lambda c: c.size(planes.MISFIT)),
    "predicted_spectrum": SubCost(lambda c: c.z_distance("spectrum")),
    "predicted_energy": SubCost(lambda c: c.z_distance("energy")),
    "predicted_pitch": SubCost(lambda c: c.z_distance("pitch") * c.voiced),
    "predicted_voicing": SubCost(lambda c: c.z_distance("voicing")),
    "pitch_miss": SubCost(lambda c: c.pitch_miss),
}
PACE = "pace"  # what reports call `Candidates.pace_cost`, which has no learned weight

JOIN_SUBCOSTS: dict[str, SubCost[Joins]] = {
    "energy": SubCost(lambda j: j.step(ENERGY), 10.0),
    "pitch": SubCost(lambda j: j.pitch_step, 4.0),
    "final_pitch": SubCost(lambda j: j.pitch_step * j.flag(layout.IS_FINAL), 4.0),
    "spectrum": SubCost(lambda j: j.distance(), 12.0),
    "voicing": SubCost(lambda j: j.step(VOICING)),
    "splice": SubCost(lambda j: j.targets.haste.new_ones(len(j.left), 1, 1)),
    "phone_boundary": SubCost(lambda j: (j.targets.labels[:, layout.PART] == 0).view(-1, 1, 1).float()),
    "mahalanobis": SubCost(lambda j: j.scaled_distance((_edge_precision(j) / UNIT_CEPSTRA).sqrt())),
    # Spectrum, energy and voicing in one product, and pitch with no sigmoid: a third of the work of the first five.
    "edge": SubCost(lambda j: j.distance(energy=0.5, voicing=4.0)),
    "pitch_step": SubCost(lambda j: j.pitch_step),
    # Where the network expects the sound to vary, edges that match at the cut are likelier to part around it.
    "predicted_spread": SubCost(
        lambda j: torch.linalg.vector_norm(_edge_precision(j).rsqrt(), dim=2, keepdim=True) / 4
    ),
}


def _unknown(key: str, names: Iterable[str], table: Collection[str]) -> list[str]:
    return [unknown_name(f"selection.{key}", name, table) for name in names if name not in table]


def unknown_subcosts(config: SelectionConfig) -> list[str]:
    """A message for each fault in the two lists of sub-costs. An empty list is one."""
    return _unknown("target", config.target or [""], TARGET_SUBCOSTS) + _unknown(
        "join", config.join or [""], JOIN_SUBCOSTS
    )


def unknown_fixed_weights(config: SelectionConfig) -> list[str]:
    """A message for each fixed weight that names no sub-cost."""
    fixed = config.fixed
    return _unknown("fixed.target", fixed.target, TARGET_SUBCOSTS) + _unknown("fixed.join", fixed.join, JOIN_SUBCOSTS)
