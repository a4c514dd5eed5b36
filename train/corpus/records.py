"""What reading a corpus yields."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

NO_WORDS = "the transcript has no spoken words; if it is speech, write them in"


@dataclass(frozen=True)
class Excerpt:
    """A part of a longer recording, in seconds of its file."""

    source: str  # that recording's id
    start: float
    end: float


@dataclass(frozen=True)
class Recording:
    """An audio file and the words spoken in it. The id holds `/` where the audio is in sub-folders."""

    id: str
    path: Path
    text: str
    excerpt: Excerpt | None = None  # where the words are spoken, if not in the whole file


class Cue(NamedTuple):
    """Roughly when, in seconds, a subtitle is spoken."""

    start: float
    end: float
    offset: int  # of its first character in the running text


@dataclass(frozen=True)
class RunningText:
    """Text of which some passages are spoken somewhere. It has no markup, and a blank line between paragraphs."""

    name: str  # of its file or files, for messages
    text: str
    cues: tuple[Cue, ...] = ()


@dataclass(frozen=True)
class Uncut:
    """A recording that has yet to be cut into sentences. Several may share one text."""

    id: str
    path: Path
    text: RunningText


class Stretch(NamedTuple):
    """Seconds of a recording that was cut, and what became of them."""

    start: float
    end: float
    sentence: str = ""  # the id of the recording that was cut from here
    reason: str = ""  # or why there is none


@dataclass(frozen=True)
class Timeline:
    """A recording that was cut. Its stretches are in order, and what lies between them is pause."""

    id: str
    seconds: float
    stretches: list[Stretch]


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
    uncut: list[Uncut] = field(default_factory=list)
    timelines: list[Timeline] = field(default_factory=list)
