"""Finds where each join's two recordings match best, all joins of a batch at once."""

import torch
from torch import Tensor

MATCH_RATE = 2000  # Hz. The lowest harmonics are what a fade must not cancel
MATCH_LEVELS = 180  # with the taper's four steps, sums of products stay whole numbers that float32 holds exactly
CUT_STEPS = 2  # places tried on either side of the left unit's cut
SHIFT_COST = 0.1  # of similarity, for moving a whole `reach` from the glottal closure
MOVE_COST = 0.02  # for moving the cut as far as it may go


def windows(audio: Tensor, first: Tensor, length: int) -> Tensor:
    """[J] first samples -> [J, length] float. A position before the audio reads its opening silence."""
    return audio.unfold(0, length, 1).index_select(0, first.clamp(0, len(audio) - length)).float()


def _coarse(audio: Tensor, centre: Tensor, length: int, step: int) -> Tensor:
    """[J, length] sums of `step` samples around each centre."""
    fine = windows(audio, centre - length * step // 2, length * step)
    return fine.view(len(centre), length, step) @ fine.new_ones(step)


def match_joins(
    audio: Tensor, cuts: Tensor, room: Tensor, sample_rate: int, window: int, reach: int, move: int
) -> Tensor:
    """[2, J] how far to move each join's left end and right start, which `cuts` [2, J] gives.

    Both move together by up to `move` samples, and the right side by up to `reach` more, to where `window` samples
    are most alike. `room` [3, J] is the most that the left may shrink, the left may grow, and the right may shrink.
    """
    step, device = max(1, sample_rate // MATCH_RATE), audio.device
    width, reach, stride = min(max(window // step, 4), 128), max(reach // step, 1), move // (step * CUT_STEPS)
    move = stride * CUT_STEPS
    left = _coarse(audio, cuts[0], width + 2 * move, step)
    right = _coarse(audio, cuts[1], width + 2 * (move + reach + 1), step)
    scale = MATCH_LEVELS / torch.maximum(left.abs().amax(1), right.abs().amax(1)).clamp(min=1)[:, None]
    left = (left * scale).round_().unfold(1, width, max(stride, 1))  # [J, moves, width]
    right = (right * scale).round_()

    taper = (torch.sin((torch.arange(width, device=device) + 0.5) * (torch.pi / width)) * 4).round()
    tapered = left * taper
    slack = right.shape[1] - width
    taper_at_each_lag = torch.nn.functional.pad(taper, (slack, slack)).unfold(0, right.shape[1], 1).flip(0)
    power = (tapered * left).sum(2, keepdim=True) + ((right * right) @ taper_at_each_lag.T)[:, None] + 1
    similarity = 2 * (tapered @ right.unfold(1, slack + 1, 1).contiguous()) / power  # [J, moves, lags]

    moves = torch.arange(left.shape[1], device=device)[:, None] * stride - move
    lags = torch.arange(-move - reach, move + reach + 1, device=device)
    cost = SHIFT_COST * ((lags - moves) / reach).square() + MOVE_COST * (moves / max(move, 1)).square()
    shrink, grow, cut_off = room[:, :, None, None]
    barred = ((lags - moves).abs() > reach) | (moves * -step > shrink) | (moves * step > grow) | (lags * step > cut_off)
    best = (similarity[..., 1:-1] - cost).masked_fill_(barred, -torch.inf).flatten(1).argmax(1)
    which_move, which_lag = best // len(lags), best % len(lags)

    # A parabola through the best lag and its neighbours finds the sample between two coarse steps.
    around = (best + 2 * which_move)[:, None] + torch.arange(3, device=device)
    before, at, after = similarity.flatten(1).gather(1, around).unbind(1)
    between = ((after - before) / (2 * (2 * at - before - after)).clamp(min=1e-3)).clamp(-0.5, 0.5)
    shift = ((lags[which_lag] + between) * step).round().long().minimum(room[2])
    return torch.stack([moves[which_move, 0] * step, shift])
