from pathlib import Path

import numpy as np
import pytest
import torch

from train.cost_weights.preselection import preselection_terms
from tts_torch.features.acoustics import DURATION, END, ENERGY, MEAN, PITCH, START, column_groups
from tts_torch.selection.cost_columns import COMPARED, STEPS
from tts_torch.selection.layout import FAR, NEAR, PART, PHONE, lay_out
from tts_torch.selection.pairs import Candidates, Joins
from tts_torch.selection.subcosts import JOIN_SUBCOSTS, TARGET_SUBCOSTS
from tts_torch.text import load_language

SENTENCES = (Path(__file__).parents[2] / "benchmarks" / "sentences.txt").read_text().splitlines()


@pytest.fixture(scope="module")
def aimed(voice):
    engine = voice._engine
    recorded = max(engine.data.speaker.transcripts["en"].values(), key=len)
    text = f"Please enter your password, followed by the pound key. Did the vision of a jay vanish? {recorded}"
    segments = engine.packer.pack([engine.plan(each) for each in load_language("en").sentences(text)])
    layout = lay_out(segments, engine.parts)
    targets = engine.predictor.predict(segments, layout, engine.device)
    return engine.selector, targets, layout


@pytest.fixture(scope="module")
def lattice(aimed):
    selector, targets, layout = aimed
    return selector, targets, selector.candidates(targets, layout)


def test_a_sentence_is_the_same_alone_and_in_any_batch(voice):
    texts = [*SENTENCES[:40], "A.", "Well, " * 30]
    together, backwards = voice.synthesize_batch(texts), voice.synthesize_batch(texts[::-3])[::-1]
    for text, speech in zip(texts, together, strict=True):
        assert np.array_equal(voice.synthesize(text).samples, speech.samples), text
    for speech, same in zip(backwards, together[::-3][::-1], strict=True):
        assert np.array_equal(speech.samples, same.samples)


@pytest.mark.parametrize("style", [{"rate": 1.5}, {"rate": 0.5, "pitch": 0.7}, {"pitch": 1.25, "volume": 2}])
def test_so_it_is_at_another_rate_pitch_or_volume(voice, style):
    texts = [*SENTENCES[:8], "Is it?", '<speak>One <prosody rate="slow">two</prosody> three.</speak>']
    for text, speech in zip(texts, voice.synthesize_batch(texts, **style), strict=True):
        assert np.array_equal(voice.synthesize(text, **style).samples, speech.samples), text


def test_the_compact_rows_measure_what_the_stored_columns_do(lattice):
    selector, targets, units = lattice
    pairs = Candidates(targets, units, selector.inventory, selector.costs.phone_distances)
    labels, error = selector.inventory.labels[units], pairs.error
    for label in COMPARED:
        assert torch.equal(pairs.differs(label), (labels[..., label] != targets.labels[:, None, label]).float())
    squares = error.square() * targets.precision[:, None]
    wanted = {
        "duration": error[..., DURATION].abs(),
        "too_short": (-error[..., DURATION]).relu(),
        "energy": error[..., MEAN + ENERGY].abs(),
        "pitch_slope": (error[..., END + PITCH] - error[..., START + PITCH]).abs() * pairs.voiced,
        "misfit": selector.inventory.misfit[units],
        "triphone": pairs.differs(NEAR).maximum(pairs.differs(FAR)),
        "far_phone": pairs.phone_distances[targets.labels[:, None, FAR], labels[..., FAR]] / 2,
        "predicted_spectrum": squares[..., column_groups() == 0].mean(2).sqrt(),
        "predicted_energy": squares[..., column_groups() == 1].mean(2).sqrt(),
    }
    for name, values in wanted.items():
        torch.testing.assert_close(TARGET_SUBCOSTS[name].measure(pairs), values, atol=2 / STEPS, rtol=0, msg=name)


def test_the_target_cost_is_the_same_for_speaking_fitting_and_explaining(lattice):
    selector, targets, units = lattice
    module, phone_class = selector.costs.target, selector.costs.phone_class(targets)
    measures = list(module.measure(Candidates(targets, units, selector.inventory, selector.costs.phone_distances)))
    explained = sum(module.terms(iter(measures), phone_class))
    for gradients in (True, False):
        with torch.set_grad_enabled(gradients):
            torch.testing.assert_close(module(iter(measures), phone_class), explained, atol=0.005, rtol=0)


def test_candidates_are_of_the_targets_type(lattice):
    selector, targets, units = lattice
    assert (selector.inventory.labels[units][..., [PHONE, PART]] == targets.labels[:, None, [PHONE, PART]]).all()


def test_every_sub_cost_is_non_negative_and_tells_cases_apart(lattice):
    selector, targets, units = lattice
    candidates = Candidates(targets, units, selector.inventory, selector.costs.phone_distances)
    joins = Joins(targets, units.roll(1, 0), units, selector.inventory)
    for pairs, table in ((candidates, TARGET_SUBCOSTS), (joins, JOIN_SUBCOSTS)):
        for name, subcost in table.items():
            values = subcost.measure(pairs).float()
            assert values.isfinite().all() and values.min() >= 0, name
            assert name in ("tone", "cluster", "splice") or values.std() > 0, name


def test_only_recorded_neighbours_join_for_free(lattice):
    selector, targets, units = lattice
    inventory, left = selector.inventory, units.roll(1, 0)
    cost = selector.costs.join_cost(targets, left, units, inventory)
    touching = inventory.end[left][:, :, None] == inventory.start[units][:, None]
    in_speech = (targets.labels[:, PHONE] > 0)[:, None, None]
    assert (touching & in_speech).any()
    assert (cost[touching & in_speech] == 0).all()
    assert (cost[~touching & in_speech] > 0).all()


def test_preselection_ranks_by_the_terms_that_its_weights_are_fitted_on(aimed, voice):
    selector, targets, layout = aimed
    inventory, weights = selector.inventory, vars(voice._engine.data.manifest.selection.preselection)
    unit_type = targets.labels[:, PHONE].long() * 2 + targets.labels[:, PART]
    common = inventory.type_indexed[unit_type] >= 20
    ranked = selector.preselector.best(targets, selector.preselector.plan(layout), 20, inventory, None)
    terms = preselection_terms(Candidates(targets, ranked, inventory, selector.costs.phone_distances))
    scores = sum(weights[name] * term for name, term in terms.items())[common]
    assert len(scores) > 50 and (scores.diff() > -0.05 * scores[:, 1:]).float().mean() > 0.98
