import json
from dataclasses import replace
from itertools import combinations, compress

import hydra
import pytest
import torch
from tensorboard.backend.event_processing.event_accumulator import EventAccumulator

from train.config.arguments import CONF
from train.cost_weights.regression import Examples, Regression
from train.cost_weights.sentence_sets import split_sentences
from train.cost_weights.stage import fit_weights
from train.pipeline import start_build
from tts_torch.selection.costs import WeightedSum
from tts_torch.selection.subcosts import TARGET_SUBCOSTS


def test_regression_finds_planted_weights_and_scales_and_matches_the_closed_form():
    generator = torch.Generator().manual_seed(0)
    duration, accent, word = torch.rand(3, 600, 4, generator=generator)
    phone_class = torch.arange(600) % 2 + 1
    distance = 2 + 3 * phone_class[:, None] * (duration / 0.3).tanh() + 1.5 * accent - 0.3 * word
    examples = Examples([duration, accent, word], phone_class, distance, torch.ones_like(distance))
    module = WeightedSum(TARGET_SUBCOSTS, ["duration", "accent", "word"], sigmoid=True, fixed={"word": 9})
    regression = Regression(module, has_floor=True)
    regression.fit(examples, 400, lambda step: None)
    assert torch.allclose(module.weights[1:3], torch.tensor([[3, 1.5, 0], [6, 1.5, 0]]), atol=0.1)
    assert module.log_scales[0].exp().item() == pytest.approx(0.3, rel=0.05)
    error = regression.error(examples).item()
    assert error == pytest.approx(regression.closed_form_error(examples), rel=0.02)


def test_the_three_sets_of_sentences_share_no_text(prepare):
    corpus = prepare().corpus
    twice = replace(corpus, utterances=corpus.utterances * 2, held_out=corpus.held_out.repeat(2))
    sets = split_sentences(twice)
    texts = [
        {tuple(word.text for word in each.words) for each in compress(twice.utterances, chosen)} for chosen in sets
    ]
    assert (torch.stack(sets).sum(0) == 1).all() and min(map(len, texts)) >= 3
    assert not any(one & other for one, other in combinations(texts, 2))


def test_the_reported_sentences_change_no_weight(configure, voice, monkeypatch):
    def fewer_reported(corpus):
        sets = split_sentences(corpus)
        return sets._replace(reporting=sets.reporting & (sets.reporting.cumsum(0) > 2))

    monkeypatch.setattr("train.cost_weights.fitting.split_sentences", fewer_reported)
    with start_build(configure("voice.name=small-reported")) as build:
        arguments = map(build.run, ("corpus", "units", "search"))
        fitted = fit_weights(*arguments, configure().weights, 0, torch.device("cpu"), build.provided["logger"])
    data = voice._engine.data
    assert fitted.figures["uniform_distance"] != pytest.approx(data.manifest.fit["uniform_distance"], abs=1e-3)
    assert fitted.preselection == data.manifest.selection.preselection
    assert all(torch.equal(fitted.state[name], value) for name, value in data.weights.items())


@pytest.mark.parametrize("seed", [0, 1])
def test_learned_weights_beat_uniform_ones_on_sentences_that_chose_nothing(configure, seed):
    # On the small voice's own six held-out sentences, a change in rounding moves the distances by more than the gain.
    with start_build(configure("voice.name=small-halved", "held_out=0.5", f"seed={seed}")) as build:
        fit = build.run("weights").figures
    assert max(fit["regressed_distance"], fit["tuned_distance"]) < fit["uniform_distance"]


def test_regression_reaches_the_closed_form(voice_folder):
    fit = json.loads((voice_folder / "manifest.json").read_text())["fit"]
    for side in ("target", "join"):
        assert fit[f"{side}_training_loss"] < 1.05 * fit[f"{side}_closed_form_loss"]


def test_no_system_or_preset_sets_a_weight_by_hand():
    choices = [f"{group}={path.stem}" for group in ("system", "voice") for path in (CONF / group).glob("*.yaml")]
    with hydra.initialize_config_dir(str(CONF), version_base="1.3"):
        for choice in choices:
            assert hydra.compose("config", [choice]).selection.fixed == {"target": {}, "join": {}}, choice


def test_the_preselection_learns_that_the_spectrum_counts_for_more_than_voicing(voice):
    weights = voice._engine.data.manifest.selection.preselection
    assert weights.spectrum > 2 * weights.voicing and weights.cluster == 0


def test_a_seed_repeats_the_weights(configure, voice):
    with start_build(configure("voice.name=small-again"), redo={"weights"}) as build:
        again = build.run("weights").state
    assert all(torch.equal(again[name], value) for name, value in voice._engine.data.weights.items())
    assert again["target.weights"].min() >= 0 and again["join.weights"].min() >= 0


def test_tensorboard_gets_losses_weights_a_plot_and_audio(voice_folder, workspace):
    tags = EventAccumulator(str(min((workspace / "outputs" / "small").glob("20*")))).Reload().Tags()
    wanted = {"target_loss/training", "join_loss/validation", "target_weight_pitch/vowel", "join_weight_edge/stop"}
    wanted |= {"held_out_distance/uniform", "held_out_distance/tuned", "preselection_weight/spectrum"}
    assert wanted <= set(tags["scalars"])
    assert "predicted_against_true/target" in tags["images"] and set(tags["audio"]) == {"audio/before", "audio/after"}
