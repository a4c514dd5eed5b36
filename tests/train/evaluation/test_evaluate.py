"""Whole evaluations of the small voice."""

import json
import shutil
from dataclasses import replace

import numpy as np
import pytest
import torch

from train.evaluate import evaluate_voice
from train.evaluation.quality import QualityModel
from train.evaluation.recognition import Recogniser, error_rates
from train.evaluation.takes import recorded_take
from train.pipeline import start_build
from train.support.whisper import packaged_files
from tts_torch.errors import TTSError
from tts_torch.store.manifest import MANIFEST, read_manifest

DEAF = ["evaluate.recognise=false", "evaluate.mos=false"]


def test_the_command_measures_the_published_voice_by_its_name(run_module, voice_folder, workspace):
    before = (voice_folder / MANIFEST).read_bytes()
    result = run_module("train.evaluate", "voice=custom", "voice.name=small", *DEAF)
    assert result.returncode == 0, result.stderr
    assert "Mel-cepstral distortion" in result.stdout
    report = json.loads((workspace / result.stdout.splitlines()[-1].removeprefix("Wrote ")).read_text())
    figures = report["figures"]["held_out"]
    assert report["published"] and (voice_folder / MANIFEST).read_bytes() == before
    assert 2 < figures["mel_cepstral_distortion_db"] < 12 and 5 < figures["duration_rmse_ms"] < 80
    assert figures["f0_correlation"] > 0.1
    assert figures["own_units_percent"] < 5 < figures["units_spliced_percent"]


def test_other_settings_are_measured_without_being_published(configure, voice_folder):
    changes = ["intonation=selection", "duration=two_step", "weights.steps=5", "weights.tuning_steps=0"]
    before = read_manifest(voice_folder)
    report = evaluate_voice(configure(*changes, *DEAF, "evaluate.sentences=2"), [*before.overrides, *changes])
    assert not report.published and report.models["intonation"] == "selection"
    assert report.figures["held_out"]["sentences"] == 2
    assert read_manifest(voice_folder) == before


def test_a_missing_voice_is_built_and_forgets_the_evaluation(configure, small_overrides, voice_folder, tmp_path):
    options = [*DEAF, "evaluate.sentences=1", f"evaluate.output={tmp_path}/figures.json"]
    folder = voice_folder.with_name("unbuilt")
    try:
        report = evaluate_voice(configure("voice.name=unbuilt", *options), [*small_overrides, *options])
        assert report.published and read_manifest(folder).overrides == small_overrides
    finally:
        shutil.rmtree(folder, ignore_errors=True)
    assert json.loads((tmp_path / "figures.json").read_text())["figures"] == report.figures


@pytest.mark.parametrize("override", ["evaluate.sentences=0", "evaluate.mos=perhaps", "+evaluate.colour=red"])
def test_a_bad_option_is_explained(configure, override):
    with pytest.raises(TTSError, match=r"Give|Its options"):
        evaluate_voice(configure(override), [])


def test_the_listeners_know_a_recording_from_a_spoilt_one(configure, tmp_path):
    with start_build(configure()) as build:
        prepared = build.run("prepared")
    takes = [recorded_take(prepared, index) for index in range(3)]
    for name, content in packaged_files().items():
        (tmp_path / name).write_bytes(content)
    assert error_rates(Recogniser(str(tmp_path)).hear(takes))["word_errors_percent"] < 35
    noise = np.random.default_rng(0).normal
    noisy = [replace(take, samples=take.samples + noise(0, 0.05, len(take.samples))) for take in takes]
    rater = QualityModel(torch.device("cpu"))
    assert rater.predict(takes[:2]) > rater.predict(noisy[:2]) + 0.5
