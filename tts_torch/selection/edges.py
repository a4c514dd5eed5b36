"""The units' edges, factored so that one matrix product compares every end with every start."""

import torch
from torch import Tensor

from tts_torch.compute.arrays import for_random_reads
from tts_torch.compute.quantising import quantise
from tts_torch.features.acoustics import END, ENERGY, PITCH, POINT, START, UNIT_CEPSTRA, VOICING

DISTANCE, PITCH_STEP, FREE_JOIN = slice(0, -3), slice(-3, -1), slice(-1, None)  # columns of `Edges.factors`


def distance_factors(left: Tensor, right: Tensor) -> tuple[Tensor, Tensor]:
    """[..., C] twice -> [..., C + 2] twice, whose dot product is the squared distance."""
    left, right = quantise(left, 4), quantise(right, 4)
    left_square, right_square = (left * left).sum(-1, keepdim=True), (right * right).sum(-1, keepdim=True)
    return (
        torch.cat([-2 * left, left_square, torch.ones_like(left_square)], dim=-1),
        torch.cat([right, torch.ones_like(right_square), right_square], dim=-1),
    )


class Edges:
    def __init__(self, acoustics: Tensor, free_joins: tuple[Tensor, Tensor]) -> None:
        """One unit leads to another for free where its number in the first [U] is the other's in the second."""
        self.tails, self.heads = acoustics[:, END : END + POINT], acoustics[:, START : START + POINT]
        self.free_joins = free_joins
        self._factors: dict[tuple[float, float], tuple[Tensor, Tensor]] = {}

    def factors(self, energy: float, voicing: float) -> tuple[Tensor, Tensor]:
        """[U, C] twice, in one row so that one fetch from memory serves a whole join.

        DISTANCE are the `distance_factors` of the cepstra, with energy and voicing scaled by these. The dot product of
        PITCH_STEP is the difference in pitch if both sides are voiced. FREE_JOIN is the unit's number.
        """
        if (energy, voicing) not in self._factors:
            sides = self.tails, self.heads
            scaled = (
                torch.column_stack([side[:, :UNIT_CEPSTRA], side[:, ENERGY] * energy, side[:, VOICING] * voicing])
                for side in sides
            )
            left, right = distance_factors(*scaled)
            left_pitch, right_pitch = (quantise(side[:, PITCH], 8) * side[:, VOICING] for side in sides)
            self._factors[energy, voicing] = (
                for_random_reads(torch.column_stack([left, left_pitch, -self.tails[:, VOICING], self.free_joins[0]])),
                for_random_reads(torch.column_stack([right, self.heads[:, VOICING], right_pitch, self.free_joins[1]])),
            )
        return self._factors[energy, voicing]
