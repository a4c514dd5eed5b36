"""A voice in a language of eSpeak NG, from its build to a copy that stands alone."""

import json
import shutil

import numpy as np
import pytest

from train.corpus.function_words import guess_function_words
from tts_torch import load_voice
from tts_torch.store.manifest import manifest_values
from tts_torch.text import load_language
from tts_torch.text.records import phone_symbols

pytestmark = pytest.mark.skipif(not shutil.which("espeak-ng"), reason="espeak-ng is not installed")
CODE = "en-us"  # which eSpeak NG reads, and the small corpus speaks


@pytest.fixture(scope="module")
def built(run_module, small_overrides, tmp_path_factory):
    """The folder of voices. The language's own folder is gone once the voice is built."""
    root = tmp_path_factory.mktemp("espeak")
    (root / "languages" / CODE).mkdir(parents=True)
    (root / "languages" / CODE / "readings.tsv").write_text("pls\tplease\n")
    environment = {"TTS_TORCH_LANGUAGES": str(root / "languages")}
    result = run_module("train.build", *small_overrides, f"language={CODE}", voices=root / "voices", env=environment)
    assert result.returncode == 0, result.stderr
    shutil.rmtree(root / "languages")
    return root / "voices"


def test_a_copy_speaks_with_the_tables_that_it_was_built_with(built, tmp_path):
    copy = shutil.copytree(built / "small", tmp_path / "copy", ignore=shutil.ignore_patterns(".cache"))
    voice = load_voice(copy, "cpu")
    speech = voice.synthesize("Hold the line, pls.")
    assert [word.text for word in speech.words] == ["hold", "the", "line", "please"] and speech.samples.std() > 0.02
    assert [word.is_function_word for word in next(voice.read("Hold the line")).words] == [False, True, False]
    assert manifest_values(copy)["espeak"] == {CODE: load_language(CODE).espeak_version}
    assert [word.text for word in next(load_language(CODE).sentences("pls")).words] == ["pls"]


def test_a_phone_that_the_voice_lacks_takes_the_nearest(built, tmp_path):
    (tmp_path / "lexicon.txt").write_text("known m iː1 t\nnew mʲ iː1 t̪\n", encoding="utf-8")
    voice = load_voice(built / "small", "cpu", tmp_path / "lexicon.txt")
    assert phone_symbols(next(voice.read("new")).words[0].pronunciations[0]) == ["mʲ", "iː", "t̪"]
    known, new = (voice.synthesize(f'<phoneme ph="{ipa}">x</phoneme>', markup="ssml") for ipa in ("miːt", "mʲiːt̪"))
    assert np.array_equal(known.samples, new.samples)


def test_the_report_subset_and_evaluation_work(built, run_module, tmp_path):
    assert "ð" in (built / "small" / "report.html").read_text(encoding="utf-8")
    source = tmp_path / "text.txt"
    source.write_text("The boys enjoy a beige garage by the harbour.\nShe chose a huge yellow vase for her mother.\n")
    subset = run_module("train.subset", "voice=small", f"text={source}", f"out={tmp_path}/next.txt", voices=built)
    assert subset.returncode == 0, subset.stderr
    assert "garage" in (tmp_path / "next.txt").read_text()
    options = ["evaluate.recognise=false", "evaluate.mos=false", f"evaluate.output={tmp_path}/figures.json"]
    evaluation = run_module("train.evaluate", "voice=small", *options, voices=built)
    assert evaluation.returncode == 0, evaluation.stderr
    assert "pitch" in json.dumps(json.loads((tmp_path / "figures.json").read_text()))


def test_function_words_are_frequent_light_and_seldom_last():
    text = "The cat sat on the mat. A dog ran to the cat. We fed a rabbit in the garden. Rabbits eat. " * 4
    guessed = guess_function_words([word for each in load_language(CODE).sentences(text) for word in each.words])
    assert {"the", "a", "on", "to", "in"} <= guessed and not guessed & {"cat", "mat", "rabbit", "garden", "eat"}
