"""Draws each intonation model's contour over a held-out recording, in `outputs/contours.png`.

python -m benchmarks.contours voice=slt
"""

from dataclasses import replace
from pathlib import Path

import numpy as np
import torch
from matplotlib.figure import Figure

from benchmarks.prosody import choices
from train.config.entry import run
from train.config.settings import Settings
from train.pipeline import start_build
from train.prosody.examples import ProsodyExamples
from train.prosody.stage import FITTERS, fit_models
from train.units.aligned_corpus import AlignedCorpus
from tts_torch.config import NEURAL, ModelNames
from tts_torch.features.acoustics import FRAME_RATE, PITCH, VOICING
from tts_torch.features.segments import Packer
from tts_torch.selection.targets import TargetPredictor, phone_pitch

OUTPUT = Path("outputs/contours.png")


def median_sentence(corpus: AlignedCorpus) -> int:
    """The held-out sentence of the median length, so that no model's luck picks it."""
    held_out = corpus.held_out.nonzero()[:, 0]
    return int(held_out[corpus.segments.sentence.bincount()[held_out].argsort(stable=True)[len(held_out) // 2]])


def draw(corpus: AlignedCorpus, sentence: int, contours: dict[str, torch.Tensor]) -> Figure:
    """`contours` are [P, 3] for the sentence's phones and pauses, and are stretched over their recorded times."""
    rows = corpus.segments.sentence == sentence
    speech, bounds = corpus.is_speech[rows], corpus.bounds[rows & corpus.is_speech]
    first, end = int(bounds[0, 0]), int(bounds[-1, 2])
    recorded, times = corpus.tracks.points[first:end], (bounds - first) / FRAME_RATE
    figure = Figure(figsize=(9, 1.5 * len(contours) + 0.6), layout="constrained")
    panels = figure.subplots(len(contours), sharex=True, sharey=True)
    heard = np.where(recorded[:, VOICING] > 0, recorded[:, PITCH], np.nan)
    for panel, (name, pitch) in zip(panels, contours.items(), strict=True):
        panel.plot(np.arange(end - first) / FRAME_RATE, heard, ".", color="0.6", markersize=3, label="recorded")
        panel.plot(times.flatten(), pitch[speech].flatten(), color="tab:blue", label=f"intonation={name}")
        panel.legend(loc="upper right", ncols=2, frameon=False)
    word = corpus.segments.word[rows & corpus.is_speech]
    starts, texts = times[word != word.roll(1), 0].tolist(), [each.text for each in corpus.utterances[sentence].words]
    for start, text in zip(starts or [0.0], texts, strict=True):
        panels[0].text(start, 1.03, text, transform=panels[0].get_xaxis_transform(), parse_math=False, rotation=20)
    figure.supxlabel("Seconds")
    figure.supylabel("Semitones from the speaker's median")
    return figure


def draw_models(settings: Settings, overrides: list[str]) -> None:
    neural = {"name": NEURAL}
    with start_build(replace(settings, duration=neural, intonation=neural, intensity=neural)) as build:
        corpus, network = build.run("corpus"), build.run("network")
    examples = ProsodyExamples(corpus, corpus.best_aligned(settings.prosody_share), settings.seed)
    sentence, contours = median_sentence(corpus), {}
    segments = Packer(corpus.phones, with_word_classes=True).pack([corpus.utterances[sentence]])
    for label, model in choices("intonation").items():
        if label == model["name"]:
            names = ModelNames(**dict.fromkeys(FITTERS, NEURAL) | {"intonation": label})
            predictor = TargetPredictor(names, network | fit_models(examples, {"intonation": model}))
            contours[label] = phone_pitch(predictor.by_phone(segments)[0])
    OUTPUT.parent.mkdir(exist_ok=True)
    draw(corpus, sentence, contours).savefig(OUTPUT, dpi=90)
    print(f"Wrote {OUTPUT}")


if __name__ == "__main__":
    run(draw_models)
