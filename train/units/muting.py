"""The stages that keep sound which no transcript has, such as a false start, out of the voice."""

from dataclasses import replace

import numpy as np
import torch

from train.alignment.result import PAUSE_LABEL, spoken_symbols
from train.alignment.stage import Alignments
from train.corpus.faults import list_names
from train.corpus.voice_audio import Audio
from train.equalising.stage import Corrections, corrected_audio
from train.labels.stage import Labelled
from train.support.progress import note
from tts_torch.features.acoustics import FRAME_RATE

FADE_SECONDS = 0.005


def note_unwritten(labelled: Labelled, audio: Audio, aligned: Alignments) -> Labelled:
    """Names the recordings. Labels show such sound as a pause, so they take it from the aligner where they have one."""
    alignments = dict(labelled.alignments)
    for number, own in labelled.alignments.items():
        if (found := aligned[number]) and found is not own and len(found.unwritten):
            rows = np.searchsorted(own.states[:, -1], found.unwritten.mean(1))
            is_pause = np.equal(spoken_symbols(labelled.text.words(audio.ids[number]), own), PAUSE_LABEL)[rows]
            spans = found.unwritten.clip(own.states[rows, :1], own.states[rows, -1:])
            alignments[number] = replace(own, unwritten=spans[is_pause])
    if names := [audio.ids[number] for number, own in alignments.items() if len(own.unwritten)]:
        note(
            f"Left a false start or other sound out of {len(names)} that say more than their text:\n{list_names(names)}"
        )
    return labelled._replace(alignments=alignments)


def muted_audio(audio: Audio, corrections: Corrections, labelled: Labelled) -> Audio:
    """The equalised audio, with zeros for unwritten sound, so that neither a join nor the room tone can reach it."""
    audio = corrected_audio(audio, corrections)
    rate, waves = audio.sample_rate, audio.waves()
    for number, alignment in labelled.alignments.items():
        for start, end in (alignment.unwritten * rate // FRAME_RATE).tolist():
            sound = waves[number][start:end]
            fade = (1 - torch.arange(len(sound)) / (FADE_SECONDS * rate)).relu()
            sound.copy_(sound * fade.maximum(fade.flip(0)))
    return audio
