"""A build's configuration as frozen records. docs/configuration.md explains each key."""

from dataclasses import dataclass, field
from typing import Annotated, Any

from tts_torch.config import ModelNames, Parts, SelectionConfig, WaveformConfig
from tts_torch.features.acoustics import GROUPS
from tts_torch.io.records import Between, OneOf

Count = Annotated[int, Between(1, 1_000_000)]
Steps = Annotated[int, Between(0, 1_000_000)]
ModelOptions = dict[str, Any]  # a prosody model's `name`, and the options of its fitting function


@dataclass(frozen=True)
class VoiceSettings:
    name: str
    corpus: str | None
    source: str | None
    also: dict[str, str]
    sample_rate: Annotated[int, Between(8000, 96_000)] | None
    lexicon: str | None
    labels: str | None
    share: Annotated[float, Between(0.01, 1)]
    denoise: Annotated[float, Between(0, 40)]
    speaker: str | None = None
    encoding: str | None = None
    transcribe: bool = False
    recogniser: str | None = None
    other_voices: Annotated[str, OneOf("drop", "keep")] = "drop"


@dataclass(frozen=True)
class ClusterSettings:
    enabled: bool
    leaf_size: Count
    by: list[Annotated[str, OneOf(*GROUPS)]]
    frames: Annotated[int, Between(0, 32)]
    phonetic_only: bool
    outliers: Annotated[float, Between(0, 0.5)]
    join_variances: bool


@dataclass(frozen=True)
class UnitSettings:
    parts: Parts
    prune: Annotated[float, Between(0, 0.9)]
    keep_pruned: bool
    index: Count
    one_of_each: bool
    clusters: ClusterSettings


@dataclass(frozen=True)
class NetworkSettings:
    enabled: bool
    width: Annotated[int, Between(8, 1024)]
    epochs: Annotated[int, Between(1, 10_000)]
    most_steps: Count
    dropout: Annotated[float, Between(0, 0.9)]
    clear_emphasis: Annotated[float, Between(0, 4)]


@dataclass(frozen=True)
class DistanceSettings:
    energy: float
    pitch: float
    voicing: float
    duration: float
    join_pitch: float
    phone: float
    neighbour: float
    tone: float
    movement: float
    shortfall: float
    join_movement: float
    pitch_miss: float


@dataclass(frozen=True)
class WeightSettings:
    steps: Steps
    preselection_steps: Steps
    tuning_steps: Steps
    join_emphasis: Annotated[float, Between(0, 100)]
    distance: DistanceSettings


@dataclass(frozen=True)
class Settings:
    voice: VoiceSettings
    language: str
    system: str
    seed: int
    device: str
    held_out: Annotated[float, Between(0.01, 0.5)]
    prosody_share: Annotated[float, Between(0.1, 1)]
    calibrate: bool
    phrasing: ModelOptions
    duration: ModelOptions
    intensity: ModelOptions
    intonation: ModelOptions
    units: UnitSettings
    network: NetworkSettings
    selection: SelectionConfig
    weights: WeightSettings
    waveform: WaveformConfig
    evaluate: dict[str, Any] = field(default_factory=dict)

    @property
    def prosody_models(self) -> dict[str, ModelOptions]:
        """By task."""
        return {task: getattr(self, task) for task in ModelNames.__annotations__}

    @property
    def model_names(self) -> ModelNames:
        return ModelNames(**{task: options["name"] for task, options in self.prosody_models.items()})
