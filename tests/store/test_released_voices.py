"""Voices stored by earlier releases. In `stored`, a synthetic buzz replaces the recordings; never rebuild those."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from tts_torch import TTSError, load_voice
from tts_torch.config import FORMAT
from tts_torch.store.manifest import manifest_values, read_manifest, sealed
from tts_torch.text import load_language

RELEASED = Path(__file__).parents[3] / "shared" / "released" / "767aec7.tar.xz"
TEXT = "Please hold the line."
# What the release that wrote each format chose for the text.
UNITS = {
    1: [45, 1151, 1174, 908, 932, 755, 771, 1564, 1605, 684, 698, 1105, 1128, 915, 948, 388, 422, 446, 461, 244, 265,
        916, 953, 282, 289, 1023, 1052, 13],
    2: [77, 1129, 1165, 888, 919, 739, 770, 1562, 1565, 638, 639, 1093, 1099, 891, 903, 370, 384, 416, 435, 224, 279,
        887, 910, 326, 334, 974, 1026, 27],
    3: [50, 792, 811, 609, 642, 519, 550, 1050, 1064, 465, 468, 784, 787, 610, 636, 276, 290, 301, 318, 161, 195, 601,
        635, 246, 254, 680, 774, 27],
    4: [46, 889, 904, 609, 642, 235, 291, 89, 102, 1032, 1088, 175, 282, 406, 442, 789, 865, 617, 633, 144, 155, 1102,
        1175, 421, 439, 249, 273, 596, 626, 462, 508, 696, 738, 176, 272, 2],  # in a language that it carries
    5: [40, 641, 652, 481, 506, 396, 412, 877, 880, 348, 349, 623, 628, 480, 502, 223, 229, 242, 260, 157, 186, 474,
        496, 204, 205, 543, 599, 16],  # cut from one long recording, with a ban
}  # fmt: skip


def stored(version, folder):
    shutil.unpack_archive(Path(__file__).parent / "stored" / f"format-{version}.tar.xz", folder)
    return folder


@pytest.mark.parametrize("version", range(1, FORMAT + 1))
def test_a_stored_voice_opens_and_speaks_with_the_units_that_it_did(version, tmp_path):
    voice = load_voice(stored(version, tmp_path), "cpu")
    speech = voice.synthesize(TEXT)
    assert [word.text for word in speech.words] == ["please", "hold", "the", "line"]
    assert 0.8 < speech.duration < 4 and speech.samples.std() > 0.02
    reports = voice.explain(speech)
    assert {"predicted_spectrum", "duration"} <= reports[3].target.keys()
    assert np.mean(np.equal([each.unit for each in reports], UNITS[version])) > 0.8  # a processor may turn a near tie


def test_a_carried_language_wins_over_a_folder_of_its_name(tmp_path, monkeypatch):
    voice_folder = stored(4, tmp_path / "voice")
    expected = load_voice(voice_folder, "cpu").synthesize(TEXT).samples
    (tmp_path / "spelt").mkdir()
    (tmp_path / "spelt" / "phones.tsv").write_text("not a table")
    monkeypatch.setenv("TTS_TORCH_LANGUAGES", str(tmp_path))
    assert np.array_equal(load_voice(voice_folder, "cpu").synthesize(TEXT).samples, expected)
    next(voice_folder.glob("language-*")).write_text("spoilt")
    with pytest.raises(TTSError, match=r"language-.* fails its checksum"):
        load_voice(voice_folder, "cpu")


def test_a_stored_ban_reaches_every_sentence_cut_from_its_stretch(tmp_path):
    engine = load_voice(stored(5, tmp_path), "cpu")._engine
    middles = engine.provenance.seconds(np.arange(len(engine.banned))).mean(1)
    assert np.array_equal(engine.banned, (middles >= 10) & (middles <= 20))
    assert len(engine.data.inventory.recording[engine.banned].unique()) > 1


def test_an_earlier_voice_keeps_the_shaping_of_its_slope(tmp_path):
    assert read_manifest(stored(3, tmp_path)).waveform.shaping_tilt == 1


def test_a_voice_from_before_shaping_is_not_shaped(tmp_path):
    assert "shaping" not in manifest_values(stored(1, tmp_path))["waveform"]
    assert read_manifest(tmp_path).waveform.shaping == 0


def test_a_voice_without_phrase_labels_cannot_be_edited_into_using_them(tmp_path):
    values = manifest_values(stored(1, tmp_path))
    values["selection"]["recorded"] = 3
    (tmp_path / "manifest.json").write_text(json.dumps(sealed(values)))
    with pytest.raises(TTSError, match=r"recorded phrases.*rebuild"):
        load_voice(tmp_path, "cpu")


@pytest.fixture
def released(tmp_path, monkeypatch):
    if not RELEASED.is_file():
        pytest.skip("needs ../shared/released")
    shutil.unpack_archive(RELEASED, tmp_path)
    monkeypatch.setenv("TTS_TORCH_VOICES", str(tmp_path / "voices"))
    monkeypatch.setenv("TTS_TORCH_LANGUAGES", str(tmp_path / "languages"))
    yield tmp_path / "voices"
    load_language.cache_clear()


@pytest.mark.parametrize(("name", "text"), [("old", TEXT), ("oldibm", TEXT), ("oldnl", "Het huis is groot.")])
def test_released_voices_speak_also_in_an_added_language(released, name, text):
    speech = load_voice(name, "cpu").synthesize(text)
    assert [word.text for word in speech.words] == text.lower().rstrip(".").split()
    assert 0.8 < speech.duration < 4 and speech.samples.std() > 0.02


def test_a_released_ban_holds(released):
    def uses_the_banned_recording():
        voice = load_voice("old", "cpu")
        speech = voice.synthesize("For the twentieth time that evening.")
        return any(unit.recording == "arctic_a0003" for unit in voice.explain(speech))

    assert not uses_the_banned_recording()
    (released / "old" / "banned.json").unlink()
    assert uses_the_banned_recording()
