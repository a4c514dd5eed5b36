"""What each unit of a sentence should sound like."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from typing import TypeVar

import torch
from torch import Tensor

from tts_torch.compute.arrays import Arrays, take, under_prefix
from tts_torch.config import NEURAL, RULES, Calibration, Clarity, ModelNames
from tts_torch.features.acoustics import DURATION, ENERGY, MEAN, PITCH, START, UNIT_CEPSTRA, VOICING, points
from tts_torch.features.phoneset import PAUSE_ID
from tts_torch.features.segments import Segments
from tts_torch.prosody.curves import add_up
from tts_torch.prosody.descriptions import USES_WORD_CLASSES, is_sonorant
from tts_torch.prosody.duration import DURATION_MODELS
from tts_torch.prosody.intensity import INTENSITY_MODELS
from tts_torch.prosody.intonation import INTONATION_MODELS
from tts_torch.prosody.patterns import ADDED
from tts_torch.prosody.phrase_patterns import PhrasePatterns, as_statements, insistence, pattern_places
from tts_torch.prosody.spans import Spans
from tts_torch.selection.clarity import clarify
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


class TargetPredictor:
    """Starts from the network's prediction, or the mean of each unit type, and lays the prosody models over it."""

    def __init__(
        self, names: ModelNames, arrays: Arrays, clarity: Clarity | None = None, calibration: Calibration | None = None
    ) -> None:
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
        self.calibration = calibration or Calibration()
        self.needs_word_classes = any(name.endswith(USES_WORD_CLASSES) for name in arrays)
        patterns = under_prefix("patterns", arrays)
        self.insists = bool(patterns)  # a voice of an earlier format has no patterns
        added = under_prefix(f"intonation.{ADDED}", arrays)
        self.pattern_names = list(dict.fromkeys([*PHRASE_TYPES, *added])) if patterns else []
        self.patterns = PhrasePatterns(patterns) if patterns and names.intonation != RULES else None

    def by_phone(self, segments: Segments) -> tuple[Tensor, Tensor]:
        """The acoustics and their precision, each [P, parts, WIDTH]."""
        if self.network:
            acoustics, precision = self.network.predict(*network_input(segments))
        else:
            acoustics, precision = self.typical["mean"][segments.phone], self.typical["precision"][segments.phone]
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

    def _with_patterns(self, segments: Segments) -> tuple[Tensor, Tensor, Tensor]:
        """`by_phone`, calibrated and under the phrases' patterns, and the insistence [P, parts]."""
        acoustics, precision = self.by_phone(as_statements(segments) if self.patterns else segments)
        pitch, parts = points(acoustics)[..., PITCH], acoustics.shape[1]
        pitch *= self.calibration.pitch_range
        points(precision)[..., PITCH] *= self.calibration.pull
        if not self.insists:
            return acoustics, precision, acoustics.new_zeros(acoustics.shape[:2])
        places = pattern_places(segments, add_up(acoustics[..., DURATION].exp()))
        places = _along_phone(places, parts).flatten(1)
        if self.patterns:
            pitch.copy_(self.patterns.apply(pitch.flatten(1), segments, places).view_as(pitch))
        insisted = insistence(segments, places).view_as(pitch)
        # The pause after a rise should follow one in its recording too.
        follows = (segments.phone == PAUSE_ID)[:, None] & (insisted[:, -1, -1:].roll(1, 0) > 0)
        for each in (pitch, insisted):
            each[:, 0] = torch.where(follows, each[:, -1, -1:].roll(1, 0), each[:, 0])
        points(precision)[..., PITCH].clamp_(min=insisted * INSISTED_PRECISION)
        voicing = points(acoustics)[..., VOICING]
        voicing += (1 - voicing) * insisted * is_sonorant(segments)[:, None, None]
        return acoustics, precision, insisted[..., 1]

    def predict(self, segments: Segments, layout: Layout, device: torch.device) -> Targets:
        segments, labels, segment = segments.to(device), layout.labels.to(device, copy=True), layout.segment.to(device)
        rows = segment * layout.parts + labels[:, PART]
        acoustics, precision, insisted = (take(each.flatten(0, 1), rows) for each in self._with_patterns(segments))
        if self.clarity and self.centres is not None:
            clarify(acoustics, labels[:, PHONE], self.centres, self.clarity)
        if self.clusters:
            features = take(segments.features(), segment)
            labels[:, CLUSTER] = self.clusters.clusters(features, layout.unit_type.to(device))
            if self.join_variances:
                variance = self.join_variances.value[self.join_variances.clusters(features, labels[:, PART].long())]
                precision[:, START : START + UNIT_CEPSTRA] = variance.reciprocal()
        length = (Spans.of(segments.sentence).total(segments.role == 1) - 1) * (segments.phone != PAUSE_ID)
        haste = take((length / HURRIED_SYLLABLES).clamp(max=1), segment) * self.calibration.haste
        haste *= 1 - insisted  # a rise needs time
        return Targets(labels, acoustics, precision, insisted, haste, self.calibration.pull + INSISTED_PULL * insisted)
