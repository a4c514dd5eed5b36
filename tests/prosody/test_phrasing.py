import itertools
import random
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest
import torch

from train.prosody.phrasing import ESTIMATORS, adapt, fit_where_it_helps, read_base
from train.prosody.stage import checked_fitter
from train.text import breaks
from tts_torch.errors import TTSError
from tts_torch.features import word_classes
from tts_torch.features.segments import Utterance
from tts_torch.prosody.phrasing import PHRASING_MODELS, best_breaks
from tts_torch.text import load_language

ENGLISH = load_language("en")
CORPUS = Path(__file__).parents[3] / "shared" / "text" / "breaks" / "helsinki-dev.tsv"
each_model = pytest.mark.parametrize("name", ESTIMATORS)


def words(text):
    return next(ENGLISH.sentences(text)).words


def fitted(name, texts, pauses_after, bonus=0.0):
    sentences = [words(text) for text in texts]
    utterances = [Utterance(each, [], [*map(pauses_after, each, each[1:]), True]) for each in sentences]
    examples = SimpleNamespace(corpus=SimpleNamespace(utterances=utterances), sentences=torch.ones(len(texts)).bool())
    fit = checked_fitter("phrasing", {"name": name, "base_weight": 0.3, "break_bonus": bonus})
    return PHRASING_MODELS[name](fit(examples))


def paused(model, sentence):
    return [word.text for word, pause in zip(sentence, model.predict(sentence), strict=True) if pause]


NOUNS = list(itertools.permutations(["dog", "boy", "king", "girl", "horse", "doctor"], 3))
TEXTS = [f"Well, the {a} saw the {b} and the {c} ran." for a, b, c in NOUNS]
NEW = "Well, the cook met the queen and the cat slept."


@each_model
def test_the_speakers_habits_are_learned(name):
    assert paused(fitted(name, TEXTS, lambda word, after: after.text == "and"), words(NEW)) == ["queen", "slept"]
    assert paused(fitted(name, TEXTS, lambda word, after: bool(word.punctuation)), words(NEW)) == ["well", "slept"]


@each_model
def test_a_language_without_a_tagger_uses_plain_classes(name, monkeypatch):
    monkeypatch.setattr(word_classes, "load_language", lambda code: replace(ENGLISH, parts_of_speech=None))
    model = fitted(name, TEXTS, lambda word, after: after.text == "and")
    assert paused(model, words(NEW)) == ["queen", "slept"] and not any("tagged" in key for key in model.arrays)


@each_model
def test_markup_numbers_and_strong_punctuation_are_obeyed(name):
    sentence = words("Go; take 121 figs home")
    sentence[-2].pause = 0.0
    eager, reluctant = (fitted(name, ["Yes."], None, bonus) for bonus in (50.0, -50.0))
    assert paused(eager, sentence) == ["go", "take", "one", "home"]
    assert paused(reluctant, sentence) == ["go", "home"] and reluctant.predict(words("Yes")) == [True]


def test_the_search_finds_the_best_of_all_paths():
    generator = random.Random(0)
    table = {key: (generator.randrange(3), generator.random()) for key in itertools.product(range(7), range(3), (0, 1))}

    def score(path):
        state = total = 0
        for position, is_break in enumerate(path):
            state, gain = table[position, state, is_break]
            total += gain
        return total

    best = max(([*path, True] for path in itertools.product((False, True), repeat=6)), key=score)
    assert best_breaks(words("go " * 7), lambda *key: table[key], 0.0) == best


def test_a_bad_option_is_refused():
    with pytest.raises(TTSError, match="base_weight"):
        checked_fitter("phrasing", {"name": "ngram", "base_weight": -1, "break_bonus": 0})


def test_the_starting_statistics_are_counted_from_a_corpus(tmp_path):
    (tmp_path / "corpus").write_text("<file>\t1_a\nYes\t0\t2\n,\tNA\tNA\nwe\t0\t1\nwent\t0\t2\n" * 3)
    breaks.main([str(tmp_path / "corpus"), "--output", str(tmp_path / "base")])
    assert read_base(tmp_path / "base")[word_classes.TAGGED].gaps.tolist() == [[3, 0], [0, 3]]


@pytest.mark.skipif(not CORPUS.is_file(), reason="needs the reference texts in ../shared/text")
def test_held_out_breaks_are_found_better_than_by_punctuation():
    held_out = breaks.read_corpus(CORPUS)[1]
    for name in ESTIMATORS:
        model = PHRASING_MODELS[name](adapt(name, read_base(), {word_classes.TAGGED: []}, 1.0, 0.0))
        assert breaks.break_f1(model, held_out) > breaks.break_f1(PHRASING_MODELS["punctuation"]({}), held_out) + 0.02


def test_the_default_is_trained_only_where_that_beats_punctuation():
    def default(pauses_after):
        sentences = [(each, [*map(pauses_after, each, each[1:]), True]) for each in map(words, TEXTS)]
        return PHRASING_MODELS["auto"](fit_where_it_helps(sentences, 0.3))

    assert paused(default(lambda word, after: after.text == "and"), words(NEW)) == ["well", "queen", "slept"]
    chance = random.Random(0)
    assert not default(lambda word, after: bool(word.punctuation) or chance.random() < 0.05).is_trained
    assert paused(default(lambda word, after: word.text == "the"), words(NEW)) == ["well", "slept"]
