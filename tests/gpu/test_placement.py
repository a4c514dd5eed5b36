"""Each stage on a pretend GPU and, where there is one, on a real GPU, beside the CPU."""

import numpy as np
import pytest
import torch

from train.acoustic_model.training import fit_network
from train.analysis import analyse
from train.cost_weights.regression import Regression, join_examples, target_examples
from train.cost_weights.stage import leave_one_out
from train.cost_weights.tuning import path_distances, tune
from train.pipeline import start_build
from tts_torch import load_voice
from tts_torch.compute.transfers import upload
from tts_torch.engine import Engine
from tts_torch.selection.layout import lay_out
from tts_torch.store.storage import read_voice
from tts_torch.text import load_language
from tts_torch.waveform.psola import Psola, analysis_marks

CPU = torch.device("cpu")


@pytest.mark.parametrize("gradients", [False, True])
def test_the_pretend_gpu_refuses_mixed_devices_and_sees_every_wait(pretend_gpu, gradients):
    with pretend_gpu(gradients) as gpu:
        values = torch.arange(4.0).to(gpu.device) * 2
        assert values.device == gpu.device and values.sum().item() == 12 and values[values > 2].cpu().tolist() == [4, 6]
        assert (gpu.traffic.uploads.total(), gpu.traffic.reads.total()) == (1, 3)
        with pytest.raises(RuntimeError, match=r"(?i)device"):
            values + torch.ones(4)


def test_features(on_gpu):
    time = torch.arange(3200) / 16_000
    wave = sum(torch.sin(2 * torch.pi * 150 * harmonic * time) / (4 * harmonic) for harmonic in range(1, 9))
    wave += 0.003 * torch.randn(len(wave), generator=torch.Generator().manual_seed(0))

    def work(device):
        return analyse([wave, wave[:2000]], 16_000, device, pitch_range=(80, 400))

    for ours, wanted in zip(on_gpu(work, reads_in=["train.analysis.analyser"]), work(CPU), strict=True):
        assert wanted.voiced.any()
        torch.testing.assert_close(vars(ours), vars(wanted) | {"epochs": ours.epochs}, atol=0.02, rtol=0)
        torch.testing.assert_close(ours.epochs, wanted.epochs, atol=1, rtol=0)


def test_the_network_preselection_costs_viterbi_and_joins(voice, voice_folder, on_gpu):
    data, sentences = read_voice(voice_folder), list(load_language("en").sentences("Please, no. Yes."))

    def work(device):
        engine = Engine(data, device)
        utterances = [engine.plan(sentence) for sentence in sentences]
        segments = engine.packer.pack(utterances)
        layout = lay_out(segments, engine.parts)
        targets = engine.predictor.predict(segments, layout, device)
        units = engine.selector.select(targets, layout)
        assert targets.acoustics.device == units.device == engine.renderer.audio.device == device
        return (
            targets.acoustics.cpu(),
            units.cpu(),
            engine.renderer.render(utterances, segments, layout, targets, units),
        )

    acoustics, units, spoken = on_gpu(
        work, reads_in=["tts_torch.compute.transfers", "tts_torch.compute.viterbi_dispatch"]
    )
    wanted_acoustics, wanted_units, wanted_spoken = work(CPU)
    torch.testing.assert_close(acoustics, wanted_acoustics, atol=1e-3, rtol=1e-4)
    assert (units == wanted_units).float().mean() >= 0.8  # a GPU rounds otherwise, which can turn a near tie
    for ours, wanted in zip(spoken, wanted_spoken, strict=True):
        if np.array_equal(ours.units, wanted.units):
            np.testing.assert_allclose(ours.samples, wanted.samples, atol=1e-3)


def test_psola(on_gpu):
    samples = torch.sin(torch.arange(1856) * (torch.pi / 50))
    marks = analysis_marks(np.arange(200, 1600, 100), np.array([128]), np.array([1728]), 16_000)

    def work(device):
        psola = Psola(16_000, device)
        fades = psola.plan(marks, marks.sample * 1.3, np.full(len(marks.voiced), 1.2), 2400, len(samples))
        return psola.fader.lay(*upload(device, samples, fades)).cpu()

    torch.testing.assert_close(on_gpu(work), work(CPU), atol=1e-4, rtol=0)


def test_training_the_network(configure, on_gpu):
    settings = configure("device=cpu", "network.most_steps=2", "network.dropout=0")
    with start_build(settings) as build:
        prepared = build.run("prepared")

        def work(device):
            arrays = fit_network(prepared.corpus, prepared.units, settings.network, 0, device, build.provided["logger"])
            assert {array.device for array in arrays.values()} == {device}
            return {name: array.cpu() for name, array in arrays.items()}

        arrays = on_gpu(work, reads_in=["train.support.tensorboard_logger"], gradients=True)
        torch.testing.assert_close(arrays, work(CPU), atol=0.02, rtol=0)


def test_fitting_the_weights(configure, voice_folder, on_gpu):
    settings, weights = configure("device=cpu"), read_voice(voice_folder).weights
    with start_build(settings) as build:
        prepared, search = build.run("prepared"), build.run("search")
    shortest = int(prepared.units.layout.sentence.bincount().argmin())

    def work(device):
        sampler = leave_one_out(prepared.corpus, prepared.units, search, settings.weights, device)
        selector, batch = sampler.selector, sampler.batch([shortest])
        selector.costs.load_state_dict(weights)
        costs, generator = selector.costs, torch.Generator().manual_seed(0)
        for module, examples in ((costs.target, target_examples), (costs.join, join_examples)):
            regression = Regression(module, has_floor=module is costs.target)
            regression.fit(examples(costs, selector.inventory, batch, generator), 1, lambda step: None)
        tune(selector, [batch], 1, 1.0, generator, lambda step, loss: None)
        learned = costs.target.weights, costs.target.log_scales, costs.join.weights, costs.balance
        assert all(weights.device == weights.grad.device == device for weights in learned)
        return path_distances(selector, [batch])

    outside_the_steps = ["train.cost_weights.distances", "train.cost_weights.tuning.path_distances"]
    assert on_gpu(work, reads_in=outside_the_steps, gradients=True) == pytest.approx(work(CPU), rel=0.05)


def test_a_real_gpu_speaks_as_the_cpu_does(gpu, voice, voice_folder):
    texts = [f"You have {number} new messages. Press {number % 7} to hear them." for number in range(40)]
    speeches, wanted = load_voice(voice_folder, gpu).synthesize_batch(texts), voice.synthesize_batch(texts)
    same = [
        ours.samples.shape == theirs.samples.shape and np.allclose(ours.samples, theirs.samples, atol=1e-3)
        for ours, theirs in zip(speeches, wanted, strict=True)
    ]
    assert np.mean(same) >= 0.8
