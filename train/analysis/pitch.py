"""F0 and voicing: peaks of the window-corrected autocorrelation (Boersma's method), joined by a Viterbi search."""

import math

import torch
from torch import Tensor

from train.analysis.batches import NARROW_HOP, NARROW_RATE
from train.analysis.frames import map_windows, power_spectrum
from train.analysis.long_search import long_path

CANDIDATES = 5
WINDOW_PERIODS = 3
TILT_HZ = 1000.0  # higher harmonics are the first to blur when F0 moves, and frication lives there
VOICING_THRESHOLD = 0.5
QUIET_DB = -28.0  # below this, relative to the loudest frame, voicing needs ever more evidence
QUIET_COST_PER_DB = 0.04
LOUDEST_AT_LEAST_DB = -40.0  # so that the hum in a recording of silence is not taken for its loudest vowel
LOW_OCTAVE_COST = 0.02  # a periodic signal correlates just as well at two periods
HIGH_NOTE_COST = 0.25
JUMP_COST_PER_OCTAVE = 1.0
VOICING_SWITCH_COST = 0.5


def track_pitch(narrow: Tensor, energy: Tensor, valid: Tensor, floor: float, ceiling: float) -> tuple[Tensor, Tensor]:
    """narrow [B, T * NARROW_HOP], energy in dB and valid [B, T] -> log F0 (arbitrary where unvoiced), voiced [B, T]."""
    log_f0, strength = _candidates(narrow, floor, ceiling)
    loudest = energy.masked_fill(~valid, -math.inf).amax(1, keepdim=True).clamp(min=LOUDEST_AT_LEAST_DB)
    unvoiced = VOICING_THRESHOLD + QUIET_COST_PER_DB * (loudest + QUIET_DB - energy).clamp(min=0)
    # A burst rings at the first formant, which passes for a short, very high note.
    top_octave = (log_f0[..., 0] - math.log(ceiling / 2)).clamp(min=0) / math.log(2)
    unvoiced = unvoiced + HIGH_NOTE_COST * top_octave.square()
    scores = torch.cat([strength.masked_fill(~valid[..., None], -math.inf), unvoiced[..., None]], dim=2)

    jumps = (log_f0[:, 1:, None] - log_f0[:, :-1, :, None]).abs_().mul_(JUMP_COST_PER_OCTAVE / math.log(2))
    edge = torch.nn.functional.pad(jumps, (0, 1, 0, 1), value=VOICING_SWITCH_COST)
    edge[:, :, CANDIDATES, CANDIDATES] = 0
    edge.mul_(valid[:, 1:, None, None].to(edge)).sub_(scores[:, 1:, None])  # a step pays for the state that it reaches
    path = long_path(-scores[:, 0], edge)
    return log_f0.gather(2, path.clamp(max=CANDIDATES - 1)[..., None])[..., 0], path < CANDIDATES


def bridge_unvoiced(log_f0: Tensor, voiced: Tensor, default: float) -> Tensor:
    """Interpolate log_f0 [B, T] linearly between voiced frames and hold it at the ends; `default` with none voiced."""
    frames = voiced.shape[1]
    time = torch.arange(frames, device=voiced.device)
    before = torch.where(voiced, time, -1).cummax(1).values
    after = torch.where(voiced, time, frames).flip(1).cummin(1).values.flip(1)
    before = torch.where(before < 0, after, before).clamp(max=frames - 1)
    after = torch.where(after == frames, before, after)
    fraction = (time - before) / (after - before).clamp(min=1)
    bridged = torch.lerp(log_f0.gather(1, before), log_f0.gather(1, after), fraction)
    return torch.where(voiced.any(1, keepdim=True), bridged, default)


def _candidates(narrow: Tensor, floor: float, ceiling: float) -> tuple[Tensor, Tensor]:
    """Log F0 and strength, both [B, T, CANDIDATES], of each frame's best peaks; a missing peak has strength -inf."""
    shortest = int(NARROW_RATE / ceiling)
    longest = max(math.ceil(NARROW_RATE / floor), shortest + CANDIDATES)
    width = 2 * round(WINDOW_PERIODS * longest / 2)
    size = 128 * math.ceil((width + longest + 2) / 128)
    window = torch.hann_window(width, device=narrow.device)
    window_correlation = torch.fft.irfft(power_spectrum(window, size))[: longest + 2]
    tilt = 1 / (1 + (torch.fft.rfftfreq(size, 1 / NARROW_RATE, device=narrow.device) / TILT_HZ) ** 4)
    lags = torch.arange(shortest, longest + 1, device=narrow.device, dtype=torch.float32)

    def measure(windows: Tensor) -> Tensor:
        padded = windows.new_zeros(*windows.shape[:2], size)
        torch.mul(windows, window, out=padded[..., :width])
        raw = torch.fft.irfft(power_spectrum(padded, size).mul_(tilt))
        correlation = raw[..., shortest - 1 : longest + 2] / window_correlation[shortest - 1 :]
        correlation /= raw[..., :1] / window_correlation[:1] + 1e-12
        left, centre, right = correlation[..., :-2], correlation[..., 1:-1], correlation[..., 2:]
        # The vertex of the parabola through each three lags.
        slope = right - left
        shift = (slope / (2 * centre).sub_(left).sub_(right).mul_(2).clamp_(min=1e-9)).clamp_(-0.5, 0.5)
        height = slope.mul_(shift).mul_(0.25).add_(centre).clamp_(max=1)
        log_f0 = shift.add_(lags).reciprocal_().mul_(NARROW_RATE).log_()
        strength = height.add_((log_f0 - math.log(ceiling)).mul_(LOW_OCTAVE_COST / math.log(2)))
        best, index = torch.where((centre > left) & (centre >= right), strength, -math.inf).topk(CANDIDATES)
        return torch.stack([log_f0.gather(2, index), best], dim=2)

    peaks = map_windows(measure, narrow, NARROW_HOP, width)
    return peaks[:, :, 0], peaks[:, :, 1]
