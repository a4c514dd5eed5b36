"""A clip that says more than its transcript, through the stages that make units of it."""

import numpy as np
import soundfile
import torch

from train.labels.exporting import export_labels
from train.report.portions import portions_of
from tts_torch.features.acoustics import FRAME_RATE

RATE = 16_000


def test_unwritten_words_reach_no_unit_and_no_pause(few_prompts, prepare, tmp_path, capsys):
    first, second, aside = (soundfile.read(few_prompts / f"p0{number}.wav")[0] for number in (1, 2, 3))
    aside, gap = aside[: round(1.2 * RATE)], np.random.default_rng(0).normal(0, 1e-4, RATE // 4)
    soundfile.write(few_prompts / "p02.wav", np.concatenate([aside, gap, second]), RATE)
    soundfile.write(few_prompts / "p01.wav", np.concatenate([first, gap, aside, gap, second]), RATE)
    texts = [(few_prompts / f"p0{number}.txt").read_text() for number in (1, 2)]
    (few_prompts / "p01.txt").write_text(f"{texts[0].strip('.!?')} {texts[1].lower()}")
    prepared = prepare(f"voice.corpus={few_prompts}")
    assert "say more than their text:\n  p01, p02\n" in capsys.readouterr().err

    corpus, audio, units = prepared.corpus, prepared.audio, prepared.units
    for number, start in [(2, 0), (1, (len(first) + len(gap)) / RATE)]:
        said = audio.trim_maps[number].in_voice(start + np.array([0.1, 1.1])) * FRAME_RATE + audio.first_frame(number)
        assert not ((units.frames[:, 1] > said[0]) & (units.frames[:, 0] < said[1])).any()
        assert not audio.samples[slice(*(said * RATE / FRAME_RATE).astype(int))].any()
    pause = (corpus.bounds[:, 0] < said[0]) & (corpus.bounds[:, 2] > said[1])
    assert corpus.segments.sentence[pause].diff().tolist() == [1]  # so it is inside no sentence
    (portion,) = (each for each in portions_of(prepared, [], 1.0) if "false start" in each.fate)
    assert [name for name, *_ in portion.details] == ["p01", "p02"] and 2 < portion.minutes * 60 < 4

    export_labels(prepared.text, audio, prepared.alignments, tmp_path / "labels")
    grid = tmp_path / "labels" / "p02.TextGrid"
    boundary = next(line.split()[-1] for line in grid.read_text().splitlines()[::-1] if "xmin" in line)
    grid.write_text(grid.read_text().replace(f"= {boundary}", f"= {float(boundary) - 0.02}"))
    corrected = prepare(f"voice.corpus={few_prompts}", f"voice.labels={grid.parent}")
    assert not np.array_equal(corrected.alignments[2].states, prepared.alignments[2].states)
    assert torch.equal(corrected.audio.samples, audio.samples)
