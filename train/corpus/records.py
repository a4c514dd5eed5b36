"""What reading a corpus yields."""

from dataclasses import dataclass, field
from pathlib import Path

NO_WORDS = "the transcript has no spoken words; if it is speech, write them in"


@dataclass(frozen=True)
class Recording:
    """An audio file and the words spoken in it. The id holds `/` where the audio is in sub-folders."""

    id: str
    path: Path
    text: str


@dataclass(frozen=True)
class Fault:
    """A recording that was left out, and why."""

    id: str
    reason: str
    path: Path | None = field(default=None, compare=False)  # of its audio, where known


@dataclass(frozen=True)
class Corpus:
    """Recordings and faults, each sorted by id. Credit and licence are empty where unknown."""

    recordings: list[Recording]
    faults: list[Fault]
    credit: str = ""
    licence: str = ""
