import numpy as np
import pytest
import torch

from tts_torch.waveform.joins import best_shifts, concatenate
from tts_torch.waveform.psola import analysis_marks, psola
from tts_torch.waveform.splicing import SILENCE

RATE, PERIOD = 16_000, 100


def pulses(length=8000):
    """A voiced sound with a closure every PERIOD samples, after the opening silence that voices have."""
    phase = torch.arange(length) % PERIOD
    sound = 10_000 * torch.exp(-phase / 20) * torch.cos(phase * 0.4)
    sound[:1000] = 0
    return sound.short()


def test_a_join_moves_to_the_same_phase():
    starts = torch.tensor([5030, 4975, 5000])
    shifts = best_shifts(pulses(), torch.full((3,), 2000), starts, torch.full((3,), 999), 160, 64)
    assert shifts.tolist() == [-30, 25, 0]


def test_a_join_never_moves_past_the_end_of_its_unit():
    assert best_shifts(pulses(), torch.tensor([2000]), torch.tensor([4975]), torch.tensor([10]), 160, 64) <= 10


def test_joins_in_phase_leave_no_trace_even_when_their_fades_overlap():
    audio = pulses()
    joined = concatenate(audio, torch.tensor([0, 500, 540]), torch.tensor([2000, 3000, 4100]), 1000, 160)
    assert torch.equal(joined, audio[2000:3000] / 32768)


def test_a_cut_into_silence_fades_without_a_click():
    audio = torch.cat([torch.zeros(1000), torch.full((3000,), 16384)]).short()
    joined = concatenate(audio, torch.tensor([0, 500]), torch.tensor([2000, SILENCE]), 1000, 160)
    assert joined[0] == 0.5 and joined[-1] == 0 and joined.diff().abs().max() < 0.01


@pytest.mark.parametrize(("stretch", "factor"), [(1, 1), (1.5, 1), (1, 1.25), (0.7, 0.8)])
def test_psola_sets_length_and_pitch_apart(stretch, factor):
    samples = pulses().float()
    marks, voiced = analysis_marks(np.arange(1000, 8000, PERIOD), len(samples), RATE)
    changed = psola(samples, marks, voiced, marks * stretch, np.full(len(voiced), factor))
    assert len(changed) == round(len(samples) * stretch)
    middle = changed[2000:5000].numpy()
    assert 60 + np.correlate(middle, middle, "full")[len(middle) + 59 :][:100].argmax() == round(PERIOD / factor)
    if stretch == factor == 1:
        assert torch.allclose(changed, samples, atol=0.1)
