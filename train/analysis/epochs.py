"""Glottal closure instants, from a running phase that gains exactly one turn per period.

Picking peaks doubles, skips and jitters. Instead, the F0 track is integrated to a carrier, the carrier is locked to the
waveform's fundamental, and the result is turned so that whole turns fall where the linear-prediction residual is
strongest. The residual's power has no sign, so the recording's polarity does not matter and need not be guessed.
"""

import math

import torch
from torch import Tensor
from torch.nn.functional import pad

from train.analysis.batches import NARROW_HOP, NARROW_RATE
from train.analysis.frames import FRAME_RATE, map_windows, power_spectrum

LPC_ORDER = 10
LPC_WINDOW = 200
LPC_FFT_SIZE = 256
PHASE_RATE = 2000
PHASE_HOP = PHASE_RATE // FRAME_RATE
PULSE_WEIGHT = 0.1  # enough for the residual's pulses to lead where a telephone line has removed the fundamental
TINY = 1e-12


def glottal_phase(narrow: Tensor, log_f0: Tensor, voiced: Tensor, valid: Tensor) -> Tensor:
    """Turns of the glottal cycle, whole at each closure and never decreasing: [B, T * PHASE_HOP] float64.

    narrow [B, T * NARROW_HOP]; log_f0 (bridged), voiced and valid [B, T].
    """
    time = torch.arange(voiced.shape[1] * PHASE_HOP, device=narrow.device, dtype=torch.float64)
    period = PHASE_RATE / _sample(log_f0.double(), (time / PHASE_HOP).expand(len(narrow), -1)).exp()
    turns = period.reciprocal().cumsum(1)
    angle = (2 * math.pi * turns.frac()).float()
    cos, sin = angle.cos(), angle.sin()
    inside = valid.repeat_interleave(PHASE_HOP, dim=1)
    start, end = time + 0.5 - period / 2, time + 0.5 + period / 2

    def period_mean(signals: Tensor) -> Tensor:
        """[C, B, N] -> the mean over the period around each sample, which cancels every harmonic."""
        integral = pad((signals * inside).cumsum(-1, dtype=torch.float64), (1, 0))
        return ((_sample(integral, end) - _sample(integral, start)) / period).float()

    wave, pulses = _decimate(narrow), _decimate(_residual(narrow).square())
    power, pulse_level = period_mean(torch.stack([_decimate(narrow.square()), pulses]))
    wave = wave / (power + TINY).sqrt()
    pulses = (pulses / (pulse_level + TINY)).square()
    pulses = pulses / (period_mean(pulses[None])[0] + TINY) - 1
    parts = period_mean(period_mean(torch.stack([wave * cos, -wave * sin, pulses * cos, -pulses * sin])))
    fundamental, excitation = torch.complex(parts[0], parts[1]), torch.complex(parts[2], parts[3])

    # Where closure falls in the fundamental's cycle is a property of the speaker and the microphone.
    weight = voiced.repeat_interleave(PHASE_HOP, dim=1) * power.sqrt()
    lead = (excitation * fundamental.conj() * weight).sum(1, keepdim=True).sgn()
    offset = (fundamental * lead + PULSE_WEIGHT * excitation).angle().double() / (2 * math.pi)
    unwrapped = offset - pad(offset.diff().round().cumsum(1), (1, 0))
    return (turns + unwrapped).cummax(1).values


def closure_instants(phase: Tensor, voiced: Tensor, samples: int, sample_rate: int) -> Tensor:
    """One wave's phase [T * PHASE_HOP] and voiced [T] -> the sample positions [E] of whole turns in voiced frames."""
    before = phase.floor().diff().nonzero()[:, 0]
    low, high = phase[before], phase[before + 1]
    seconds = (before + (high.floor() - low) / (high - low)) / PHASE_RATE
    positions = (seconds * sample_rate).round().long()
    frames = (seconds * FRAME_RATE).round().long().clamp(max=len(voiced) - 1)
    return positions[voiced[frames] & (positions < samples)]


def _sample(signal: Tensor, position: Tensor) -> Tensor:
    """signal [..., B, M] at fractional positions [B, N], held beyond its ends -> [..., B, N]."""
    last = signal.shape[-1] - 1
    position = position.clamp(0, last)
    index = position.long()
    shape = (*signal.shape[:-1], -1)
    low, high = signal.gather(-1, index.expand(shape)), signal.gather(-1, (index + 1).clamp(max=last).expand(shape))
    return torch.lerp(low, high, position - index)


def _decimate(signal: Tensor) -> Tensor:
    """[B, T * NARROW_HOP] -> [B, T * PHASE_HOP], through a triangular low-pass."""
    step = NARROW_RATE // PHASE_RATE
    triangle = torch.bartlett_window(2 * step, device=signal.device) / step
    return pad(signal, (step, step - 1)).unfold(1, 2 * step, step) @ triangle


def _residual(narrow: Tensor) -> Tensor:
    """What linear prediction cannot foresee in the pre-emphasised signal: [B, T * NARROW_HOP] -> the same."""
    window = torch.hann_window(LPC_WINDOW, device=narrow.device)

    def autocorrelation(windows: Tensor) -> Tensor:
        return torch.fft.irfft(power_spectrum(windows.diff() * window, LPC_FFT_SIZE))[..., : LPC_ORDER + 1].clone()

    taps = _inverse_filter(map_windows(autocorrelation, narrow, NARROW_HOP, LPC_WINDOW + 1).permute(2, 0, 1))
    history = pad(narrow, (LPC_ORDER + 1, 0)).diff()
    residual = torch.zeros_like(narrow).unflatten(1, (-1, NARROW_HOP))
    for delay, tap in enumerate(taps):
        delayed = history.narrow(1, LPC_ORDER - delay, narrow.shape[1])
        residual.addcmul_(delayed.unflatten(1, (-1, NARROW_HOP)), tap[..., None])
    return residual.flatten(1)


def _inverse_filter(correlation: Tensor) -> Tensor:
    """The Levinson recursion: autocorrelation [LPC_ORDER + 1, B, T] -> filter taps of the same shape."""
    correlation = correlation.contiguous()
    error = correlation[0] * 1.0001 + TINY  # a trace of white noise keeps pure tones and silence solvable
    taps = torch.ones_like(correlation[:1])
    for order in range(1, LPC_ORDER + 1):
        reflection = -(taps * correlation[1 : order + 1].flip(0)).sum(0) / error
        taps = pad(taps, (0, 0, 0, 0, 0, 1))
        taps = taps + reflection * taps.flip(0)
        error = error * (1 - reflection.square())
    return taps
