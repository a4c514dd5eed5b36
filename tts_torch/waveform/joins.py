"""Finds where each join's two recordings match best, all joins of a batch at once."""

import numpy as np
import torch
from torch import Tensor

from tts_torch.compute.arrays import chunks, joined, take
from tts_torch.compute.transfers import upload
from tts_torch.features.acoustics import END, START, VOICING
from tts_torch.features.phoneset import PAUSE_ID
from tts_torch.selection.inventory import Inventory
from tts_torch.selection.layout import PHONE

MATCH_RATE = 2000  # Hz. The lowest harmonics are what a fade must not cancel
MATCH_LEVELS = 160  # with the taper's four steps, sums of products stay whole numbers that float32 holds exactly
CUT_STEPS = 2  # places tried on either side of the left unit's cut
SHIFT_COST = 0.1  # of similarity, for moving a whole `reach` from the glottal closure
MOVE_COST = 0.02  # for moving the cut as far as it may go
CPU_CHUNK_JOINS = 256
BARRED = 1e6
CUTS, ROOM, VOICED = slice(0, 2), slice(2, 5), 5  # the columns of `UnitJoins.sides`


def windows(audio: Tensor, first: Tensor, length: int) -> Tensor:
    """[J] first samples -> [J, length] float. A position before the audio reads its opening silence."""
    return audio.unfold(0, length, 1).index_select(0, first.clamp(0, len(audio) - length)).float()


class JoinMatcher:
    """Both sides of a join move together by up to `move` samples, and the right side by up to `reach` more.

    They move to where `window` samples are most alike, as judged on sums of a few samples each.
    """

    def __init__(self, audio: Tensor, sample_rate: int, window: int, reach: int, move: int) -> None:
        self.audio, self.step = audio, max(1, sample_rate // MATCH_RATE)
        width, reach = min(max(window // self.step, 4), 128), max(reach // self.step, 1)
        moves = np.unique(np.arange(-CUT_STEPS, CUT_STEPS + 1) * (move // (self.step * CUT_STEPS)))
        shifts, most = np.arange(-reach - 1, reach + 2), int(moves[-1])  # the outer two only serve as neighbours
        self.span, self.margin = width + 2 * most, reach + 1
        self.length = self.span + 2 * self.margin

        taper = np.round(4 * np.sin((np.arange(width) + 0.5) * (np.pi / width)))
        tapers = np.stack([np.pad(taper, (most + each, most - each)) for each in moves])  # [moves, span]
        shift, moved = np.tile(shifts, len(moves)), moves.repeat(len(shifts))  # of each way to move the join
        place = np.arange(self.length) - self.margin - most - np.stack([moved, moved + shift])[..., None]
        powers = np.hstack(list(taper.take(place, mode="clip") * (place >= 0) * (place < width)))  # [ways, 2 * length]
        self.costs = SHIFT_COST * (shift / reach) ** 2 + MOVE_COST * (moved / max(most, 1)) ** 2
        self.moved = np.stack([moved, moved + shift]) * self.step
        needs = np.stack([-self.moved[0], self.moved[0], self.moved[1]]) + BARRED * (np.abs(shift) > reach)
        tables = 2 * tapers, powers.T, -self.costs.reshape(len(moves), -1), needs, np.ones(self.step), np.ones(1)
        floats = tuple(np.ascontiguousarray(table, np.float32) for table in tables)
        floats, self._around = upload(audio.device, floats, np.arange(-1, 2))
        self._tapers, self._powers, self._gains, self._needs, self._ones, self._one = floats

    def _scores(self, first: Tensor) -> Tensor:
        """The first samples [J, 2] -> [J, ways] the similarity, less the cost of moving so."""
        fine = windows(self.audio, first.view(-1), self.length * self.step)
        coarse = (fine.view(-1, self.step) @ self._ones).view(len(first), -1)
        coarse.div_(coarse.abs().amax(1, keepdim=True).clamp_(min=1)).mul_(MATCH_LEVELS).round_()
        left, right = coarse[:, None, self.margin : self.margin + self.span], coarse[:, self.length :]
        products = torch.mul(
            right.unfold(1, self.span, 1), left, out=coarse.new_empty(len(first), 2 * self.margin + 1, self.span)
        )
        alike = (self._tapers @ products.view(-1, self.span).T).view(-1, *products.shape[:2]).transpose(0, 1)
        scores = torch.addmm(self._one, coarse.square_(), self._powers)
        powers = scores.view(alike.shape)
        torch.addcdiv(self._gains, alike, powers, out=powers)
        return scores

    def match(self, cuts: Tensor, room: Tensor) -> tuple[Tensor, Tensor]:
        """The best way [J, 1] to move each join, and the scores [J, 3] of that and of one step to either side.

        `cuts` [J, 2] are the left end and the right start. `room` [J, 3] is the most that the left may shrink, the
        left may grow, and the right may shrink.
        """
        first = cuts - self.length * self.step // 2
        parts = [self._scores(first[rows]) for rows in chunks(len(cuts), CPU_CHUNK_JOINS, cuts.device)]
        scores = joined(parts)
        lacking = (self._needs - room[:, :, None]).amax(1).relu_()
        best = scores.sub(lacking, alpha=BARRED).argmax(1, keepdim=True)
        return best, scores.gather(1, best + self._around)

    def moves(self, best: np.ndarray, scores: np.ndarray, room: np.ndarray) -> np.ndarray:
        """From what `match` found -> [2, J] how many samples the left end and the right start move."""
        before, at, after = (scores + self.costs[best + np.arange(-1, 2)]).T
        # A parabola through the best shift and its neighbours finds the sample between two coarse steps.
        between = ((after - before) / np.maximum(2 * (2 * at - before - after), 1e-3)).clip(-0.5, 0.5)
        moved = self.moved[:, best[:, 0]]
        moved[1] = np.minimum(moved[1] + (between * self.step).round(), room[:, 2])
        return moved


class UnitJoins:
    """Matches the joins of a path on its device, so that the host waits only once for both.

    A join with no voice on either side has no phase to match, and stays where it is.
    """

    def __init__(self, matcher: JoinMatcher, inventory: Inventory, most_move: int) -> None:
        """Takes an inventory on the CPU. A pause keeps its exact length."""
        start, end, acoustics = inventory.start.numpy(), inventory.end.numpy(), inventory.acoustics.numpy()
        is_speech = inventory.labels.numpy()[:, PHONE] != PAUSE_ID
        spare, none = (end - start - 1).clip(min=0) // 2 * is_speech, np.zeros_like(start)
        # A join's row is the sum of its left unit's and its right unit's: the cuts, the room, and the voiced sides.
        self.sides = (
            np.stack([end, none, spare, most_move * is_speech, none, acoustics[:, END + VOICING] > 0], 1),
            np.stack([none, start, none, none, spare, acoustics[:, START + VOICING] > 0], 1),
        )
        self.matcher, self._sides = matcher, upload(matcher.audio.device, *self.sides)

    def match(self, units: Tensor) -> tuple[Tensor | None, Tensor, Tensor]:
        """For a path [N]: the joins that were tried, or None for all N - 1, and what `JoinMatcher.match` found."""
        table, tried = take(self._sides[0], units[:-1]).add_(take(self._sides[1], units[1:])), None
        if table.is_cpu:  # a GPU tries them all, since the host would have to wait for their number
            rows = table.numpy()
            is_wanted = (rows[:, 0] != rows[:, 1]) & (rows[:, VOICED] > 0)
            is_wanted[0] = True  # so that there is one
            tried = torch.from_numpy(is_wanted.nonzero()[0])
            table = take(table, tried)
        return tried, *self.matcher.match(table[:, CUTS], table[:, ROOM])

    def move(
        self,
        spans: np.ndarray,
        units: np.ndarray,
        joins: np.ndarray,
        found: tuple[np.ndarray | None, np.ndarray, np.ndarray],
    ) -> None:
        """Changes the `spans` [2, N] of the path's `units`, at the `joins` [J] before these places of it."""
        tried, best, scores = found
        table = self.sides[0][units[joins - 1]] + self.sides[1][units[joins]]
        is_voiced = table[:, VOICED] > 0
        before = joins[is_voiced] - 1
        rows = before if tried is None else tried.searchsorted(before)
        left, right = self.matcher.moves(best[rows], scores[rows], table[is_voiced, ROOM])
        spans[1, before] += left
        spans[0, before + 1] += right
