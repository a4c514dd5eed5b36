import numpy as np
import pytest
import torch

from tts_torch.waveform.psola import Psola, analysis_marks

RATE, PERIOD, MARGIN = 16_000, 100, 128


def pulses(epochs, length):
    sound = np.zeros(length, np.float32)
    sound[epochs] = 1
    return np.convolve(sound, np.exp(-np.arange(PERIOD) / 20) * np.cos(np.arange(PERIOD) * 0.4))[:length]


def marks_of(epochs, length):
    return analysis_marks(epochs + MARGIN, np.array([MARGIN]), np.array([MARGIN + length]), RATE)


def changed(samples, epochs, stretch, factor):
    psola, marks = Psola(RATE, torch.device("cpu")), marks_of(epochs, len(samples))
    source, length = torch.from_numpy(np.pad(samples, MARGIN)).float(), round(len(samples) * stretch)
    new_marks, factors = (marks.sample - MARGIN) * stretch + MARGIN, np.full(len(marks.voiced), factor)
    fades = psola.plan(marks, new_marks, factors, length + 2 * MARGIN, len(source))
    return psola.fader.lay(source, fades)[MARGIN:][:length].numpy(), fades


def correlations(samples):
    return np.correlate(samples, samples, "full")[len(samples) - 1 :] / (samples @ samples)


@pytest.mark.parametrize(("stretch", "factor"), [(1, 1), (1.5, 1), (1, 1.25), (0.7, 0.8)])
def test_length_and_pitch_are_set_apart(stretch, factor):
    epochs = np.arange(1000, 7000, PERIOD)
    samples = pulses(epochs, 8000)
    result, _ = changed(samples, epochs, stretch, factor)
    assert np.flatnonzero(result > 0.5)[[0, -1]] == pytest.approx(epochs[[0, -1]] * stretch, abs=1.3 * PERIOD)
    assert 60 + correlations(result[2000:4500])[60:160].argmax() == round(PERIOD / factor)
    if stretch == factor == 1:
        assert np.allclose(result, samples, atol=1e-7)


def test_a_change_of_rate_keeps_the_periods_as_they_were_recorded_and_fades_only_where_it_drops_one():
    periods = PERIOD + np.random.default_rng(0).integers(-3, 4, 200)
    epochs = 500 + periods.cumsum()
    result, fades = changed(pulses(epochs, 21_000), epochs, 0.9, 1)
    spoken = np.diff(np.flatnonzero((result[1:] > 0.5) & (result[:-1] < 0.3)))
    assert len(spoken) == pytest.approx(180, abs=2) and np.abs(spoken - PERIOD).max() <= 9
    assert spoken.std() == pytest.approx(periods.std(), rel=0.2) and len(fades.blocks) < 80


@pytest.mark.parametrize("stretch", [1.5, 2, 4])
def test_drawn_out_noise_does_not_buzz(stretch):
    noise = np.random.default_rng(0).normal(size=8000).astype(np.float32)
    result, _ = changed(noise, np.zeros(0, np.int64), stretch, 1)
    assert correlations(result)[30:400].max() < 0.1 and result.std() > 0.8


def test_a_closure_that_a_join_doubled_or_lost_is_mended():
    epochs = np.arange(1000, 4000, PERIOD)
    marks = marks_of(np.sort(np.append(np.delete(epochs, 20), epochs[8] + 12)), 5000)
    assert np.array_equal(marks.sample[:-1][marks.voiced], epochs[:-1] + MARGIN)
