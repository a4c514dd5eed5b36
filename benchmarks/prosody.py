"""Every duration and intonation model's targets against a voice's held-out recordings, from one aligned corpus.

python -m benchmarks.prosody voice=slt voice.corpus=CORPUS
"""

from dataclasses import replace
from itertools import compress
from typing import Any, cast

import numpy as np
from omegaconf import OmegaConf

from train.config.arguments import CONF
from train.config.entry import run
from train.config.settings import Settings
from train.evaluation.figures import correlation, rms_error
from train.pipeline import start_build
from train.prosody.examples import ProsodyExamples
from train.prosody.stage import FITTERS, fit_models
from tts_torch.config import NEURAL, ModelNames
from tts_torch.features.acoustics import DURATION, MEAN, PITCH, VOICING
from tts_torch.features.segments import Packer
from tts_torch.selection.layout import PART
from tts_torch.selection.targets import TargetPredictor

VARIANTS: dict[str, list[dict[str, Any]]] = {
    "selection": [{"typicality": 0}, {"unit": "syllable"}],
    "jema": [{"joint": False}, {"word_classes": False}, {"unit": "syllable"}, {"unit": "syllable", "joint": False}],
    "rules": [{"adapt": False}],
    "two_step": [{"unit": "syllable"}],
    "tree": [{"word_classes": False}],
}
LEAST_VOICING = 0.8


def choices(task: str) -> dict[str, dict[str, Any]]:
    """Each model's options, by the overrides that choose it."""
    found = {}
    for name in [*FITTERS[task], NEURAL]:
        options = cast(dict[str, Any], OmegaConf.to_container(OmegaConf.load(CONF / task / f"{name}.yaml")))
        for change in [{}, *VARIANTS.get(name, [])]:
            found[" ".join([name, *(f"{key}={value}".lower() for key, value in change.items())])] = options | change
    return found


def print_row(label: str, predicted: np.ndarray, true: np.ndarray) -> None:
    print(f"{label:<32}{rms_error(predicted, true):8.2f}{correlation(predicted, true) or 0:8.3f}{predicted.std():8.2f}")


def compare(settings: Settings, overrides: list[str]) -> None:
    neural = {"name": NEURAL}
    with start_build(replace(settings, duration=neural, intonation=neural, intensity=neural)) as build:
        prepared = build.run("prepared")
        network = build.run("network")
    corpus, layout, acoustics = prepared.corpus, prepared.units.layout, prepared.units.acoustics
    examples = ProsodyExamples(corpus, corpus.best_aligned(settings.prosody_share), settings.seed)
    rows = corpus.held_out[corpus.segments.sentence]
    segments = Packer(corpus.phones, with_word_classes=True).pack(list(compress(corpus.utterances, corpus.held_out)))
    held_out = rows & corpus.is_speech
    units = held_out[layout.segment] & (acoustics[:, MEAN + VOICING] >= LEAST_VOICING)
    cells = rows.cumsum(0)[layout.segment[units]] - 1, layout.labels[units, PART].long()
    true = {"intonation": acoustics[units, MEAN + PITCH], "duration": corpus.seconds[held_out] * 1000}
    print(f"{int(corpus.held_out.sum())} held-out sentences: RMS error, correlation and spread of the predictions")
    for task, unit in (("intonation", "semitones"), ("duration", "ms")):
        wanted = true[task].numpy()
        print(f"\n{task}, {unit}\n{'the best constant':<32}{wanted.std():8.2f}")
        for label, model in choices(task).items():
            names = ModelNames(**dict.fromkeys(FITTERS, NEURAL) | {task: model["name"]})
            targets, _ = TargetPredictor(names, network | fit_models(examples, {task: model})).by_phone(segments)
            milliseconds = targets[held_out[rows], :, DURATION].exp().sum(1) * 1000
            print_row(label, (milliseconds if task == "duration" else targets[cells][:, MEAN + PITCH]).numpy(), wanted)


if __name__ == "__main__":
    run(compare)
