from dataclasses import replace
from types import SimpleNamespace

import pytest
import torch

from train.prosody import phrase_patterns
from train.prosody.phrase_patterns import adapt_patterns, language_patterns, scaled_patterns
from tts_torch.errors import TTSError
from tts_torch.features.phoneset import PhoneSet
from tts_torch.features.segments import Packer, Utterance
from tts_torch.prosody.phrase_patterns import PhrasePatterns, pattern_places
from tts_torch.text import load_language


def phrase(code, text):
    language = load_language(code)
    words = [sentence.words for sentence in language.sentences(text)]
    utterances = [
        Utterance(own, [w.pronunciations[0] for w in own], [bool(w.punctuation) for w in own]) for own in words
    ]
    segments = Packer(PhoneSet(language.phones.values())).pack(utterances)
    return segments, torch.full((len(segments),), 0.1)


def drawn(arrays, segments, seconds, pitch):
    return PhrasePatterns(arrays).apply(pitch, segments, pattern_places(segments, seconds))


@pytest.mark.parametrize(("code", "text"), [("en", "Is it raining"), ("es", "Viene mañana"), ("ca", "Vindrà demà")])
def test_each_ending_has_its_pitch_and_a_statement_is_left_alone(code, text):
    def ending(mark, spread=2.5):
        segments, seconds = phrase(code, text + mark)
        falling = torch.linspace(2, -2, 3 * len(segments)).view(-1, 3)
        return (drawn(scaled_patterns(language_patterns(code), spread), segments, seconds, falling) - falling)[1:-1]

    assert not ending(".").any() and ending("?")[-1, 2] > 6 > ending(",")[-1, 2] > 1 and ending("!")[0, 0] > 0.5
    assert ending("?", spread=3)[-1, 2] > ending("?")[-1, 2] == ending("?", spread=0.1)[-1, 2]


@pytest.mark.parametrize("patterns", ["zh", "en"])
def test_tones_keep_their_shapes_in_a_question(patterns):
    segments, seconds = phrase("zh", "你明天去上海？")
    arrays, tones = scaled_patterns(language_patterns(patterns), 2.5), torch.linspace(-4, 4, 3).expand(len(segments), 3)
    level = drawn(arrays, segments, seconds, tones * 0)
    torch.testing.assert_close(drawn(arrays, segments, seconds, tones) - level, tones)
    assert level[-2, 2] > 1


def test_examples_move_a_pattern_as_far_as_their_number_warrants():
    def learned_end(count):
        segments, seconds = phrase("en", "Is it raining? " * count)
        flat, corpus = torch.zeros(len(segments), 3), SimpleNamespace(segments=segments, seconds=seconds)
        examples = SimpleNamespace(corpus=corpus, rows=segments.word >= 0, pitch=flat - 2, voicing=flat + 1)
        return drawn(adapt_patterns(prior, examples, flat), segments, seconds, flat)[-2, 2]

    prior = scaled_patterns(language_patterns("en"), 2.5)
    assert learned_end(2) > 5.5 and learned_end(1000) < -1.5


def test_a_language_may_bring_its_own_patterns(tmp_path, monkeypatch):
    usual = language_patterns("en")
    monkeypatch.setattr(phrase_patterns, "load_language", lambda code: replace(load_language("en"), folder=tmp_path))
    (tmp_path / "patterns.tsv").write_text("question 0 1 0, 2 0 -1\r\n", encoding="utf-16")
    assert language_patterns("xx") == [usual[0], [[0, 1, 0], [2, 0, -1]], *usual[2:]]
    for line in ("query 0 1 0, 2 0 1", "question 0 1 0, 2 0", "question 0 1 0, 2 0 nan", "question 1 1 0, 2 0 1"):
        (tmp_path / "patterns.tsv").write_text(line)
        with pytest.raises(TTSError, match=r"patterns\.tsv has"):
            language_patterns("xx")
