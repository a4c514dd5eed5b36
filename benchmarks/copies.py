"""Makes a large corpus out of perturbed copies of a small one."""

from pathlib import Path

import numpy as np
import soundfile
from scipy.signal import resample_poly

from train.corpus import AudioFault, corpus_sample_rate, fetch, load_audio, read_corpus

DEFAULT_SOURCE = "asterisk-en"
STRETCH_PERCENT = 5
NOISE = 1e-4  # so that no two copies tie


def write_copies(corpus: Path | None, folder: Path, copies: int, most_recordings: int | None) -> float:
    """Write the LJSpeech layout, and return its seconds of sound.

    The first copy is unchanged. In the others, each recording has its own speed and pitch, level and faint noise.
    """
    recordings = (read_corpus(corpus) if corpus else fetch(DEFAULT_SOURCE)).recordings[:most_recordings]
    rate, generator = corpus_sample_rate(recordings), np.random.default_rng(0)
    (folder / "wavs").mkdir(parents=True)
    rows, seconds = [], 0.0
    for number, recording in enumerate(recordings):
        try:
            original = load_audio(recording.path, rate)
        except AudioFault:
            continue  # a build leaves it out too
        for copy in range(copies):
            samples, name = original, f"c{copy:02}_{number:06}"
            if copy:
                samples = resample_poly(original, 100 + generator.integers(-STRETCH_PERCENT, STRETCH_PERCENT + 1), 100)
                samples = samples * generator.uniform(0.7, 0.95) + generator.normal(0, NOISE, len(samples))
            soundfile.write(folder / "wavs" / f"{name}.wav", samples.clip(-1, 1), rate)
            rows.append(f"{name}|{' '.join(recording.text.replace('|', ' ').split())}\n")
            seconds += len(samples) / rate
    (folder / "metadata.csv").write_text("".join(rows), encoding="utf-8")
    return seconds
