"""Turns the chosen units of a batch into each sentence's samples."""

from collections.abc import Sequence
from itertools import compress, pairwise, starmap
from typing import Any

import numpy as np
from torch import Tensor

from tts_torch.compute.arrays import take
from tts_torch.compute.transfers import download, upload
from tts_torch.config import RECORDED
from tts_torch.features.acoustics import DURATION, ENERGY, MEAN, PITCH, POINT
from tts_torch.features.phoneset import PAUSE_ID
from tts_torch.features.segments import Segments, Utterance
from tts_torch.io.pcm import FULL_SCALE
from tts_torch.selection.layout import PHONE, Layout
from tts_torch.selection.targets import Targets
from tts_torch.store.storage import VoiceData
from tts_torch.waveform.contours import CONTOURS, Chosen
from tts_torch.waveform.crossfading import Crossfader, block_size
from tts_torch.waveform.finishing import Finisher
from tts_torch.waveform.joins import JoinMatcher, UnitJoins
from tts_torch.waveform.levelling import level_joins
from tts_torch.waveform.modification import Changes, Retiming, plan_retiming
from tts_torch.waveform.psola import Psola
from tts_torch.waveform.room_tone import RoomTone
from tts_torch.waveform.shaping import Frames, Shaper
from tts_torch.waveform.splicing import JoinSizes, Splice, find_joins, plan_splice
from tts_torch.waveform.spoken import Spoken
from tts_torch.waveform.styles import style_changes

LEAD_SECONDS = 0.06  # opens every sentence, and counts towards the pause that closed the one before
SHORTEST_FADE = 2  # samples
POINT_ENERGY = slice(ENERGY, DURATION, POINT)


class Renderer:
    """The host plans where every sample goes, and the device moves and filters them."""

    def __init__(self, data: VoiceData, unit_acoustics: Tensor) -> None:
        """`unit_acoustics` [U, WIDTH] are the inventory's, on the device."""
        self.device = device = unit_acoustics.device
        self.audio, self.unit_acoustics = data.audio.to(device), unit_acoustics
        self.inventory = inventory = data.inventory  # stays on the CPU
        self.spans = np.stack([inventory.start.numpy(), inventory.end.numpy()])
        self.sample_rate, self.median_pitch = data.manifest.sample_rate, data.manifest.median_pitch
        self.pauses = data.manifest.pauses
        self.config = config = data.manifest.waveform
        self.sizes = sizes = JoinSizes(*(round(getattr(config, name) * self.sample_rate) for name in JoinSizes._fields))
        room = RoomTone(data.models["room_tone"].numpy(), sizes.crossfade)
        self.finisher = Finisher(room, config.gain_control, self.sample_rate)
        self.psola = Psola(self.sample_rate, device)
        fade = max(sizes.crossfade // 2 * 2, SHORTEST_FADE)
        narrowest = SHORTEST_FADE if config.crossfade_periods else fade
        self.fader = Crossfader(block_size(self.sample_rate), narrowest, fade, device, 1 / FULL_SCALE)
        self.joins = self.shaper = None
        if sizes.max_shift:
            matcher = JoinMatcher(self.audio, self.sample_rate, sizes.match_window, sizes.max_shift, sizes.max_move)
            self.joins = UnitJoins(matcher, inventory, sizes.max_move)
        if config.shaping:
            self.shaper = Shaper(config.shaping, config.bypass, self.sample_rate, device, config.shaping_tilt)

    def _pause_samples(self, utterances: Sequence[Utterance]) -> np.ndarray:
        seconds = []
        for utterance in utterances:
            seconds.append(LEAD_SECONDS)
            for word in compress(utterance.words, utterance.pauses):
                seconds.append(self.pauses[word.punctuation] / word.style.rate if word.pause is None else word.pause)
            seconds[-1] = max(seconds[-1] - LEAD_SECONDS, self.config.crossfade, self.config.levelling / 2)
        return np.array([round(each * self.sample_rate) for each in seconds])

    def _fade_widths(self, cuts: np.ndarray) -> np.ndarray:
        """[J, 1] at these places [J] in the audio."""
        if not self.config.crossfade_periods:
            return np.full((len(cuts), 1), self.fader.widest)
        epochs, end = self.inventory.epochs.numpy(), len(self.audio)
        after = epochs.searchsorted(cuts)
        periods = epochs.take(after, mode="clip") - epochs.take(after - 1, mode="clip") if len(epochs) else 0 * cuts
        halves = (np.where(periods, periods, end) * self.config.crossfade_periods / 2).round().astype(np.int64)
        return (2 * halves).clip(SHORTEST_FADE, self.fader.widest)[:, None]

    def _samples(
        self, splice: Splice, frames: Frames | None, errors: Tensor | None, retiming: Retiming | None
    ) -> list[np.ndarray]:
        """The splice's samples, and then the retiming's. `errors` [N, WIDTH] are what shaping corrects."""
        starts, offsets = splice.pieces()
        cuts, widths = starts[1:], self._fade_widths(starts[1:] + offsets[1:])
        fades, levelled, frames, grains = upload(
            self.device,
            self.fader.plan(cuts, offsets, cuts[:, None] - widths // 2, widths, splice.total, len(self.audio)),
            (cuts, offsets, widths) if self.sizes.levelling > self.fader.widest else None,
            frames,
            retiming and retiming.fades,
        )
        samples = self.fader.lay(self.audio, fades)
        if levelled:
            level_joins(samples, self.audio, levelled, self.fader.widest, self.sizes.levelling)
        if self.shaper and frames and errors is not None:
            self.shaper.shape(samples, errors, frames)
        if not retiming:
            return list(download(samples))
        retimed = self.psola.fader.lay(samples, grains)
        return list(download(retimed)) * 2 if retiming.is_retimed.all() else list(download(samples, retimed))

    def _system_changes(
        self,
        splice: Splice,
        layout: Layout,
        units: np.ndarray,
        acoustics: np.ndarray,
        wanted: tuple[np.ndarray, np.ndarray],
    ) -> Changes:
        """`wanted` are the targets' acoustics [N, WIDTH] and insistence [N]."""
        chosen = Chosen(
            acoustics,
            wanted[0],
            (np.array([splice.start, splice.end]) - splice.sentence_start[splice.sentence]).T / self.sample_rate,
            np.append(False, self.inventory.following.numpy()[units[:-1]] != units[1:]),
            layout.labels.numpy()[:, PHONE] == PAUSE_ID,
            layout.segment.numpy(),
            wanted[1],
            self.median_pitch,
            splice.sentence,
        )
        return CONTOURS[self.config.prosody](chosen, self.config)

    def _splice(self, utterances: Sequence[Utterance], layout: Layout, units: np.ndarray, matches: Any) -> Splice:
        """`matches` are what `UnitJoins.match` found for the `units` [N]."""
        spans = self.spans.take(units, 1)
        joins = find_joins(spans, layout)
        if self.joins:
            self.joins.move(spans, units, joins, matches)
        grid = self.shaper.hop if self.shaper else self.fader.block
        return plan_splice(spans, joins, layout, self._pause_samples(utterances), self.sizes.crossfade, grid)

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
        is_modified = self.config.prosody != RECORDED
        wanted = (targets.acoustics, targets.insistence) if is_modified or self.shaper else None
        chosen, matches, wanted = download(units, self.joins and self.joins.match(units), wanted)
        splice, segment = self._splice(utterances, layout, chosen, matches), layout.segment.numpy()
        acoustics = self.inventory.acoustics.numpy().take(chosen, 0)
        hertz, gain, retiming = self.median_pitch * 2 ** (acoustics[:, MEAN + PITCH] / 12), np.ones(len(chosen)), None
        own = self._system_changes(splice, layout, chosen, acoustics, wanted) if is_modified else None
        asked = style_changes(utterances, segments.word.numpy()[segment], splice.sentence, achieved)
        if change := own.then(asked) if own and asked else own or asked:
            retiming = plan_retiming(splice, change, self.inventory.epochs.numpy(), self.psola, self.sample_rate)
            hertz, gain = change.changed_pitch(hertz), change.gain
        frames = errors = None
        if self.shaper:
            too_quiet = wanted[0][:, POINT_ENERGY] - acoustics[:, POINT_ENERGY]
            frames = self.shaper.plan(splice, layout.labels.numpy()[:, PHONE] != PAUSE_ID, too_quiet)
            errors = targets.acoustics - take(self.unit_acoustics, units)
        buffers = self._samples(splice, frames, errors, retiming)

        splice = retiming.splice if retiming else splice
        is_retimed = retiming.is_retimed.tolist() if retiming else [False] * len(utterances)
        has_gain = np.bincount(splice.sentence, gain != 1).tolist()
        first_rows = splice.sentence.searchsorted(np.arange(len(utterances) + 1))
        origin, phone = splice.sentence_start[splice.sentence], segment - segment[first_rows[splice.sentence]]
        starts, ends, spoken = splice.start - origin, splice.end - origin, []
        for index, rows in enumerate(starmap(slice, pairwise(first_rows.tolist()))):
            samples = buffers[is_retimed[index]][splice.sentence_start[index] : splice.sentence_end[index]]
            start, end = starts[rows], ends[rows]
            self.finisher.finish(samples, start, end, gain[rows] if has_gain[index] else None, is_retimed[index])
            spoken.append(Spoken(utterances[index], samples, chosen[rows], phone[rows], start, end, pitch=hertz[rows]))
        return spoken
