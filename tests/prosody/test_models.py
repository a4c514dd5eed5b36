"""Duration and intonation models on an invented speaker whose habits are known."""

import random
from dataclasses import replace
from functools import cache
from types import SimpleNamespace

import pytest
import torch
from omegaconf import OmegaConf

from train.config.arguments import CONF
from train.prosody.examples import ProsodyExamples
from train.prosody.stage import FITTERS, checked_fitter
from train.support.tensor_files import to_bytes
from tts_torch.errors import TTSError
from tts_torch.features.acoustics import PITCH, POINT, VOICING
from tts_torch.features.phoneset import PhoneSet
from tts_torch.features.segments import Packer, Utterance
from tts_torch.prosody.descriptions import VOICED
from tts_torch.prosody.duration import DURATION_MODELS
from tts_torch.prosody.intonation import INTONATION_MODELS
from tts_torch.prosody.spans import Spans
from tts_torch.prosody.syllable_pitch import sonorant_points
from tts_torch.text import load_language
from tts_torch.text.records import Syllable, Word

TABLE = load_language("en").phones
PHONES = PhoneSet(TABLE.values())
VOWELS, CONSONANTS = ["AA", "IH", "UW"], ["M", "S", "T", "L"]
MODELS = {"duration": DURATION_MODELS, "intonation": INTONATION_MODELS}
EVERY_MODEL = [(task, name) for task in MODELS for name in MODELS[task]]


def word(*syllables, punctuation="", is_function_word=False):
    return Word("w", (0, 1), (syllables,), "en", punctuation, is_function_word)


def utterance(words):
    pauses = [each.punctuation not in ("", ";") for each in words[:-1]]
    return Utterance(words, [each.pronunciations[0] for each in words], [*pauses, True])


def invent(count, seed, tones=False, most_words=7, endings="..?"):
    chance = random.Random(seed)

    def syllable(stress):
        phones = chance.choices(CONSONANTS, k=chance.randint(0, 1)) + chance.choices(VOWELS)
        return Syllable(
            (*phones, *chance.choices(CONSONANTS, k=chance.randint(0, 1))), stress, tones * chance.randint(1, 2)
        )

    def any_word(punctuation):
        syllables = [syllable(stress) for stress in chance.choice([[1], [1, 0], [0, 1]])]
        return word(*syllables, punctuation=punctuation, is_function_word=chance.random() < 0.25)

    marks = [
        [*chance.choices(["", ",", ";"], [14, 1, 1], k=chance.randrange(most_words)), chance.choice(endings)]
        for _ in range(count)
    ]
    return [utterance(list(map(any_word, each))) for each in marks]


def before_pause(segments):
    return (segments.syllable.roll(-1) < 0)[Spans.of(segments.syllable).last]


def habitual_seconds(segments):
    """Accents lengthen vowels by a half, and a pause doubles the syllable before it."""
    vowel = segments.role == 1
    return (0.06 + 0.03 * vowel) * (1 + 0.5 * (vowel * segments.accent)) * (1 + before_pause(segments))


def habitual_pitch(segments, seconds):
    """A falling line with a hump on each accent group, a rise at the end of a question, and high and low tones."""
    phrase, group = Spans.of(segments.phrase).places(seconds), Spans.of(segments.group).places(seconds)
    asks = (segments.is_final & (segments.punctuation == 4))[:, None]
    tone = torch.tensor([0.0, 3, -3])[segments.tone, None]
    return 2 - 5 * phrase + 6 * group * (1 - group) + 8 * asks * group + tone


def speaker(utterances, timing=habitual_seconds, noise=0.05, unvoiced_pitch=None):
    generator = torch.Generator().manual_seed(0)
    segments = Packer(PHONES).pack(utterances)
    frames = (timing(segments) * 200 * (1 + noise * torch.randn(len(segments), generator=generator))).round().long()
    end, seconds = frames.cumsum(0), frames / 200
    row = torch.repeat_interleave(frames)
    share = (torch.arange(len(row)) - (end - frames)[row] + 0.5) / frames[row]
    start, middle, stop = habitual_pitch(segments, seconds)[row].T
    points = torch.zeros(len(row), POINT)
    points[:, PITCH] = middle + (start - middle) * (1 - 2 * share).relu() + (stop - middle) * (2 * share - 1).relu()
    points[:, PITCH] += 6 * noise * torch.randn(len(row), generator=generator)
    points[:, VOICING] = segments.articulation[row, VOICED]
    if unvoiced_pitch is not None:
        points[points[:, VOICING] == 0, PITCH] = unvoiced_pitch
    corpus = SimpleNamespace(
        phones=PHONES,
        segments=segments,
        seconds=seconds,
        is_speech=segments.syllable >= 0,
        bounds=torch.stack([end - frames, end - frames // 2, end], dim=1),
        tracks=SimpleNamespace(points=points),
    )
    return ProsodyExamples(corpus, torch.ones(len(utterances), dtype=torch.bool), 0)


@cache
def usual_speaker():
    return speaker(invent(250, 1))


def fit_arrays(task, name, examples=None, **changes):
    options = OmegaConf.to_container(OmegaConf.load(CONF / task / f"{name}.yaml")) | changes
    return checked_fitter(task, options)(examples or usual_speaker())


def fit(task, name, examples=None, **changes):
    return MODELS[task][name](fit_arrays(task, name, examples, **changes))


usual_arrays = cache(fit_arrays)


def predict(task, model, segments):
    return model.predict(segments) if task == "duration" else model.predict(segments, habitual_seconds(segments))


def relative_error(task, model, timing=habitual_seconds, **kind):
    """On new sentences, as a share of the best constant's error."""
    segments = Packer(PHONES).pack(invent(60, 2, **kind))
    true = timing(segments) if task == "duration" else habitual_pitch(segments, habitual_seconds(segments))
    speech = segments.syllable >= 0
    return float((predict(task, model, segments) - true)[speech].square().mean().sqrt() / true[speech].std())


@pytest.mark.parametrize("task", MODELS)
def test_every_option_has_a_fitter_and_a_model(task):
    options = {OmegaConf.load(path).get("name") for path in (CONF / task).glob("*.yaml")} - {"neural", None}
    assert options == set(FITTERS[task]) == set(MODELS[task])


@pytest.mark.parametrize(("task", "name"), EVERY_MODEL)
def test_recovers_the_speakers_habits(task, name):
    assert relative_error(task, MODELS[task][name](usual_arrays(task, name))) < 0.6


@pytest.mark.parametrize(("task", "name"), EVERY_MODEL)
def test_a_sentence_is_the_same_alone_and_in_any_batch(task, name):
    model, utterances, pack = MODELS[task][name](usual_arrays(task, name)), invent(12, 3), Packer(PHONES).pack
    alone = [predict(task, model, pack([each])) for each in utterances]
    assert torch.equal(predict(task, model, pack(utterances)), torch.cat(alone))
    assert torch.equal(predict(task, model, pack(utterances[::-1] * 30)), torch.cat(alone[::-1] * 30))


@pytest.mark.parametrize(("task", "name"), [each for each in EVERY_MODEL if each[1] != "selection"])
def test_prediction_stays_on_the_device_and_reads_nothing_back(task, name):
    model = MODELS[task][name]({key: array.to("meta") for key, array in usual_arrays(task, name).items()})
    segments = Packer(PHONES).pack(invent(3, 3)).to(torch.device("meta"))
    predicted = predict(task, model, segments)
    assert predicted.is_meta and len(predicted) == len(segments)


def test_selection_makes_its_tensors_on_the_device_of_its_input():
    model = INTONATION_MODELS["selection"](usual_arrays("intonation", "selection"))
    segments = Packer(PHONES).pack(invent(3, 3))
    expected = predict("intonation", model, segments)
    with torch.device("meta"):
        predicted = predict("intonation", model, segments)
    assert torch.equal(predicted, expected)


@pytest.mark.parametrize(("task", "name"), EVERY_MODEL)
def test_five_single_words_give_a_usable_model(task, name):
    arrays = fit_arrays(task, name, speaker(invent(5, 4, most_words=1)))
    assert to_bytes(arrays)
    unheard = utterance([word(Syllable(("SH",))), word(Syllable(("ZH", "OY", "NG"), 2, 5), punctuation="!")])
    segments = Packer(PHONES).pack([unheard, *invent(5, 5)])
    predicted = predict(task, MODELS[task][name](arrays), segments)[segments.syllable >= 0]
    lowest, highest = (0.01, 0.5) if task == "duration" else (-15, 15)
    assert lowest < predicted.min() and predicted.max() < highest


@pytest.mark.parametrize("name", INTONATION_MODELS)
def test_learns_the_tones_of_a_tone_language(name):
    model = fit("intonation", name, speaker(invent(120, 1, tones=True)))
    segments = Packer(PHONES).pack(invent(30, 2, tones=True))
    middle, vowel = predict("intonation", model, segments)[:, 1], segments.role == 1
    assert middle[vowel & (segments.tone == 1)].mean() - middle[vowel & (segments.tone == 2)].mean() > 4


def final_pitch(model, mark):
    words = [word(Syllable(("M", "AA"), 1), Syllable(("L", "IH")), punctuation=each) for each in ("", "", mark)]
    segments = Packer(PHONES).pack([utterance([*words, words[0]] if mark == "," else words)])
    return predict("intonation", model, segments)[12, 2]


@pytest.mark.parametrize("name", INTONATION_MODELS)
def test_questions_rise(name):
    model = INTONATION_MODELS[name](usual_arrays("intonation", name))
    assert final_pitch(model, "?") > final_pitch(model, ".") + 3


def test_rules_keep_the_patterns_that_the_corpus_lacks():
    model = fit("intonation", "rules", speaker(invent(60, 1, endings=".")))
    assert final_pitch(model, "?") > final_pitch(model, ".") + 3
    written = fit("intonation", "rules", adapt=False)
    assert final_pitch(written, "?") > final_pitch(written, ",") > final_pitch(written, ".") == final_pitch(written, "")
    assert relative_error("intonation", fit("intonation", "rules")) < relative_error("intonation", written)


def test_joint_modelling_ignores_pitch_that_was_never_voiced():
    examples = speaker(invent(120, 1), unvoiced_pitch=-6)
    joint, separate = (fit("intonation", "jema", examples, joint=each) for each in (True, False))
    assert relative_error("intonation", joint) < 0.8 * relative_error("intonation", separate)
    assert relative_error("intonation", fit("intonation", "jema", joint=False)) < 0.6


def test_continuity_cost_narrows_the_jumps_between_real_contours():
    segments = Packer(PHONES).pack(invent(40, 2))
    groups = Spans.of(segments.group)
    joins = (groups.opens & ~Spans.of(segments.phrase).opens).nonzero()[:, 0]
    jumps = []
    for continuity in (0, 50):
        model = fit("intonation", "selection", continuity=continuity, typicality=0)
        controls = model.controls[model.choose(segments, groups)]
        jumps.append((controls[joins, 0] - controls[joins - 1, -1]).abs().mean())
    assert jumps[1] < jumps[0] / 2


def test_three_points_lie_in_the_sonorant_region():
    syllables = Syllable(("S", "L", "AA", "M", "T"), 1), Syllable(("IH",))
    points = sonorant_points(Packer(PHONES).pack([utterance([word(*syllables)])]))
    assert points.nonzero().tolist() == [[2, 0], [3, 1], [4, 2], [6, 0], [6, 1], [6, 2]]


@pytest.mark.parametrize("unit", ["syllable", "stress_group"])
def test_two_step_keeps_a_planted_rhythm(unit):
    def spans(segments):
        return Spans.of(segments.syllable if unit == "syllable" else segments.group)

    def even(segments):
        return 0.4 / (spans(segments).last - spans(segments).first + 1)

    model = fit("duration", "two_step", speaker(invent(250, 1), even, noise=0), unit=unit, shrinkage=0)
    segments = Packer(PHONES).pack(invent(20, 2))
    lengths = spans(segments).total_seconds(model.predict(segments))[segments.syllable >= 0]
    assert (lengths - 0.4).abs().mean() < 0.02


def test_only_a_sum_of_products_fits_effects_that_add():
    def additive(segments):
        return 0.03 + 0.15 * segments.accent + 0.15 * before_pause(segments)

    examples = speaker(invent(250, 1), additive, noise=0)
    added, multiplied = (
        relative_error("duration", fit("duration", name, examples, formula=formula, shrinkage=0), additive)
        for name, formula in (
            ("sum_of_products", "phone:stress + phone:position"),
            ("factorial", "phone*stress*position"),
        )
    )
    assert added < 0.02 < 0.2 < multiplied


def test_a_cell_is_the_mean_of_its_examples():
    examples = usual_speaker()
    segments, seconds = examples.corpus.segments, examples.corpus.seconds
    predicted = fit("duration", "cell_mean", formula="phone:role", shrinkage=0).predict(segments)
    cell = (segments.phone == PHONES.nearest(TABLE["S"])) & (segments.role == 2)
    assert torch.allclose(predicted[cell], seconds[cell].mean())


@pytest.mark.parametrize(("task", "name"), EVERY_MODEL)
def test_sentences_left_out_teach_nothing(task, name):
    utterances = invent(30, 1)
    first = replace(speaker(utterances), sentences=torch.arange(30) < 20)
    second = replace(speaker(utterances), sentences=first.sentences)
    left_out = second.corpus.segments.sentence >= 20
    second.corpus.seconds[left_out] *= 3
    second.corpus.tracks.points[second.corpus.bounds[left_out][0, 0] :, PITCH] += 9
    assert to_bytes(fit_arrays(task, name, first)) == to_bytes(fit_arrays(task, name, second))


@pytest.mark.parametrize(
    ("task", "name", "changes", "message"),
    [
        ("duration", "tree", {"name": "trie"}, "Choose one of: two_step"),
        ("duration", "tree", {"depth": 3}, "Its options are: leaf_size"),
        ("duration", "neural", {"name": "two_step"}, "lacks its option 'unit'"),
        ("duration", "neural", {"leaf_size": 3}, "no option 'leaf_size'"),
        ("duration", "tree", {"leaf_size": 0}, "duration.leaf_size=0"),
        ("duration", "tree", {"leaf_size": "many"}, "whole number"),
        ("duration", "tree", {"shrinkage": float("nan")}, "a number from 0"),
        ("duration", "two_step", {"unit": "foot"}, "stress_group"),
        ("duration", "factorial", {"formula": "phone * mood"}, "no factor 'mood'"),
        ("duration", "factorial", {"formula": 3}, "text"),
        ("intonation", "jema", {"joint": "maybe"}, "true or false"),
        ("intonation", "selection", {"order": 40}, "from 1 to 8"),
        ("intonation", "rules", {"patterns": {"open": []}}, "a missing name"),
    ],
)
def test_a_bad_option_is_explained(task, name, changes, message):
    options = OmegaConf.to_container(OmegaConf.load(CONF / task / f"{name}.yaml")) | changes
    with pytest.raises(TTSError, match=message):
        checked_fitter(task, options)(usual_speaker())


@pytest.mark.parametrize("points", [[], 3, [[0, 1]], [[0, 0], [2, 1], [1, 0], [3, 0]], [[0, "high"], [3, 0]]])
def test_a_bad_pattern_is_explained(points):
    patterns = OmegaConf.to_container(OmegaConf.load(CONF / "intonation/rules.yaml").patterns) | {"open": points}
    with pytest.raises(TTSError, match=r"patterns\.open"):
        fit("intonation", "rules", patterns=patterns)


def test_an_added_pattern_is_drawn_where_it_is_chosen():
    usual = OmegaConf.to_container(OmegaConf.load(CONF / "intonation/rules.yaml").patterns)
    model = fit("intonation", "rules", patterns=usual | {"call": [[0, 3], [3, 3]]})
    plain = [word(Syllable(("M", "AA"), 1), punctuation=mark) for mark in ("", ",", "", ".")]
    marked = [replace(each, pattern="call") for each in plain[:2]] + plain[2:]
    before, after = (predict("intonation", model, Packer(PHONES).pack([utterance(each)])) for each in (plain, marked))
    assert (after[1:5] > before[1:5] + 1).all() and torch.equal(after[6:10], before[6:10])
    with pytest.raises(TTSError, match="cannot name a pattern"):
        fit("intonation", "rules", patterns=usual | {"level": [[0, 3], [3, 3]]})


@pytest.mark.parametrize(("task", "name"), [("intonation", "jema"), ("intonation", "tree"), ("duration", "tree")])
def test_trees_learn_what_only_the_word_class_tells(task, name):
    examples = speaker(invent(250, 1))
    corpus, generator = examples.corpus, torch.Generator().manual_seed(0)
    word_class = torch.randint(2, (len(corpus.segments),), generator=generator)[corpus.segments.word]
    segments = corpus.segments = replace(corpus.segments, word_class=word_class.where(corpus.is_speech, -1))
    corpus.tracks.points[:, PITCH] += 4 * word_class.repeat_interleave(corpus.bounds[:, 2] - corpus.bounds[:, 0])
    corpus.seconds = corpus.seconds * (1 + word_class)

    def contrast(word_classes):
        predicted = predict(task, fit(task, name, examples, word_classes=word_classes), segments)
        return predicted[segments.word_class == 1].mean() - predicted[segments.word_class == 0].mean()

    assert contrast(True) > 2 * contrast(False).abs()
