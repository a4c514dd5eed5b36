"""Corpora that mix microphones, or languages."""

import shutil

import numpy as np
import soundfile
import torch
from scipy.signal import lfilter, welch

from train.corpus import fetch, load_audio
from train.units.confusion import confusion
from tts_torch import load_voice
from tts_torch.selection.layout import PHONE

RATE = 16_000
MUFFLED = ["p03", "p11", "p20", "p34", "p47"]


def brightness(samples):
    hertz, power = welch(np.asarray(samples, float), RATE)
    return 10 * np.log10(power[(hertz > 2000) & (hertz < 4000)].sum() / power[hertz < 500].sum())


def test_muffled_recordings_are_matched_to_the_rest(small_corpus, prepare, tmp_path):
    folder = shutil.copytree(small_corpus, tmp_path / "two microphones")
    lost = []
    for name in MUFFLED:
        samples = soundfile.read(path := folder / "wavs" / f"{name}.wav")[0]
        soundfile.write(path, muffled := lfilter([0.12], [1, -0.88], samples), RATE)
        lost.append(brightness(samples) - brightness(muffled))
    clean, mixed = (
        dict(zip(each.audio.ids, each.audio.waves(), strict=True))
        for each in (prepare(), prepare(f"voice.corpus={folder}"))
    )
    left = [brightness(clean[name]) - brightness(mixed[name]) for name in MUFFLED]
    assert min(lost) > 11 and np.abs(left).mean() < 4
    untouched = sum(torch.equal(wave, mixed[name]) for name, wave in clean.items())
    assert untouched >= 0.8 * len(clean)


def test_a_unit_with_the_sound_of_another_phone_is_confusing(prepare):
    material = prepare()
    names, units = [phone.ipa for phone in material.corpus.phones.phones], material.units
    hiss, hum = (torch.nonzero(units.layout.labels[:, PHONE] == names.index(ipa))[:, 0] for ipa in "sn")
    acoustics = units.acoustics.clone()
    acoustics[hiss[:3]] = acoustics[hum[:3]]
    confusing = confusion(acoustics, units.layout)
    assert confusing[hiss[:3]].mean() > confusing[hiss[3:]].quantile(0.9)


def test_a_bilingual_voice_switches_language_and_shares_its_units(build, voices, tmp_path):
    folder = tmp_path / "spanish"
    folder.mkdir()
    prompts = [each for each in fetch("asterisk-es").recordings if 5 <= len(each.text.split()) <= 12]
    for number, prompt in enumerate(prompts[::5][:25]):
        soundfile.write(folder / f"e{number}.wav", 0.8 * load_audio(prompt.path, RATE), RATE)
        (folder / f"e{number}.txt").write_text(prompt.text, encoding="utf-8")
    build("voice.name=both", f"+voice.also.es-419={folder}", "weights.steps=0")
    voice = load_voice(voices / "both", "cpu")
    speech = voice.synthesize('<speak>Press 3, or <lang xml:lang="es">marque 3 si su mesa sigue mal</lang>.</speak>')
    assert [word.text for word in speech.words][:5] == ["press", "three", "or", "marque", "tres"]
    spanish = [unit for unit in voice.explain(speech) if unit.start >= speech.words[3].start and unit.word]
    assert {unit.recording.startswith("es-419:") for unit in spanish} == {True, False}
