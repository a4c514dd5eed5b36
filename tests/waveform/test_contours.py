from types import SimpleNamespace

import numpy as np
import pytest
import torch

from tts_torch.features.acoustics import DURATION, END, MEAN, PITCH, START, VOICING, WIDTH, points
from tts_torch.waveform.contours import Chosen, corrected_prosody, linear_prosody, smoothed_prosody
from tts_torch.waveform.modification import plan_retiming
from tts_torch.waveform.psola import Psola
from tts_torch.waveform.splicing import Splice


def test_smoothing_closes_a_pitch_jump_and_bypasses_the_rest_of_a_long_run():
    acoustics = np.zeros((20, WIDTH))
    acoustics[:, [START + VOICING, END + VOICING]] = 1
    acoustics[10:, [START + PITCH, END + PITCH]] = 3
    acoustics[2, END + PITCH] = acoustics[3, START + PITCH] = 2
    edges, rows = np.arange(20)[:, None] * 0.05 + [0, 0.05], np.arange(20)
    chosen = Chosen(acoustics, acoustics, edges, rows == 10, rows < 0, rows, np.zeros(20), 200.0, 0 * rows)
    change = 12 * np.log2(smoothed_prosody(chosen, SimpleNamespace(smoothing=0.04, bypass=0.15)).pitch)
    assert change[9, 1] == pytest.approx(3 + change[10, 0]) and 1.2 < change[9, 1] < 1.8
    assert not change[:6].any() and not change[14:].any()


ROWS, CONFIG = np.arange(20), SimpleNamespace(pitch_tolerance=3, duration_tolerance=2, smoothing=0.04, bypass=100)


def level_units():
    """Twenty voiced units of 50 ms at 200 Hz, which meet their targets."""
    acoustics = np.zeros((20, WIDTH))
    acoustics[:, [START + VOICING, MEAN + VOICING, END + VOICING]], acoustics[:, DURATION] = 1, np.log(0.05)
    edges = ROWS[:, None] * 0.05 + [0, 0.05]
    return Chosen(acoustics, acoustics.copy(), edges, ROWS == 10, ROWS < 0, ROWS // 2, np.zeros(20), 200.0, 0 * ROWS)


def raise_targets(chosen, rows, semitones):
    points(torch.from_numpy(chosen.targets))[rows, :, PITCH] += semitones


def pulses_after(changes, periods=(80,)):
    """The samples before and after, and the places of the pulses after."""
    epochs = np.cumsum(np.resize(periods, 199))
    samples = torch.rand(16_000, generator=torch.Generator().manual_seed(0)) / 100
    samples[epochs] = 0.8
    start, psola = 128 + ROWS * 800, Psola(16_000, torch.device("cpu"))
    splice = Splice(ROWS * 800, start, start + 800, start[:1], start[-1:] + 800, 16_256, ROWS[:0], 0 * ROWS)
    changed = samples
    if retiming := plan_retiming(splice, changes, epochs, psola, 16_000):
        changed = psola.fader.lay(torch.nn.functional.pad(samples, (128, 128)), retiming.fades)
        changed = changed[retiming.splice.sentence_start[0] : retiming.splice.sentence_end[0]]
    return samples, changed, np.flatnonzero(changed > 0.4)


def test_only_an_audible_miss_is_corrected_and_the_rest_keeps_its_samples():
    chosen = level_units()
    raise_targets(chosen, slice(0, 4), 2.5)
    raise_targets(chosen, slice(8, 14), 6)
    before, after, pulses = pulses_after(corrected_prosody(chosen, CONFIG))
    assert torch.equal(before[:5000], after[:5000]) and torch.equal(before[12_500:], after[12_500:])
    assert np.diff(pulses[(pulses > 8000) & (pulses < 9600)]).mean() == pytest.approx(80 / 2 ** (3 / 12), rel=0.02)


def test_a_pitch_that_carries_meaning_is_met_in_full():
    chosen = level_units()
    raise_targets(chosen, slice(10, 20), 2.5)
    chosen.insistence[10:] = 1
    pulses = pulses_after(corrected_prosody(chosen, CONFIG))[2]
    assert np.diff(pulses[pulses > 10_000]).mean() == pytest.approx(80 / 2 ** (2.5 / 12), rel=0.02)


def test_a_phone_is_retimed_only_if_it_is_far_too_short_or_long():
    chosen = level_units()
    chosen.targets[:6, DURATION] += np.log([1.8, 1.8, 3.05, 3.05, 0.26, 0.26])
    assert corrected_prosody(chosen, CONFIG).stretch[::2] == pytest.approx([1, 1.5, 0.7, *[1] * 7], abs=0.051)


def test_linear_smoothing_removes_the_ripple_that_the_other_keeps():
    ripple = [74] * 3 + [86] * 3
    kept, removed = (
        pulses_after(each(level_units(), CONFIG), ripple)[2] for each in (smoothed_prosody, linear_prosody)
    )
    assert np.diff(removed)[5:-5].std() < 1 and np.diff(kept).std() > 5
