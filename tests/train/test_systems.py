"""Each paper's system, built on the small corpus."""

from dataclasses import replace

import numpy as np
import pytest
import torch

from train.pipeline import build_voice, start_build
from train.units.clustering import cluster_units
from train.units.inventory import survivors
from tts_torch import load_voice
from tts_torch.features.acoustics import DURATION, ENERGY, MEAN
from tts_torch.selection.layout import CLUSTER, NEAR, PART, PHONE, SPELLING, lay_out
from tts_torch.text import load_language
from tts_torch.text.phones import MANNERS

TEXT = "Please enter the number of the conference, then press the pound key."
OTHERS = ["Is the judge away?", "No!"]
_built = {}


@pytest.fixture
def system(configure, voice_folder):
    def build(name):
        if name not in _built:
            steps = ["weights.steps=0"] if name == "upc98" else []
            build_voice(configure(f"system={name}", f"voice.name=small-{name}", "weights.tuning_steps=0", *steps), [])
            _built[name] = load_voice(voice_folder.with_name(f"small-{name}"), "cpu")
        return _built[name]

    return build


def search(voice, text):
    engine = voice._engine
    segments = engine.packer.pack([engine.plan(each) for each in load_language("en").sentences(text)])
    layout = lay_out(segments, engine.parts)
    targets = engine.predictor.predict(segments, layout, engine.device)
    return targets, engine.selector.candidates(targets, layout), engine.selector.select(targets, layout)


@pytest.mark.parametrize("name", ["ogmios", "ogmios07", "mary", "ibm", "upc98"])
def test_every_system_speaks_the_same_in_a_batch_and_obeys_the_style(system, name):
    voice = system(name)
    plain = voice.synthesize(TEXT)
    assert 2.5 < plain.duration < 7 and 0.03 < plain.samples.std() < 0.2
    assert np.array_equal(voice.synthesize_batch([*OTHERS, TEXT])[-1].samples, plain.samples)
    assert voice.synthesize(TEXT, rate=0.8).duration == pytest.approx(plain.duration / 0.8, rel=0.03)
    assert voice.synthesize(TEXT, volume=0.5).samples.std() == pytest.approx(plain.samples.std() / 2, rel=0.05)
    assert not np.array_equal(voice.synthesize(TEXT, pitch=1.2).samples, plain.samples)


def test_mary_joins_in_mid_phone_wherever_it_has_the_diphone(system):
    voice = system("mary")
    inventory, (targets, _, units) = voice._engine.data.inventory, search(voice, TEXT)
    whole = inventory.labels[(inventory.previous >= 0) & (inventory.labels[:, PART] == 0)]
    recorded = {(phone, near) for phone, near in whole[:, [PHONE, NEAR]].tolist()}
    boundaries = [row for row in range(1, len(units)) if targets.labels[row, PART] == 0]
    covered = [row for row in boundaries if tuple(targets.labels[row, [PHONE, NEAR]].tolist()) in recorded]
    assert np.mean([inventory.previous[units[row]] == units[row - 1] for row in covered]) > 0.95


def test_ibm_has_three_units_a_phone_from_the_targets_cluster_or_word(system):
    voice = system("ibm")
    targets, candidates, units = search(voice, TEXT)
    labels = voice._engine.data.inventory.labels
    assert targets.labels[1:4, PART].tolist() == [0, 1, 2]
    assert (labels[units][:, [CLUSTER, SPELLING]] == targets.labels[:, [CLUSTER, SPELLING]]).any(1).all()
    other_phone = labels[candidates][..., PHONE] != targets.labels[:, None, PHONE]
    assert other_phone.any()
    assert (labels[candidates][..., SPELLING] == targets.labels[:, None, SPELLING])[other_phone].all()


def test_upc98_keeps_one_of_each_diphone_and_imposes_the_predicted_durations(system, voice):
    small = system("upc98")
    data = small._engine.data
    second_halves = data.inventory.labels[data.inventory.labels[:, PART] == 1][:, [PHONE, NEAR]]
    manners = np.array(MANNERS)[data.phones.manners][second_halves]
    single = second_halves[[tuple(pair) not in {("stop", "liquid"), ("liquid", "vowel")} for pair in manners]]
    assert len(single.unique(dim=0)) == len(single)
    assert len(data.audio) < 0.6 * len(voice._engine.data.audio)
    targets, *_ = search(small, TEXT)
    predicted = targets.acoustics[targets.labels[:, PHONE] > 0, DURATION].exp().view(-1, 2).sum(1)
    spoken = torch.tensor([phone.end - phone.start for phone in small.synthesize(TEXT).phones])
    assert (spoken - predicted).abs().median() < 0.001


def test_upc98_does_not_cut_between_a_stop_a_liquid_and_a_vowel(system):
    voice = system("upc98")
    for text in ("Press.", "Please.", "Try."):
        assert not any(unit.is_splice for unit in voice.explain(voice.synthesize(text))[3:6])


def test_ibm_cuts_where_the_aligner_changes_state(configure):
    with start_build(configure("system=ibm", "voice.name=small-states")) as build:
        alignment = next(iter(build.run("labelled").alignments.values()))
        frames = build.run("measured").frames
    assert frames[1:4].diff()[:, 0].tolist() == np.diff(alignment.states[1, [0, 1, 3, 4]]).tolist()


def test_mary_prunes_one_in_a_hundred_and_a_loud_silence_among_them(configure):
    settings = configure("system=mary", "voice.name=small-outliers")
    with start_build(settings) as build:
        corpus, units = build.run("corpus"), build.run("units")
    silences = (units.layout.unit_type == 0).nonzero()[:, 0]
    near = units.layout.labels[silences, NEAR]
    loud, acoustics = silences[near == near.mode().values][0], units.acoustics.clone()
    acoustics[loud, MEAN + ENERGY] = -10
    kept = survivors(cluster_units(corpus, replace(units, acoustics=acoustics), settings.units.clusters)[1], 0.01)
    assert settings.units.prune == 0.01 and not kept[loud] and survivors(units, 0.01)[loud]
