"""Lets TensorBoard play what fitting the weights has changed."""

from dataclasses import replace

import numpy as np
import torch

from train.support.tensorboard_logger import TensorBoardLogger
from train.units.aligned_corpus import AlignedCorpus
from tts_torch.compute.workers import map_on_cores
from tts_torch.config import FixedWeights
from tts_torch.engine import Engine
from tts_torch.store.storage import VoiceData

SENTENCES = 3


def log_before_and_after(
    data: VoiceData, corpus: AlignedCorpus, device: torch.device, logger: TensorBoardLogger
) -> None:
    """Held-out sentences with uniform cost weights and with the voice's, if those were fitted in this run."""
    if "target_loss/training" not in logger.curves:
        return
    manifest = replace(data.manifest, selection=replace(data.manifest.selection, fixed=FixedWeights()))
    sentences = corpus.held_out.nonzero()[:SENTENCES, 0]
    utterances, own_recordings = [corpus.utterances[index] for index in sentences], corpus.recording[sentences].tolist()
    voices = {"audio/before": replace(data, manifest=manifest, weights={}), "audio/after": data}

    def speak(tag: str) -> np.ndarray:
        return np.concatenate(
            [each.samples for each in Engine(voices[tag], device).speak_batch(utterances, own_recordings)]
        )

    for tag, samples in zip(voices, map_on_cores(speak, voices, device), strict=True):
        logger.audio(tag, samples, manifest.sample_rate)
