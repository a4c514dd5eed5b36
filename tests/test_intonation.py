"""What the small voice's intonation and pace sound like, judged by Praat's pitch tracker."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import parselmouth
import pytest

from train.evaluation.measuring import measure_held_out
from train.pipeline import start_build
from tts_torch.config import Calibration
from tts_torch.engine import Engine
from tts_torch.features.acoustics import MEAN, PITCH

YES_NO = ["Is this your number", "Do you have the password", "Are you still there", "Can you call me later",
          "Was the line busy", "Did you leave a message", "Is the conference over", "Will you try again"]  # fmt: skip
WH = ["Where is the number", "Who left the message", "When does the call end", "Why is the line busy"]


def semitones(samples):
    hertz = parselmouth.Sound(samples.astype(float), 16_000).to_pitch(0.01, 70, 500).selected_array["frequency"]
    return 12 * np.log2(hertz[hertz > 0])


def final_pitches(voice, texts, form):
    tracks = [semitones(each.samples) for each in voice.synthesize_batch(map(form.format, texts))]
    return np.array([np.median(track[-10:]) - np.median(track) for track in tracks])


def test_yes_no_questions_rise_and_the_others_fall(voice):
    asked = final_pitches(voice, YES_NO, "{}?")
    assert np.median(asked) > 2 and (asked - final_pitches(voice, YES_NO, "{}.") >= 3).sum() >= 7
    assert np.median(final_pitches(voice, WH, "{}?")) < -2
    assert np.median(final_pitches(voice, YES_NO, "{} or not?")) < -2


def test_markup_chooses_a_pattern_and_warns_of_an_unknown_one(voice, caplog):
    assert np.median(final_pitches(voice, WH, '<speak><prosody pattern="question">{}?</prosody></speak>')) > 2
    unknown = voice.synthesize('<speak><prosody pattern="chant">Hold on.</prosody></speak>')
    assert np.array_equal(unknown.samples, voice.synthesize("Hold on.").samples) and "no pattern" in caplog.text


@pytest.mark.parametrize("form", ["{}?", '<speak><prosody pattern="question">{}.</prosody></speak>'])
def test_a_recorded_statement_rises_when_it_is_asked(voice, form):
    transcripts = voice._engine.data.speaker.transcripts["en"].values()
    texts = [text[:-1] for text in transcripts if text.endswith(".") and text[:-1].replace(" ", "").isalpha()]
    texts = [text for text in texts if " or " not in text][:8]
    assert np.median(final_pitches(voice, texts, form) - final_pitches(voice, texts, "{}.")) > 5


def test_little_of_a_statement_is_modified(voice):
    engine = voice._engine
    spoken = engine.speak([sentence for text in YES_NO for sentence in voice.read(text)])
    units, hertz = (np.concatenate([getattr(each, name) for each in spoken]) for name in ("units", "pitch"))
    change = 12 * np.log2(hertz / voice.median_pitch) - engine.data.inventory.acoustics[units, MEAN + PITCH].numpy()
    assert np.mean(np.abs(change) > 0.01) < 0.25


@pytest.mark.parametrize(("attribute", "sign"), [('pitch="+3st"', 1), ('pitch="-3st"', -1)])
def test_markup_steers_the_choice_of_units(voice, attribute, sign):
    def pitches(form):
        spoken = voice.speak([sentence for text in YES_NO for sentence in voice.read(form.format(text))])
        recorded = voice._engine.data.inventory.acoustics[np.concatenate([each.units for each in spoken]), MEAN + PITCH]
        return np.array([recorded.mean(), np.concatenate([semitones(each.samples) for each in spoken]).mean()])

    chosen, heard = sign * (pitches(f"<speak><prosody {attribute}>{{}}.</prosody></speak>") - pitches("{}."))
    assert chosen > 0.8 and heard == pytest.approx(3, abs=0.6)


def test_the_pace_and_range_are_the_speakers_and_targets_are_followed(configure, voice):
    with start_build(configure()) as build:
        prepared = build.run("prepared")
    # Six held-out sentences are too few to measure a range on, so all are spoken without their recordings.
    prepared = replace(prepared, corpus=replace(prepared.corpus, held_out=prepared.corpus.held_out | True))
    data = voice._engine.data
    figures = measure_held_out(voice._engine, prepared, 60)[0]
    assert figures["seconds_ratio"] == pytest.approx(1, abs=0.03) and 0.95 <= figures["pitch_range_ratio"] <= 1.1
    assert figures["target_f0_correlation"] > 0.85
    assert figures["question_rise_semitones"] > 3 and figures["questions_rising_percent"] >= 90

    wrong = replace(data, manifest=replace(data.manifest, calibration=Calibration(haste=400, pitch_range=0.4)))
    figures = measure_held_out(Engine(wrong, voice.device), prepared, 20)[0]
    assert figures["seconds_ratio"] < 0.95 and figures["pitch_range_ratio"] < 0.9


def test_a_long_sentence_takes_breaths(voice):
    words = voice.synthesize(" and ".join(["the caller left a long message for the operator"] * 5)).words
    starts = [after.start for word, after in pairwise(words) if after.start > word.end + 0.05]
    assert np.diff([0, *starts, words[-1].end]).max() < 6 < words[-1].end
