"""Turns the chosen units of a batch into each sentence's samples."""

from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor

from tts_torch.segments import Segments, Utterance
from tts_torch.selection.inventory import Inventory
from tts_torch.selection.layout import Layout
from tts_torch.selection.targets import Targets
from tts_torch.speech import Spoken
from tts_torch.storage import VoiceData
from tts_torch.text.records import PLAIN
from tts_torch.waveform.delivery import Changes, Joined, deliver
from tts_torch.waveform.joins import concatenate
from tts_torch.waveform.splicing import plan_splice

LEAD_SECONDS = 0.04  # opens every sentence, and counts towards the pause that closed the one before


class Renderer:
    def __init__(self, data: VoiceData, device: torch.device) -> None:
        self.audio = data.audio.to(device)
        self.inventory: Inventory = data.inventory  # stays on the CPU, where splices are planned
        self.sample_rate: int = data.manifest["sample_rate"]
        self.pauses: dict[str, float] = data.manifest["pauses"]
        self.recipe = data.manifest["waveform"]

    def _samples(self, seconds: float) -> int:
        return round(seconds * self.sample_rate)

    def _pause_samples(self, utterances: Sequence[Utterance]) -> np.ndarray:
        seconds = []
        for utterance in utterances:
            seconds.append(LEAD_SECONDS)
            for word, pause in zip(utterance.words, utterance.pauses, strict=True):
                if pause:
                    usual = self.pauses[word.punctuation] / word.style.rate
                    seconds.append(usual if word.pause is None else word.pause)
            seconds[-1] = max(seconds[-1] - LEAD_SECONDS, self.recipe["crossfade"])
        return (np.array(seconds) * self.sample_rate).round().astype(np.int64)

    def _style_changes(self, utterance: Utterance, word: np.ndarray) -> Changes:
        """`word` [N] numbers each unit's word in the batch, with -1 in a pause."""
        in_pause = word < 0
        own = np.maximum.accumulate(word - word[1]).clip(min=0)
        # The edge of a pause is as loud as the word that it touches.
        own[:-1] = np.where(in_pause[:-1] & ~in_pause[1:], own[1:], own[:-1])
        rate, pitch, volume = np.array([each.style for each in utterance.words])[own].T
        return Changes(np.where(in_pause, 1, 1 / rate), np.stack([pitch, pitch], axis=1), volume)

    def render(
        self, utterances: Sequence[Utterance], segments: Segments, layout: Layout, targets: Targets, units: Tensor
    ) -> list[Spoken]:
        """`units` [N] are the chosen rows of the inventory."""
        chosen = units.cpu().numpy()
        spans = np.stack([self.inventory.start.numpy()[chosen], self.inventory.end.numpy()[chosen]])
        window, reach, fade = (self._samples(self.recipe[key]) for key in ("match_window", "max_shift", "crossfade"))
        splice = plan_splice(self.audio, spans, layout, self._pause_samples(utterances), window, reach, fade)
        starts, offsets = torch.from_numpy(np.stack(splice.pieces())).to(self.audio.device)
        samples = concatenate(self.audio, starts, offsets, int(splice.sentence_end[-1]), fade).cpu()

        segment = layout.segment.numpy()
        word = segments.word.numpy()[segment]
        first_row = np.searchsorted(layout.sentence.numpy(), np.arange(len(utterances) + 1)).tolist()
        first_sample = [0, *splice.sentence_end.tolist()]
        spoken = []
        for index, utterance in enumerate(utterances):
            rows, origin = slice(*first_row[index : index + 2]), first_sample[index]
            own = samples[origin : first_sample[index + 1]]
            joined = Joined(own, splice.start[rows] - origin, splice.end[rows] - origin, splice.source[rows])
            if any(each.style != PLAIN for each in utterance.words):
                changes = self._style_changes(utterance, word[rows])
                joined = deliver(joined, changes, self.inventory.epochs.numpy(), self.sample_rate)
            phone = segment[rows] - segment[rows.start]
            spoken.append(Spoken(utterance, joined.samples.numpy(), chosen[rows], phone, joined.start, joined.end))
        return spoken
