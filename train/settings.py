"""The configuration as typed records. `conf/config.yaml` explains each key."""

from dataclasses import dataclass, field
from typing import Any

from tts_torch.errors import TTSError
from tts_torch.selection.subcosts import JOIN_SUBCOSTS, TARGET_SUBCOSTS
from tts_torch.waveform.contours import CONTOURS, RECORDED


@dataclass
class VoiceSettings:
    name: str
    corpus: str | None
    source: str | None
    also: dict[str, str]
    sample_rate: int | None
    lexicon: str | None
    labels: str | None
    share: float


@dataclass
class ClusterSettings:
    enabled: bool
    leaf_size: int
    by: list[str]
    phonetic_only: bool
    outliers: float
    join_variances: bool


@dataclass
class UnitSettings:
    parts: int
    prune: float
    index: int
    one_of_each: bool
    clusters: ClusterSettings


@dataclass
class NetworkSettings:
    enabled: bool
    width: int
    epochs: int
    most_steps: int
    dropout: float


@dataclass
class FixedWeights:
    target: dict[str, float]
    join: dict[str, float]


@dataclass
class SelectionSettings:
    candidates: int
    neighbours: int
    alternates: int
    beam: float | None
    sigmoid: bool
    target: list[str]
    join: list[str]
    fixed: FixedWeights
    clarity: dict[str, float]
    preselection: dict[str, float]


@dataclass
class DistanceSettings:
    energy: float
    pitch: float
    voicing: float
    duration: float
    join_pitch: float


@dataclass
class WeightSettings:
    steps: int
    tuning_steps: int
    join_emphasis: float
    distance: DistanceSettings


@dataclass
class WaveformSettings:
    crossfade: float
    max_shift: float
    max_move: float
    match_window: float
    levelling: float
    crossfade_periods: float | None
    shaping: float
    prosody: str
    smoothing: float
    bypass: float
    gain_control: bool


@dataclass
class Settings:
    voice: VoiceSettings
    language: str
    system: str
    seed: int
    device: str
    held_out: float
    prosody_share: float
    phrasing: dict[str, Any]  # a model's `name`, and the options of its fitting function
    duration: dict[str, Any]
    intensity: dict[str, Any]
    intonation: dict[str, Any]
    units: UnitSettings
    network: NetworkSettings
    selection: SelectionSettings
    weights: WeightSettings
    waveform: WaveformSettings
    evaluate: dict[str, Any] = field(default_factory=dict)


_RANGES = {
    "held_out": (0.01, 0.5),
    "prosody_share": (0.1, 1),
    "voice.sample_rate": (8000, 96_000),
    "voice.share": (0.01, 1),
    "units.parts": (2, 3),
    "units.prune": (0, 0.9),
    "units.index": (1, 1_000_000),
    "units.clusters.leaf_size": (1, 1_000_000),
    "units.clusters.outliers": (0, 0.5),
    "network.width": (8, 1024),
    "network.epochs": (1, 10_000),
    "network.most_steps": (1, 1_000_000),
    "network.dropout": (0, 0.9),
    "selection.candidates": (1, 512),
    "selection.neighbours": (0, 128),
    "selection.alternates": (0, 128),
    "selection.beam": (0, 1e6),
    "weights.steps": (0, 1_000_000),
    "weights.tuning_steps": (0, 1_000_000),
    "weights.join_emphasis": (0, 100),
    "waveform.crossfade": (0.001, 0.04),
    "waveform.crossfade_periods": (0.1, 10),
    "waveform.smoothing": (0.02, 0.5),
    "waveform.bypass": (0.001, 100),
    "waveform.max_move": (0, 0.02),
    "waveform.levelling": (0, 0.1),
    "waveform.shaping": (0, 1),
    "waveform.max_shift": (0, 0.02),
    "waveform.match_window": (0.002, 0.04),
}


def check_settings(settings: Settings) -> None:
    name = settings.voice.name
    if not name.strip() or name.startswith(".") or any(character in name for character in "/\\\0"):
        raise TTSError(f"voice.name={name!r} cannot name a folder. Use no slash and no leading dot.")
    for key, (lowest, highest) in _RANGES.items():
        value: Any = settings
        for part in key.split("."):
            value = getattr(value, part)
        if value is not None and not lowest <= value <= highest:
            raise TTSError(f"{key}={value} is out of range. Give a value from {lowest} to {highest}.")
    if settings.waveform.prosody not in (RECORDED, *CONTOURS):
        choices = ", ".join([RECORDED, *CONTOURS])
        raise TTSError(f"waveform.prosody={settings.waveform.prosody} is unknown. Choose one of: {choices}.")
    if settings.units.one_of_each and (settings.units.parts != 2 or settings.weights.steps):
        raise TTSError("units.one_of_each leaves no choice to fit weights on. Set weights.steps=0 and units.parts=2.")
    selection = settings.selection
    for key, names, table in (("target", selection.target, TARGET_SUBCOSTS), ("join", selection.join, JOIN_SUBCOSTS)):
        if not names or not set(names) <= set(table):
            raise TTSError(f"selection.{key}={names} is not a list of sub-costs. Choose from: {', '.join(table)}.")
