"""The acoustic distances that cost weights are fitted to, all in dB. `weights.distance` says what each part counts."""

import torch
from torch import Tensor

from train.config.settings import DistanceSettings
from train.cost_weights.context_classifier import hear_contexts
from train.units.measuring import CorpusUnits
from tts_torch.compute.arrays import take
from tts_torch.features.acoustics import ENERGY, PITCH, POINT, VOICING
from tts_torch.selection.layout import PART

JOIN_FRAMES = 2  # on each side of a cut
BEYOND_FRAMES = (1, 4, 7)  # past a unit's edge: as far as the formants move towards the next phone
ACROSS_FRAMES = (-3, 2)  # around a cut: the two ends of a cross-fade


class Distances:
    """Units are named by their places among the corpus's."""

    def __init__(self, points: Tensor, units: CorpusUnits, settings: DistanceSettings) -> None:
        """`points` [F, POINT] are the corpus's tracks, on the device."""
        device = points.device
        self.points, self.settings = points, settings
        scale = torch.ones(POINT)
        scale[ENERGY], scale[PITCH], scale[VOICING] = settings.energy, 0, settings.voicing
        self.scale = scale.to(device)
        self.frames, self.confusion = units.frames.to(device), units.confusion.to(device)
        # A unit's own side is the one that touches the nearer phone: 0 for its start, 1 for its end.
        self.side = (units.layout.labels[:, PART] > 0).long().to(device)
        steps = torch.tensor(BEYOND_FRAMES)
        self.steps_beyond = torch.stack([-1 - steps, steps]).to(device)  # by side
        self.contexts = (
            [each.to(device) for each in hear_contexts(units)] if settings.neighbour or settings.tone else []
        )

    def _at(self, frames: Tensor) -> Tensor:
        """[...] -> [..., POINT] scaled, without the pitch."""
        return take(self.points, frames.clamp(0, len(self.points) - 1)) * self.scale

    def _frame_by_frame(self, natural: Tensor, candidates: Tensor) -> Tensor:
        """Frame spans [N, 2] and [N, K, 2] -> [N, K]. Each candidate is stretched linearly over the natural unit."""
        length, their_length = natural[:, 1] - natural[:, 0], candidates[..., 1] - candidates[..., 0]
        unit = torch.repeat_interleave(length)
        step = torch.arange(len(unit), device=unit.device) - (length.cumsum(0) - length)[unit]
        place = ((step + 0.5) / length[unit])[:, None]
        own = take(self.points, natural[unit, 0] + step)[:, None]
        theirs = take(self.points, candidates[unit, :, 0] + (place * their_length[unit]).long())
        pitch = (own[..., PITCH] - theirs[..., PITCH]) * own[..., VOICING] * theirs[..., VOICING] * self.settings.pitch
        by_frame = ((theirs - own).mul_(self.scale).square_().sum(2) + pitch.square()).sqrt()
        mean = by_frame.new_zeros(their_length.shape).index_add_(0, unit, by_frame) / length[:, None]
        shorter = (length[:, None] / their_length).log()
        return mean + shorter.abs() * self.settings.duration + shorter.relu() * self.settings.shortfall

    def _beyond(self, units: Tensor) -> Tensor:
        """[...] -> [..., len(BEYOND_FRAMES), POINT] what was recorded next to each unit, on its own side."""
        side = self.side[units]
        return self._at(self.frames[units].gather(-1, side[..., None]) + self.steps_beyond[side])

    def between_units(self, natural: Tensor, candidates: Tensor) -> Tensor:
        """[N] and [N, K] -> [N, K] how far each candidate is from what was said. A unit is at 0 from itself."""
        settings = self.settings
        distance = self._frame_by_frame(self.frames[natural], self.frames[candidates])
        distance += settings.phone * self.confusion[candidates]
        for heard, weight in zip(self.contexts, (settings.neighbour, settings.tone), strict=False):
            distance += weight * heard.as_wanted(natural, candidates)
        if settings.movement:
            apart = self._beyond(candidates) - self._beyond(natural)[:, None]
            distance += settings.movement * apart.norm(dim=3).mean(2)
        return distance * (candidates != natural[:, None])

    def across_joins(self, natural: Tensor, left: Tensor, right: Tensor) -> Tensor:
        """[N], [N, K] and [N, K] -> [N, K, K] how unlike the two recordings are around their cuts.

        A splice before the `natural` unit also loses whatever movement the speaker made there.
        """
        around = torch.arange(-JOIN_FRAMES, JOIN_FRAMES, device=left.device)
        tail = take(self.points, self.frames[left][..., 1:] + around)
        head = take(self.points, self.frames[right][..., :1] + around)
        spectral = torch.cdist((tail * self.scale).flatten(2), (head * self.scale).flatten(2)) / len(around) ** 0.5
        voiced = tail[..., VOICING] @ head[..., VOICING].transpose(1, 2) / len(around)
        pitch = (tail[..., PITCH].mean(2)[:, :, None] - head[..., PITCH].mean(2)[:, None]).abs()
        before, after = (self._at(self.frames[natural, 0] + step) for step in ACROSS_FRAMES)
        lost = (after - before).norm(dim=1)[:, None, None]
        return spectral + pitch * voiced * self.settings.join_pitch + lost * self.settings.join_movement
