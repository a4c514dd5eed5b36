"""The stages of speaking, from sentences to samples."""

import threading
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

import numpy as np
import torch

from tts_torch.compute.bucketing import even_buckets
from tts_torch.compute.device_faults import DeviceFault, naming_faults, warn_of
from tts_torch.compute.devices import AUTO, CPU, run_on
from tts_torch.compute.workers import map_on_cores, usable_cores
from tts_torch.features.acoustics import WIDTH
from tts_torch.features.segments import Packer, Segments, Utterance
from tts_torch.prosody.planning import Planner
from tts_torch.selection.costs import Costs
from tts_torch.selection.layout import IN_SENTENCE, Layout, lay_out
from tts_torch.selection.search import Selector
from tts_torch.selection.steering import asked_shifts, steer
from tts_torch.selection.targets import TargetPredictor, Targets
from tts_torch.store.bans import ban_mask, read_bans
from tts_torch.store.provenance import Provenance
from tts_torch.store.storage import VoiceData, blaming_missing_arrays, read_voice
from tts_torch.text.records import Sentence
from tts_torch.waveform.rendering import Renderer
from tts_torch.waveform.spoken import Spoken

CPU_BATCH_PHONES = 4096
LEAST_SHARED_PHONES = 1024  # a smaller batch is not worth a core of its own
GPU_MEMORY_SHARE = 0.25  # of what is free once the voice is on the device
MOST_BATCH_PHONES = 1 << 17

_moving = threading.Lock()


def phone_count(utterance: Utterance) -> int:
    return sum([len(each.phones) for word in utterance.pronunciations for each in word]) + sum(utterance.pauses) + 1


class Engine:
    """Keeps nothing of one call for the next but its batch size and device, so threads can share it."""

    def __init__(self, data: VoiceData, device: torch.device) -> None:
        manifest, phones = data.manifest, data.phones
        self.data, self.device = data, device
        self.wanted_device = str(device)  # or `auto`, while it is on a GPU that it may leave
        self.banned: np.ndarray | None = None  # kept on the host too, since a failed GPU gives nothing back
        self.parts = manifest.parts
        phone_seconds = data.inventory.phone_seconds(self.parts)
        self.planner = Planner(manifest.models.phrasing, data.models, data.speaker.pronunciations, phone_seconds)
        self.predictor = TargetPredictor(
            manifest.models, data.models, manifest.selection.clarity, manifest.calibration, device
        )
        self.packer = Packer(phones, self.predictor.needs_word_classes)
        costs = Costs(phones, manifest.selection)
        if data.weights:
            costs.load_state_dict(data.weights)
        self.selector = Selector(data.inventory, costs, manifest.selection, self.parts, device)
        costs.freeze()
        self.renderer = Renderer(data, self.selector.inventory.acoustics)
        self.batch_phones = CPU_BATCH_PHONES
        if device.type == "cuda":
            self.batch_phones = self.phones_within(GPU_MEMORY_SHARE * torch.cuda.mem_get_info(device)[0])

    @cached_property
    def provenance(self) -> Provenance:
        return Provenance(self.data)

    def ban(self, units: np.ndarray | None) -> None:
        """`units` [U] is true for those to do without."""
        self.banned = units
        self.selector.ban(units)

    def phones_within(self, memory: float) -> int:
        """How many phones a batch may have, if it is to use about this many bytes."""
        selector = self.selector
        states, searched = selector.count + selector.alternate_count, 4 * selector.preselector.width
        floats_per_unit = 8 * states**2 + 4 * states * WIDTH + searched
        bytes_per_phone = 4 * self.parts * floats_per_unit + 4 * self.renderer.sample_rate
        return max(1, min(int(memory / bytes_per_phone), MOST_BATCH_PHONES))

    def plan(self, sentence: Sentence) -> Utterance:
        """Decide a sentence's pauses and pronunciations."""
        return self.planner.plan(sentence.words, self.data.speaker.readings)

    def aim(self, utterances: Sequence[Utterance], adopt: bool = True) -> tuple[Segments, Layout, Targets]:
        """With `adopt`, a recorded sentence, or the unchanged part of one, aims at its recording."""
        segments = self.packer.pack(utterances)
        layout = lay_out(segments, self.parts)
        if any(has_pattern := [bool(word.pattern) for utterance in utterances for word in utterance.words]):
            layout.labels[torch.tensor([*has_pattern, False])[segments.word[layout.segment]], IN_SENTENCE] = 0
        targets = self.predictor.predict(segments, layout, self.device)
        if adopt and self.selector.recorded:
            self.selector.recorded.aim_at_takes(targets, layout, self.selector.inventory, self.banned)
        return segments, layout, targets

    @torch.inference_mode()
    def speak_batch(self, utterances: Sequence[Utterance], avoid: Sequence[int] | None = None) -> list[Spoken]:
        """`avoid` names a recording for each utterance to do without."""
        segments, layout, targets = self.aim(utterances, adopt=avoid is None)
        avoided = None if avoid is None else torch.tensor(avoid)[layout.sentence]
        units = self.selector.select(targets, layout, avoided)
        if (asked := asked_shifts(utterances, segments, layout)) is not None:
            return self.renderer.render(
                utterances, segments, layout, *steer(self.selector, targets, layout, units, asked)
            )
        return self.renderer.render(utterances, segments, layout, targets, units)

    def _batches(self, utterances: Sequence[Utterance]) -> list[list[int]]:
        """Indices, grouped by length so that little is padding, and so that no core is left idle."""
        sizes = [phone_count(utterance) for utterance in utterances]
        most, cores = self.batch_phones, usable_cores(self.device)
        if cores > 1:
            most = min(most, max(LEAST_SHARED_PHONES, sum(sizes) // cores))
        return even_buckets(sizes, most, cores)

    def _speak_within_memory(self, utterances: Sequence[Utterance]) -> list[Spoken]:
        try:
            return self.speak_batch(utterances)
        except torch.OutOfMemoryError:
            if len(utterances) == 1:
                raise DeviceFault.too_large("A sentence", self.device) from None
        # Outside the handler, whose traceback would keep the failed batch's tensors alive.
        self.batch_phones = min(self.batch_phones, len(utterances) * max(map(phone_count, utterances)) // 2)
        half = len(utterances) // 2
        return self._speak_within_memory(utterances[:half]) + self._speak_within_memory(utterances[half:])

    def _speak_in_batches(self, utterances: Sequence[Utterance]) -> list[Spoken]:
        groups = self._batches(utterances)
        batches = [[utterances[index] for index in group] for group in groups]
        spoken: dict[int, Spoken] = {}
        for group, results in zip(groups, map_on_cores(self._speak_within_memory, batches, self.device), strict=True):
            spoken.update(zip(group, results, strict=True))
        return [spoken[index] for index in range(len(utterances))]

    def _move_to_cpu(self, fault: DeviceFault) -> None:
        with _moving:
            if self.device != CPU:
                warn_of(fault)
                moved = Engine(self.data, CPU)
                moved.ban(self.banned)
                vars(self).update(vars(moved))  # in one step, for the other threads

    def speak(self, sentences: Sequence[Sentence]) -> list[Spoken]:
        """A GPU can fail long after loading: another program fills it, or this process is a fork."""
        utterances = [self.plan(sentence) for sentence in sentences]
        may_move = self.wanted_device == AUTO
        try:
            with naming_faults(self.device):
                return self._speak_in_batches(utterances)
        except DeviceFault as fault:
            if not may_move:
                raise
            self._move_to_cpu(fault)
        except RuntimeError:
            if not may_move or self.device != CPU:
                raise  # unless another thread moved the engine in the middle of this batch, which mixes devices
        return self._speak_in_batches(utterances)


def load_engine(folder: Path, device: str | torch.device) -> Engine:
    """The engine of a stored voice, with its bans."""

    def load(chosen: torch.device) -> Engine:
        data = read_voice(folder)
        try:
            with blaming_missing_arrays(folder):
                engine = Engine(data, chosen)
            if bans := read_bans(folder):
                engine.ban(ban_mask(bans, engine.provenance))
        except torch.OutOfMemoryError as error:
            raise DeviceFault.too_large("The voice", chosen) from error
        if str(device) == AUTO and chosen != CPU:
            engine.wanted_device = AUTO
        return engine

    return run_on(device, load)
