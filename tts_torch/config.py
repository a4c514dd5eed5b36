"""What a stored voice says of itself, as frozen records. It never imports torch.

A field with a default may be missing from an older voice, and that default keeps the voice's sound. The defaults of a
new build are in `conf/`, and docs/configuration.md explains each key.
"""

from dataclasses import dataclass, field
from typing import Annotated, NamedTuple

from tts_torch.io.records import Between, OneOf
from tts_torch.text.phones import Phone

FORMAT = 5
CLIPS_FORMAT = 4  # is enough for a voice with no `SpeakerData.sources`, so that older releases open it
NEURAL = "neural"  # the model name that leaves a prediction to the acoustic network
RULES = "rules"  # the intonation model that draws questions and other patterns itself
RECORDED = "recorded"  # the `WaveformConfig.prosody` that modifies nothing

Parts = Annotated[int, Between(2, 3)]


@dataclass(frozen=True)
class ModelNames:
    phrasing: str
    duration: str
    intensity: str
    intonation: str


@dataclass(frozen=True)
class FixedWeights:
    """Added to the learned weights, by the name of the sub-cost."""

    target: dict[str, float] = field(default_factory=dict)
    join: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Clarity:
    lengthen: float = 0.0
    contrast: float = 0.0


@dataclass(frozen=True)
class Calibration:
    """What the build found to give the speech its speaker's pace and pitch range, and its model's contour."""

    haste: Annotated[float, Between(-10_000, 10_000)] = 0.0  # the cost of each second of a unit
    pitch_range: Annotated[float, Between(0.1, 10)] = 1.0  # a factor on the predicted semitones
    pull: Annotated[float, Between(0.1, 100)] = 1.0  # a factor on the cost of missing the predicted pitch


@dataclass(frozen=True)
class PreselectionWeights:
    spectrum: float
    energy: float
    pitch: float
    voicing: float
    duration: float
    diphone: float
    near_phone: float
    far_phone: float
    tone: float
    cluster: float


@dataclass(frozen=True)
class SelectionConfig:
    candidates: Annotated[int, Between(1, 512)]
    neighbours: Annotated[int, Between(0, 128)]
    alternates: Annotated[int, Between(0, 128)]
    beam: Annotated[float, Between(0, 1_000_000)] | None
    sigmoid: bool
    target: list[str]
    join: list[str]
    fixed: FixedWeights
    clarity: Clarity
    preselection: PreselectionWeights
    recorded: Annotated[int, Between(0, 128)] = 0
    constraints: list[Annotated[str, OneOf("cluster", "diphone", "phone_boundary")]] = field(default_factory=list)


@dataclass(frozen=True, kw_only=True)
class WaveformConfig:
    """Lengths are in seconds."""

    crossfade: Annotated[float, Between(0.001, 0.04)]
    max_shift: Annotated[float, Between(0, 0.02)]
    max_move: Annotated[float, Between(0, 0.02)]
    match_window: Annotated[float, Between(0.002, 0.04)]
    levelling: Annotated[float, Between(0, 0.1)]
    crossfade_periods: Annotated[float, Between(0.1, 10)] | None
    shaping: Annotated[float, Between(0, 1)] = 0.0
    shaping_tilt: Annotated[float, Between(0, 1)] = 1.0
    prosody: Annotated[str, OneOf(RECORDED, "corrected", "predicted", "smoothed", "linear")]
    smoothing: Annotated[float, Between(0.02, 0.5)]
    bypass: Annotated[float, Between(0.001, 100)]
    gain_control: bool
    pitch_tolerance: Annotated[float, Between(0, 100)] = 3.0  # semitones
    duration_tolerance: Annotated[float, Between(1, 100)] = 2.0  # a factor


@dataclass(frozen=True)
class StoredFile:
    name: str
    crc32: str


@dataclass(frozen=True, kw_only=True)
class Manifest:
    """The content of `manifest.json`."""

    format: int
    languages: list[str]  # the voice's own first
    espeak: dict[str, str] = field(default_factory=dict)  # those that eSpeak NG reads, with its version at the build
    system: str
    sample_rate: Annotated[int, Between(1_000, 1_000_000)]
    minutes: float  # of the speech that the voice uses
    median_pitch: Annotated[float, Between(1, 10_000)]  # Hz
    credit: str = ""
    licence: str = ""
    parts: Parts  # units in a phone
    models: ModelNames
    selection: SelectionConfig
    waveform: WaveformConfig
    calibration: Calibration = field(default_factory=Calibration)
    pauses: dict[str, Annotated[float, Between(0, 600)]]  # seconds after each punctuation mark
    phones: list[Phone]
    fit: dict[str, float] | None = None  # the figures that judged the cost weights
    overrides: list[str] = field(default_factory=list)  # what the voice was built with
    files: dict[str, StoredFile] = field(default_factory=dict)  # by role; publishing fills it in


class Reading(NamedTuple):
    """How the speaker said one word of a recorded phrase."""

    pronunciation: str
    pause: Annotated[float, Between(0, 600)]  # seconds after it


@dataclass(frozen=True)
class SpeakerData:
    """The content of `speaker-*.json`."""

    recordings: list[str]  # their ids, in the order that units number them
    pronunciations: dict[str, str]  # the speaker's preferences, as `choose_pronunciations` takes them
    lexicon: str = ""
    transcripts: dict[str, dict[str, str]] | None = None  # by language and recording
    starts: list[int] | None = None  # the `Inventory.recorded_at` at which each recording's file begins
    readings: dict[str, Reading] = field(default_factory=dict)  # by context, as `Planner.plan` takes them
    # For each recording that was cut from a longer one, that one's id. None in an older voice, whose `recorded_at`
    # counts the samples of all recordings, after long silences were shortened.
    sources: dict[str, str] | None = None
