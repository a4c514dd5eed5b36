import json

import pytest
from wyoming.info import Info

from tts_torch.server.language_tags import language_tags
from tts_torch.server.voices import Voices
from tts_torch.server.wyoming_tts import _info
from tts_torch.store.manifest import MANIFEST, SEAL

LANGUAGES = {"A": ["en"], "both": ["en", "es-419"], "madrid": ["es"], "mexico": ["es-419"]}


@pytest.fixture
def voices(voice_folder, tmp_path, monkeypatch):
    """Manifests alone, each of which loads as its name."""
    manifest = json.loads((voice_folder / MANIFEST).read_text())
    del manifest[SEAL]
    for name, languages in LANGUAGES.items():
        (tmp_path / name).mkdir()
        (tmp_path / name / MANIFEST).write_text(json.dumps(manifest | {"languages": languages}))
    monkeypatch.setenv("TTS_TORCH_VOICES", str(tmp_path))
    monkeypatch.setattr("tts_torch.server.voices.load_voice", lambda folder, device: folder.name)
    return Voices(tmp_path / "A", "cpu", {"nova": "mexico", "narrator": "madrid"})


@pytest.mark.parametrize(
    ("language", "tags"),
    [
        ("en", "en en_US en-US"),
        ("es-419", "es-419 es es_419 es_MX es-MX"),
        ("zh", "zh zh_CN zh-CN"),
        ("ca", "ca ca_ES ca-ES"),
        ("sv", "sv sv_SE sv-SE"),
        ("nl-be", "nl-be nl nl_BE nl-BE"),
        ("haw", "haw"),
    ],
)
def test_a_language_is_offered_with_and_without_its_region(language, tags):
    assert language_tags(language) == tags.split()


def test_home_assistant_finds_the_voices_that_read_a_language_unasked(voices):
    [program] = Info.from_event(_info(voices.listings()).event()).tts
    for tag, names in {"en_US": "A both", "en-US": "A both", "es": "madrid mexico", "es-MX": "mexico"}.items():
        assert [each.name for each in program.voices if tag in each.languages] == names.split()


def test_a_region_chooses_among_the_speakers_of_a_language(voices):
    chosen = {"en_GB": "A", "es": "madrid", "es_ES": "madrid", "es_mx": "mexico", "es-419": "mexico"}
    assert {tag: voices.choose(None, tag) for tag in chosen} == chosen


def test_an_alias_comes_before_the_stock_names(voices):
    chosen = {"nova": "mexico", "NOVA": "mexico", "narrator": "madrid", "alloy": "A", "both": "both"}
    assert {name: voices.choose(name, stock={"nova", "alloy"}) for name in chosen} == chosen
