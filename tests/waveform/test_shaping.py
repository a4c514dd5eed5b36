import numpy as np
import pytest
import torch

from train.analysis import analyse
from train.analysis.spectrum import CEPSTRUM_TO_DB
from tts_torch.features.acoustics import ENERGY, UNIT_CEPSTRA, WIDTH, points
from tts_torch.waveform.shaping import LEVEL_SHARE, MOST_GAIN, Shaper, padded_count
from tts_torch.waveform.splicing import Splice

UNITS = 16


def shaped(column, decibels, rate=16_000, share=1.0, joins=range(1, UNITS), is_speech=True, tilt=1.0, sound=None):
    """A second or so of noise, or of a constant `sound`, before and after shaping by these errors of its units."""
    shaper = Shaper(share, 0.2, rate, torch.device("cpu"), tilt)
    edges = shaper.hop * (2 + 3 * np.arange(UNITS + 1))
    total, sentence = edges[-1] + 2 * shaper.hop, np.zeros(UNITS, np.int64)
    splice = Splice(edges[:-1], edges[:-1], edges[1:], edges[:1], edges[-1:], total, np.array(joins), sentence)
    noise = torch.zeros(splice.total)
    noise[edges[0] : edges[-1]].normal_(0, 0.05, generator=torch.Generator().manual_seed(0))
    if sound:
        noise[edges[0] : edges[-1]] = sound
    errors = torch.zeros(UNITS, WIDTH)
    points(errors)[..., column] = decibels
    samples = noise.clone()
    if frames := shaper.plan(splice, np.full(UNITS, is_speech), points(errors)[..., ENERGY].numpy()):
        shaper.shape(samples, errors, frames)
    return noise, samples


def measured_change(pair, rate=16_000):
    before, after = analyse(pair, rate, torch.device("cpu"), pitch_range=(75, 400))
    cepstra = (after.mfcc - before.mfcc)[20:-20, 1 : UNIT_CEPSTRA + 1].mean(0) * CEPSTRUM_TO_DB
    return cepstra, float((after.energy - before.energy)[20:-20].mean())


@pytest.mark.parametrize(("column", "rate", "share"), [(0, 16_000, 1), (3, 16_000, 0.5), (6, 44_100, 1)])
def test_the_analysis_finds_the_change_that_was_asked_for_at_the_same_level(column, rate, share):
    cepstra, level = measured_change(shaped(column, 2.0, rate, share), rate)
    assert cepstra == pytest.approx(2.0 * share * np.eye(UNIT_CEPSTRA)[column], abs=0.25)
    assert rate > 16_000 or abs(level) < 0.3  # the analysis hears only the lowest 8 kHz


def test_without_tilt_the_slope_stays_and_the_formants_still_move():
    assert torch.allclose(*shaped(0, 2.0, tilt=0.0), atol=1e-6)
    assert torch.equal(shaped(3, 2.0, tilt=0.0)[1], shaped(3, 2.0)[1])


def test_the_level_follows_its_target():
    cepstra, level = measured_change(shaped(ENERGY, -5.0))
    assert level == pytest.approx(-5 * LEVEL_SHARE, abs=0.1) and cepstra.abs().max() < 0.1


def test_a_changing_level_glides_and_does_not_step_from_frame_to_frame():
    _, samples = shaped(ENERGY, torch.linspace(-8, 0, 2 * UNITS + 1).unfold(0, 3, 2), sound=0.5)
    slope = (20 * samples[3000:-3000].log10()).diff()
    assert slope.unfold(0, 64, 64).mean(1).min() > slope.mean() / 2


def test_nothing_is_raised_far():
    _, level = measured_change(shaped(ENERGY, 8.0))
    assert level == pytest.approx(20 * np.log10(MOST_GAIN), abs=0.1)


def test_pauses_and_speech_far_from_a_join_are_left_as_recorded():
    assert torch.equal(*shaped(0, 5.0, is_speech=False))
    noise, changed = shaped(0, 5.0, joins=[2])
    assert (changed - noise)[:4000].abs().max() > 0.01
    assert torch.equal(changed[8000:], noise[8000:])


def test_a_gpu_gets_few_sizes_of_fft():
    counts = {frames: padded_count(frames, torch.device("cuda")) for frames in range(1, 100_000, 7)}
    assert len(set(counts.values())) < 20 and all(own <= each <= 1.5 * own + 256 for own, each in counts.items())


def test_the_top_of_a_wide_band_follows_the_level():
    before, after = (torch.fft.rfft(each)[len(each) // 4 :].abs() for each in shaped(ENERGY, -5.0, 48_000))
    assert 20 * (after.norm() / before.norm()).log10() == pytest.approx(-5 * LEVEL_SHARE, abs=0.3)
