"""The table of stages."""

import inspect
import os
import shutil

import pytest

from train.pipeline import STAGES, start_build
from train.support.code_digests import SourceTree
from tts_torch.store.manifest import read_manifest

PROVIDED = {"settings", "device", "logger", "overrides", "destination", "folder"}
CACHED = {stage.name for stage in STAGES if stage.storage} - {"cutting"}  # the small corpus has nothing to cut


def test_each_stage_takes_earlier_results_of_the_types_that_it_asks_for():
    results = {}
    for name, function, arguments, storage in STAGES:
        for parameter, argument in inspect.signature(function).bind(*arguments.split()).arguments.items():
            if argument.partition(".")[0] not in PROVIDED:
                assert results[argument] == function.__annotations__[parameter], (name, argument)
        maker = storage.load if storage and "return" in storage.load.__annotations__ else function
        assert name not in results
        results[name] = maker.__annotations__["return"]


@pytest.fixture
def redone(voices, configure, capsys):
    """The cached stages that run again on the way to `last`."""

    def run(last, *overrides):
        with start_build(configure(*overrides)) as build:
            build.run(last)
        reused = {line.split()[0].lower() for line in capsys.readouterr().err.splitlines() if line.endswith("reused")}
        names = [stage.name for stage in STAGES]
        return CACHED.intersection(names[: names.index(last) + 1]) - reused

    return run


def test_a_moved_corpus_and_other_joins_redo_nothing(redone, small_corpus, tmp_path):
    moved = shutil.copytree(small_corpus, tmp_path / "moved")
    assert redone("voice", f"voice.corpus={moved}", "waveform.shaping=0", "device=cpu") == set()


def test_another_intonation_model_keeps_the_classifier_and_the_network(redone):
    assert redone("network", "intonation=rules", "network.enabled=false") == {"prosody"}


def test_a_corrected_transcript_keeps_the_audio_and_its_analysis(redone, small_corpus, tmp_path):
    table = shutil.copytree(small_corpus, tmp_path / "corrected") / "metadata.csv"
    table.write_text(table.read_text().replace("|", "|Oh ", 1))
    assert redone("alignment", f"voice.corpus={table.parent}") == {"alignment"}


def test_changed_code_redoes_its_stage_and_no_later_one_whose_arguments_stay(redone, monkeypatch):
    digest = SourceTree.digest

    def edited(self, modules):
        modules = list(modules)
        return digest(self, modules) + "edited" * ("train.units.phone_classifier" in modules)

    monkeypatch.setattr(SourceTree, "digest", edited)
    assert redone("weights") == {"classifier"}


def test_two_threads_build_the_same_voice_as_one(run_module, small_overrides, voice_folder, tmp_path):
    threads = "2" if os.environ["OMP_NUM_THREADS"] == "1" else "1"
    result = run_module(
        "train.build", *small_overrides, voices=tmp_path, cwd=tmp_path, env={"OMP_NUM_THREADS": threads}
    )
    assert result.returncode == 0, result.stderr
    assert read_manifest(tmp_path / "small") == read_manifest(voice_folder)  # which has every file's checksum
