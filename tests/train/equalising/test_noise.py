"""A corpus with steady noise."""

import shutil

import numpy as np
import soundfile


def waves(prepared):
    return {name: wave.numpy() / 32_768 for name, wave in zip(prepared.audio.ids, prepared.audio.waves(), strict=True)}


def background(wave):
    """In dB: the level of the quietest twentieth."""
    return 10 * np.log10(np.quantile(np.square(wave[: len(wave) // 320 * 320]).reshape(-1, 320).mean(1), 0.05))


def test_noise_is_turned_down_and_the_speech_is_kept(few_prompts, prepare, tmp_path, capsys):
    folder, generator = shutil.copytree(few_prompts, tmp_path / "noisy"), np.random.default_rng(0)
    for path in sorted(folder.glob("*.wav")):
        samples = np.pad(soundfile.read(path)[0], 4000)
        soundfile.write(path, samples + generator.normal(0, 0.05 * samples.std(), len(samples)), 16_000)
    noisy = waves(prepare(f"voice.corpus={folder}", "voice.denoise=0"))
    assert "noisy" not in capsys.readouterr().err
    quiet = waves(prepare(f"voice.corpus={folder}"))
    assert "turned down by up to 12 dB" in capsys.readouterr().err
    assert np.median([background(noisy[name]) - background(quiet[name]) for name in noisy]) > 9
    assert np.median([np.corrcoef(noisy[name], quiet[name])[0, 1] for name in noisy]) > 0.995


def test_a_quiet_corpus_is_left_as_recorded(prepare):
    plain, untouched = waves(prepare()), waves(prepare("voice.denoise=0"))
    assert all(np.array_equal(wave, untouched[name]) for name, wave in plain.items())
