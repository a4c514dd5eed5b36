"""What each unit of a sentence should sound like."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from typing import NamedTuple, TypeVar

import numpy as np
import torch
from torch import Tensor

from tts_torch.compute.arrays import Arrays, take, under_prefix
from tts_torch.compute.devices import CPU
from tts_torch.compute.transfers import upload
from tts_torch.config import NEURAL, RULES, Calibration, Clarity, ModelNames
from tts_torch.features.acoustics import (
    DURATION,
    ENERGY,
    MEAN,
    PITCH,
    POINT,
    START,
    UNIT_CEPSTRA,
    VOICING,
    WIDTH,
    points,
)
from tts_torch.features.phoneset import PAUSE_ID
from tts_torch.features.segments import Segments
from tts_torch.prosody.descriptions import USES_WORD_CLASSES
from tts_torch.prosody.duration import DURATION_MODELS
from tts_torch.prosody.intensity import INTENSITY_MODELS
from tts_torch.prosody.intonation import INTONATION_MODELS
from tts_torch.prosody.patterns import ADDED
from tts_torch.prosody.phrase_patterns import (
    PhrasePatterns,
    as_statements,
    is_insisted,
    pattern_anchors,
    places_between,
)
from tts_torch.selection.clarity import clarity_terms
from tts_torch.selection.clusters import ClusterTrees
from tts_torch.selection.layout import CLUSTER, PART, PHONE, Layout
from tts_torch.selection.network import AcousticNetwork, network_input
from tts_torch.text.records import PHRASE_TYPES

Model = TypeVar("Model")

INSISTED_PRECISION = 4.0  # of a pitch that carries meaning: it should be met to within half a semitone
INSISTED_PULL = 2.0
HURRIED_SYLLABLES = 8  # a shorter sentence is hurried less, and a lone syllable not at all


@dataclass(frozen=True)
class Targets:
    labels: Tensor  # [N, len(LABELS)]
    acoustics: Tensor  # [N, WIDTH]
    precision: Tensor  # [N, WIDTH] one over the expected squared error
    insistence: Tensor  # [N] 0 where the pitch is a guess at what the speaker would do, 1 where it carries meaning
    haste: Tensor  # [N] what each second of a unit costs
    pull: Tensor  # [N] a factor on the cost of missing the pitch

    def __len__(self) -> int:
        return len(self.labels)

    def rows(self, rows: Tensor | slice) -> "Targets":
        if isinstance(rows, slice) and not rows.start and rows.stop >= len(self):
            return self
        columns = (getattr(self, column.name) for column in fields(self))
        return Targets(*(column[rows] if isinstance(rows, slice) else take(column, rows) for column in columns))


def _along_phone(pitch: Tensor, parts: int) -> Tensor:
    """[P, 3] at each phone's start, middle and end -> [P, parts, 3] at each unit's."""
    place = (torch.arange(parts, device=pitch.device)[:, None] + torch.arange(3, device=pitch.device) / 2) / parts
    start, middle, end = pitch[:, :, None, None].unbind(1)
    return middle + (start - middle) * (1 - 2 * place).relu() + (end - middle) * (2 * place - 1).relu()


def phone_pitch(acoustics: Tensor) -> Tensor:
    """[P, parts, WIDTH] -> [P, 3] at each phone's start, middle and end."""
    pitch = points(acoustics)[..., PITCH].flatten(1)
    return torch.stack([pitch[:, 0], pitch[:, pitch.shape[1] // 2], pitch[:, -1]], dim=1)


class _PatternPlan(NamedTuple):
    """Where N units' points lie in their phrases' patterns."""

    moments: Tensor  # [N, 6] as `places_between` takes them
    rows: Tensor  # [N, 1] as `PhrasePatterns.look_up` takes them
    pitches: Tensor  # [N, 3] the place of each point's pitch in the flattened acoustics


def _plan_patterns(segments: Segments, layout: Layout) -> _PatternPlan:
    segment, unit = layout.segment.numpy(), np.arange(len(layout))
    # The pause after a rise should follow one in its recording too, so it aims at the point where the rise ended.
    follows = (layout.labels.numpy()[:, PHONE] == PAUSE_ID) & is_insisted(segments.pattern.numpy()[segment[unit - 1]])
    unit, point = unit - follows, np.where(follows[:, None], 2, np.arange(3))
    first_unit, phone = segment.searchsorted(np.arange(len(segments) + 1)), segment[unit]
    moments = np.hstack([2 * unit[:, None] + point, 2 * first_unit[pattern_anchors(segments)][phone]])
    arrays = (
        np.maximum(moments - 1, 0),
        PhrasePatterns.rows(segments)[phone, None],
        unit[:, None] * WIDTH + point * POINT + PITCH,
    )
    return _PatternPlan(*map(torch.from_numpy, arrays))


def _hurry(segments: Segments) -> np.ndarray:
    """[P] from 0 to 1: how far each phone may be hurried."""
    sentence = segments.sentence.numpy()
    syllables = np.bincount(sentence, segments.role.numpy() == 1).astype(np.float32)
    return np.minimum((syllables - 1) / HURRIED_SYLLABLES, 1)[sentence] * (segments.phone.numpy() != PAUSE_ID)


class TargetPredictor:
    """Starts from the network's prediction, or the mean of each unit type, and lays the prosody models over it."""

    def __init__(
        self,
        names: ModelNames,
        arrays: Arrays,
        clarity: Clarity | None = None,
        calibration: Calibration | None = None,
        device: torch.device = CPU,
    ) -> None:
        """Takes arrays on the CPU, and moves them to the device once."""
        patterns = under_prefix("patterns", arrays)  # a voice of an earlier format has none
        arrays = {name: array.to(device) for name, array in arrays.items()}

        def load(task: str, name: str, table: Mapping[str, Callable[[Arrays], Model]]) -> Model | None:
            return None if name == NEURAL else table[name](under_prefix(task, arrays))

        network = under_prefix("network", arrays)
        self.network = AcousticNetwork.from_arrays(network) if network else None
        self.clarity, self.centres = clarity, arrays.get("centres")
        self.typical = under_prefix("typical", arrays)
        self.clusters, self.join_variances = (
            ClusterTrees(own) if (own := under_prefix(name, arrays)) else None for name in ("clusters", "joins")
        )
        self.duration = load("duration", names.duration, DURATION_MODELS)
        self.intonation = load("intonation", names.intonation, INTONATION_MODELS)
        self.intensity = load("intensity", names.intensity, INTENSITY_MODELS)
        self._reads_segments = bool(self.duration or self.intensity or self.intonation or not self.network)
        self.calibration = calibration or Calibration()
        self.needs_word_classes = any(name.endswith(USES_WORD_CLASSES) for name in arrays)
        added = under_prefix(f"intonation.{ADDED}", arrays)
        self.pattern_names = list(dict.fromkeys([*PHRASE_TYPES, *added])) if patterns else []
        self.draws_patterns = bool(patterns) and names.intonation != RULES
        self.patterns = PhrasePatterns(patterns if self.draws_patterns else None, device) if patterns else None
        self._adjustments: dict[tuple[Clarity | None, Calibration], tuple[Tensor, Tensor | None, Tensor]] = {}

    def by_phone(
        self, segments: Segments, inputs: tuple[Tensor, Tensor, Tensor] | None = None
    ) -> tuple[Tensor, Tensor]:
        """The acoustics and their precision, each [P, parts, WIDTH]. `inputs` are the network's."""
        if self.network:
            acoustics, precision = self.network.predict(*inputs or self.network.inputs(*network_input(segments)))
        else:
            acoustics, precision = self.typical["mean"][segments.phone], self.typical["precision"][segments.phone]
        if not (self.duration or self.intensity or self.intonation):
            return acoustics, precision
        speech = (segments.phone != PAUSE_ID)[:, None]
        seconds = acoustics[..., DURATION].exp().sum(1)
        if self.duration:
            natural, seconds = seconds, self.duration.predict(segments)
            acoustics[..., DURATION] += torch.where(speech, (seconds / natural).log()[:, None], 0)
        if self.intensity:
            change = self.intensity.predict(segments) - acoustics[..., MEAN + ENERGY].mean(1)
            points(acoustics)[..., ENERGY] += torch.where(speech, change[:, None], 0)[..., None]
        if self.intonation:
            points(acoustics)[..., PITCH] = _along_phone(self.intonation.predict(segments, seconds), acoustics.shape[1])
        return acoustics, precision

    def _adjusted(self, acoustics: Tensor, precision: Tensor, phone: Tensor) -> tuple[Tensor, Tensor]:
        """[N, WIDTH] twice, calibrated and aimed at clear speech."""
        clarity, calibration = settings = self.clarity, self.calibration
        if (terms := self._adjustments.get(settings)) is None:
            scale, offsets, pull = acoustics.new_ones(WIDTH), None, acoustics.new_ones(WIDTH)
            if clarity and self.centres is not None:
                scale, offsets = clarity_terms(self.centres, clarity)
            points(scale)[:, PITCH].mul_(calibration.pitch_range)
            points(pull)[:, PITCH].mul_(calibration.pull)
            terms = self._adjustments[settings] = scale, offsets, pull
        scale, offsets, pull = terms
        acoustics = acoustics.mul_(scale) if offsets is None else take(offsets, phone).addcmul_(acoustics, scale)
        return acoustics, precision if calibration.pull == 1 else precision.mul_(pull)

    @staticmethod
    def _lay_patterns(patterns: PhrasePatterns, plan: _PatternPlan, acoustics: Tensor, precision: Tensor) -> Tensor:
        """Changes the two [N, WIDTH] in place, and returns the insistence [N]."""
        places = places_between(acoustics[:, DURATION].exp(), plan.moments)
        keep, height, insistence, voice_needed = patterns.look_up(plan.rows, places)
        pitch, voicing = points(acoustics)[..., PITCH], points(acoustics)[..., VOICING]
        torch.addcmul(height, acoustics.take(plan.pitches), keep, out=pitch)
        voicing.addcmul_(1 - voicing, voice_needed)
        points(precision)[..., PITCH].clamp_(min=insistence * INSISTED_PRECISION)
        return insistence[:, 1]

    def predict(self, segments: Segments, layout: Layout, device: torch.device) -> Targets:
        """Takes tensors on the CPU."""
        segment, plan = layout.segment.numpy(), None
        if self.patterns and segments.pattern.numpy().any():  # a statement has no pattern to lay
            plan = _plan_patterns(segments, layout)
        shown = as_statements(segments) if plan and self.draws_patterns else segments
        pressures = np.zeros((3, len(segment)), np.float32)
        pressures[1], pressures[2] = _hurry(segments)[segment] * self.calibration.haste, self.calibration.pull
        columns, inputs, rows, labels, (insisted, haste, pull), plan = upload(
            device,
            tuple(vars(shown).values()) if self._reads_segments else None,
            self.network and self.network.inputs(*network_input(shown)),
            segment * layout.parts + layout.labels.numpy()[:, PART],
            layout.labels.numpy().copy(),
            tuple(pressures),
            plan,
        )
        shown = Segments(*columns) if columns else shown
        acoustics, precision = (take(each.flatten(0, 1), rows) for each in self.by_phone(shown, inputs))
        acoustics, precision = self._adjusted(acoustics, precision, labels[:, PHONE])
        if self.patterns and plan:
            insisted = self._lay_patterns(self.patterns, plan, acoustics, precision)
            haste.addcmul_(haste, insisted, value=-1)  # a rise needs time
            pull.add_(insisted, alpha=INSISTED_PULL)
        if self.clusters:
            features, unit_type = upload(device, take(segments.features(), layout.segment), layout.unit_type)
            labels[:, CLUSTER] = self.clusters.clusters(features, unit_type)
            if self.join_variances:
                variance = self.join_variances.value[self.join_variances.clusters(features, labels[:, PART].long())]
                precision[:, START : START + UNIT_CEPSTRA] = variance.reciprocal()
        return Targets(labels, acoustics, precision, insisted, haste, pull)
