"""Telling speakers apart: on made-up vowels, and in a build."""

import numpy as np
import pytest
import soundfile
from scipy.signal import lfilter, resample_poly

from train.other_voices import judging
from train.other_voices.judging import strangers
from train.other_voices.vowels import RAISING, SHAPE_COEFFICIENTS, Heard, Vowels

VOWELS = "aeiouyəɛɔɪ"
MOUTH = np.random.default_rng(0).normal(0, 2, (len(VOWELS), SHAPE_COEFFICIENTS))
SIMILAR_MOUTH, THIRD_MOUTH = MOUTH + np.random.default_rng(1).normal(0, 0.7, (2, *MOUTH.shape))
LONGER_THROAT = MOUTH - 0.8 * MOUTH @ RAISING


@pytest.fixture
def say():
    rng = np.random.default_rng(2)

    def recordings(count, mouth=MOUTH, channel=0.0, pitch=0.0, vowels=12):
        def one():
            said = rng.integers(len(VOWELS), size=vowels)
            contexts = [(rng.choice(list("ptksmn")), VOWELS[each], rng.choice(list("ptksmn"))) for each in said]
            shapes = mouth[said] + channel + rng.normal(0, 1, (vowels, SHAPE_COEFFICIENTS))
            return Heard(shapes, contexts, 90 + pitch + rng.normal())

        return [one() for _ in range(count)]

    return recordings


def found(recordings, in_one_file=False, untrusted=()):
    numbers = np.arange(len(recordings))
    judged = strangers(Vowels.of(recordings), ~np.isin(numbers, untrusted), (numbers > 0) & in_one_file)
    return numbers[judged].tolist()


@pytest.mark.parametrize("others", [12, 50])
def test_a_second_reader_at_the_same_pitch_is_found_up_to_a_third_of_the_speech(say, others):
    assert found(say(others, SIMILAR_MOUTH, channel=0.7) + say(100)) == list(range(others))


def test_two_guests_are_found_in_a_corpus_of_several_blocks(say, monkeypatch):
    monkeypatch.setattr(judging, "BLOCK_RECORDINGS", 60)
    assert found(say(25, SIMILAR_MOUTH, 0.7) + say(120) + say(25, THIRD_MOUTH, -0.7)) == [*range(25), *range(145, 170)]


def test_other_microphones_lively_sentences_and_short_words_stay(say):
    own = say(60) + say(30, channel=3.0) + say(10, pitch=8) + say(10, channel=0.7, pitch=-6, vowels=1)
    assert found(own) == []
    assert found(say(25, SIMILAR_MOUTH, channel=0.7, pitch=-6) + own) == list(range(25))


def test_a_word_that_is_repeated_in_its_own_way_stays(say):
    word = say(1, SIMILAR_MOUTH, channel=1.0, vowels=5)[0]
    assert found(say(80) + [word] * 30) == []


def test_one_sentence_from_a_longer_throat_is_found(say):
    assert found(say(1, LONGER_THROAT, pitch=-7, vowels=16) + say(60)) == [0]


def test_wrong_transcripts_are_not_taken_for_a_voice(say):
    wrong = say(20, MOUTH[::-1], channel=0.7)
    assert found(wrong + say(80), untrusted=range(20)) == []


def test_neighbours_in_time_give_away_a_short_word_but_not_the_speakers_own(say):
    def guest(count, **options):
        return say(count, SIMILAR_MOUTH, channel=0.7, pitch=5, **options)

    talk = guest(10) + guest(1, vowels=1) + guest(10) + say(1, vowels=1) + guest(10) + say(80)
    assert set(range(32)) - set(found(talk)) == {10, 21}
    assert set(range(32)) ^ set(found(talk, in_one_file=True)) == {21}


def test_a_handful_of_recordings_is_not_judged(say):
    assert found(say(3, LONGER_THROAT, pitch=-7) + say(8)) == []


def test_a_build_names_another_voice_and_keeps_it_when_told(small_corpus, prepare, tmp_path, capsys):
    folder, guests = tmp_path / "talk", {f"p{number:02}" for number in range(0, 40, 4)}
    folder.mkdir()
    for row in (small_corpus / "metadata.csv").read_text().splitlines()[:40]:
        name, text = row.split("|")
        samples, rate = soundfile.read(small_corpus / "wavs" / f"{name}.wav")
        if name in guests:
            samples = resample_poly(samples, 13, 10)  # a lower voice, from a longer throat
        elif name.endswith("1"):
            samples = 0.3 * lfilter([1], [1, -0.7], samples)  # a dull microphone
        soundfile.write(folder / f"{name}.wav", samples, rate)
        (folder / f"{name}.txt").write_text(text)
    prepared = prepare(f"voice.corpus={folder}")
    named = {fault.id for fault in prepared.faults if "another person's voice" in fault.reason}
    assert named <= guests and len(named) >= 9 and "voice.other_voices=keep" in capsys.readouterr().err
    assert not named & {prepared.audio.ids[number] for number in prepared.corpus.recording}

    kept = prepare(f"voice.corpus={folder}", "voice.other_voices=keep")
    assert len(kept.alignments) >= len(prepared.alignments) + 8
    assert kept.corpus.tracks.median_pitch < 0.98 * prepared.corpus.tracks.median_pitch
