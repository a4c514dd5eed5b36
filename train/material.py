"""The stages from a corpus to measured units, which do not depend on the system."""

from dataclasses import dataclass

import torch

from train.alignment import Alignment
from train.corpus import Fault
from train.progress import note
from train.settings import Settings
from train.stages.aligning import align_recordings
from train.stages.analysing import analyse_audio
from train.stages.audio import Audio, prepare_audio
from train.stages.cache import StageCache, code_digest, digest
from train.stages.recordings import Transcribed, gather_recordings
from train.units.aligned import AlignedCorpus, assemble_corpus
from train.units.measuring import CorpusUnits, measure_units

FAULTS_SHOWN = 20


@dataclass(frozen=True)
class Material:
    """The corpus, analysed, aligned and cut into units."""

    key: str
    text: Transcribed
    audio: Audio
    alignments: dict[int, Alignment]  # by the recording's number in `audio`
    faults: list[Fault]
    corpus: AlignedCorpus
    units: CorpusUnits


def prepare_material(settings: Settings, cache: StageCache, device: torch.device) -> Material:
    text = gather_recordings(settings)
    audio = prepare_audio(cache, text.corpus.recordings, settings.voice.sample_rate)
    frames_key, frames = analyse_audio(cache, audio, device)
    key, alignments, mismatches = align_recordings(cache, text, audio.ids, frames_key, frames, device)
    faults = [*text.corpus.faults, *audio.faults, *mismatches]
    for fault in faults[:FAULTS_SHOWN]:
        note(f"Left out {fault.id}: {fault.reason}")
    if len(faults) > FAULTS_SHOWN:
        note(f"Left out {len(faults) - FAULTS_SHOWN} more.")
    corpus = assemble_corpus(text, audio, frames, alignments, settings.held_out)
    words = [(word.text, word.is_function_word) for each in corpus.utterances for word in each.words]
    code = code_digest(["train.units", "tts_torch.acoustics", "tts_torch.context", "tts_torch.segments"])
    key = digest(key, words, settings.held_out, settings.units.parts, code)
    return Material(key, text, audio, alignments, faults, corpus, measure_units(corpus, settings.units.parts))
