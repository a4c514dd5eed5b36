"""Turns the chosen units of a batch into each sentence's samples."""

from collections.abc import Sequence
from functools import reduce

import numpy as np
import torch
from torch import Tensor

from tts_torch.compute.arrays import take
from tts_torch.config import RECORDED
from tts_torch.features.acoustics import MEAN, PITCH
from tts_torch.features.phoneset import PAUSE_ID
from tts_torch.features.segments import Segments, Utterance
from tts_torch.selection.layout import PHONE, Layout
from tts_torch.selection.targets import Targets
from tts_torch.store.storage import VoiceData
from tts_torch.text.records import PLAIN
from tts_torch.waveform.contours import CONTOURS, Chosen
from tts_torch.waveform.crossfading import concatenate
from tts_torch.waveform.gain import control_gain
from tts_torch.waveform.modification import Changes, Joined, modify_prosody
from tts_torch.waveform.room_tone import RoomTone
from tts_torch.waveform.shaping import Shaper
from tts_torch.waveform.splicing import JoinSizes, Splice, plan_splice
from tts_torch.waveform.spoken import Spoken

LEAD_SECONDS = 0.06  # opens every sentence, and counts towards the pause that closed the one before
LEVEL_MADE_UP = 0.4  # of what steered units differ from the plain ones in level; shaping does the rest


class Renderer:
    def __init__(self, data: VoiceData, device: torch.device) -> None:
        self.audio = data.audio.to(device)
        self.inventory = data.inventory  # stays on the CPU, where splices are planned
        self.sample_rate, self.median_pitch = data.manifest.sample_rate, data.manifest.median_pitch
        self.pauses = data.manifest.pauses
        self.config = data.manifest.waveform
        self.sizes = JoinSizes(*(round(getattr(self.config, name) * self.sample_rate) for name in JoinSizes._fields))
        self.room = RoomTone(data.models["room_tone"].numpy(), self.sizes.crossfade)
        share, tilt = self.config.shaping, self.config.shaping_tilt
        self.shaper = Shaper(share, self.config.bypass, self.sample_rate, device, tilt) if share else None

    def _pause_samples(self, utterances: Sequence[Utterance]) -> np.ndarray:
        seconds = []
        for utterance in utterances:
            seconds.append(LEAD_SECONDS)
            for word, pause in zip(utterance.words, utterance.pauses, strict=True):
                if pause:
                    usual = self.pauses[word.punctuation] / word.style.rate
                    seconds.append(usual if word.pause is None else word.pause)
            seconds[-1] = max(seconds[-1] - LEAD_SECONDS, self.config.crossfade, self.config.levelling / 2)
        return (np.array(seconds) * self.sample_rate).round().astype(np.int64)

    def _style_changes(self, utterance: Utterance, word: np.ndarray, achieved: np.ndarray) -> Changes:
        """`word` [N] numbers each unit's word in the batch, with -1 in a pause."""
        in_pause = word < 0
        own = np.maximum.accumulate(word - word[1]).clip(min=0)
        # The edge of a pause is as loud as the word that it touches.
        own[:-1] = np.where(in_pause[:-1] & ~in_pause[1:], own[1:], own[:-1])
        rate, pitch, volume = np.array([each.style for each in utterance.words])[own].T
        stretch, pitch = np.exp(-achieved[:, 0]) / rate, pitch * 2 ** (-achieved[:, 1] / 12)
        volume = volume * 10 ** (-LEVEL_MADE_UP * achieved[:, 2] / 20)
        return Changes(np.where(in_pause, 1, stretch), np.stack([pitch, pitch], axis=1), volume)

    def _period_fades(self, cuts: np.ndarray, periods: float) -> Tensor:
        """[J] fade lengths of so many pitch periods at these places in the audio."""
        epochs = np.concatenate([[0], self.inventory.epochs.numpy(), [len(self.audio)]])
        after = np.searchsorted(epochs, cuts).clip(1, len(epochs) - 1)
        fades = (epochs[after] - epochs[after - 1]) * periods
        return torch.from_numpy(fades.clip(2, self.sizes.crossfade)).float().to(self.audio.device)

    def _join(self, splice: Splice) -> Tensor:
        pieces, periods = np.stack(splice.pieces()), self.config.crossfade_periods
        fades = self._period_fades(pieces.sum(0)[1:], periods) if periods else None
        starts, offsets = torch.from_numpy(pieces).to(self.audio.device)
        return concatenate(self.audio, starts, offsets, splice.total, self.sizes.crossfade, fades, self.sizes.levelling)

    def _system_changes(self, joined: Joined, units: np.ndarray, wanted: np.ndarray, phone: np.ndarray) -> Changes:
        """`wanted` [N, WIDTH + 1] are the targets' acoustics and insistence."""
        inventory = self.inventory
        chosen = Chosen(
            inventory.acoustics.numpy()[units],
            wanted[:, :-1],
            np.stack([joined.start, joined.end], axis=1) / self.sample_rate,
            np.append(False, inventory.following.numpy()[units[:-1]] != units[1:]),
            inventory.labels.numpy()[units, PHONE] == PAUSE_ID,
            phone,
            wanted[:, -1],
            self.median_pitch,
        )
        return CONTOURS[self.config.prosody](chosen, self.config)

    def _to_host(self, targets: Targets, units: Tensor) -> tuple[np.ndarray, np.ndarray | None]:
        """The units [N] and, where prosody is modified, [N, WIDTH + 1] the targets' acoustics and insistence."""
        if self.config.prosody == RECORDED:
            return units.cpu().numpy(), None
        # One table makes one wait for the device. Its floats are exact for the sixteen million units of 200 hours.
        table = torch.cat([units[:, None].float(), targets.acoustics, targets.insistence[:, None]], dim=1).cpu().numpy()
        return table[:, 0].astype(np.int64), table[:, 1:]

    def render(
        self,
        utterances: Sequence[Utterance],
        segments: Segments,
        layout: Layout,
        targets: Targets,
        units: Tensor,
        achieved: np.ndarray | None = None,
    ) -> list[Spoken]:
        """`units` [N] are the chosen rows of the inventory, and `achieved` [N, 3] is as in `Steered`."""
        chosen, wanted = self._to_host(targets, units)
        achieved = np.zeros((len(chosen), 3)) if achieved is None else achieved
        recorded_pitch = self.median_pitch * 2 ** (self.inventory.acoustics.numpy()[chosen, MEAN + PITCH] / 12)
        spans = np.stack([self.inventory.start.numpy()[chosen], self.inventory.end.numpy()[chosen]])
        pauses, grid = self._pause_samples(utterances), self.shaper.hop if self.shaper else 1
        splice = plan_splice(self.audio, spans, layout, pauses, self.sample_rate, self.sizes, grid)
        samples = self._join(splice)
        if self.shaper:
            errors = targets.acoustics - take(self.inventory.acoustics, torch.from_numpy(chosen)).to(units.device)
            samples = self.shaper.shape(samples, errors, splice, layout.labels[:, PHONE].numpy() != PAUSE_ID)
        samples = samples.cpu()

        segment = layout.segment.numpy()
        word = segments.word.numpy()[segment]
        first_row = np.searchsorted(layout.sentence.numpy(), np.arange(len(utterances) + 1)).tolist()
        spoken = []
        for index, utterance in enumerate(utterances):
            rows, origin = slice(*first_row[index : index + 2]), int(splice.sentence_start[index])
            own, phone = samples[origin : int(splice.sentence_end[index])], segment[rows] - segment[rows.start]
            start, end = splice.start[rows] - origin, splice.end[rows] - origin
            self.room.fill(own.numpy(), start, end)
            if self.config.gain_control:
                own = control_gain(own, self.sample_rate)
            joined = Joined(own, start, end, splice.source[rows])
            changes = [] if wanted is None else [self._system_changes(joined, chosen[rows], wanted[rows], phone)]
            if any(each.style != PLAIN for each in utterance.words):
                changes.append(self._style_changes(utterance, word[rows], achieved[rows]))
            hertz = recorded_pitch[rows]
            if changes:
                change = reduce(Changes.then, changes)
                joined = modify_prosody(joined, change, self.inventory.epochs.numpy(), self.sample_rate)
                hertz = change.changed_pitch(hertz)
            spoken.append(
                Spoken(utterance, joined.samples.numpy(), chosen[rows], phone, joined.start, joined.end, pitch=hertz)
            )
        return spoken
