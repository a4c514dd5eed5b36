"""What the front end hands to the rest of the pipeline."""

from dataclasses import dataclass, field
from typing import NamedTuple

MOST_TONES = 6


class Syllable(NamedTuple):
    phones: tuple[str, ...]  # symbols of the word's language
    stress: int = 0  # 0 none, 1 primary, 2 secondary
    tone: int = 0  # 1 to MOST_TONES as spoken in a tone language, else 0


Pronunciation = tuple[Syllable, ...]


def phone_symbols(pronunciation: Pronunciation) -> list[str]:
    return [symbol for syllable in pronunciation for symbol in syllable.phones]


# What can follow a word. Every written mark is reduced to one of these.
PUNCTUATION = ("", ",", ";", ".", "?", "!")

# The pitch patterns that every voice has. `question` is the rising one, and `open` is for an unfinished phrase.
PHRASE_TYPES = DECLARATIVE, QUESTION, EXCLAMATION, OPEN, WH_QUESTION = (
    "declarative", "question", "exclamation", "open", "wh_question",
)  # fmt: skip


class Style(NamedTuple):
    """Changes to the speaker's own prosody. Each is a factor, so 1 changes nothing."""

    rate: float = 1.0
    pitch: float = 1.0
    volume: float = 1.0

    def changed_by(self, other: "Style") -> "Style":
        factors = zip(self, other, STYLE_RANGES.values(), strict=True)
        return Style(*(min(max(own * change, lowest), highest) for own, change, (lowest, highest) in factors))


PLAIN = Style()
STYLE_RANGES = {"rate": (0.25, 4.0), "pitch": (0.5, 2.0), "volume": (0.0, 4.0)}


@dataclass(slots=True)
class Word:
    text: str  # as spoken, in lower case
    span: tuple[int, int]  # the characters of the source text that it came from
    pronunciations: tuple[Pronunciation, ...]  # never empty, most likely first; the aligner tries them all
    language: str
    punctuation: str = ""
    is_function_word: bool = False
    is_guessed: bool = False  # pronounced by letter-to-sound
    style: Style = PLAIN
    pause: float | None = None  # seconds of silence after it; 0 forbids a pause, None leaves it to the voice
    marked_style: Style = PLAIN  # the part of `style` that markup asked for, which steers the selection
    pattern: str = ""  # the pitch pattern that markup chose


class Mark(NamedTuple):
    """A named place in marked-up text."""

    name: str
    span: tuple[int, int]
    word: int  # how many of its sentence's words come before it
    delay: float | None = None  # seconds after the last of those ends; None for where the next word starts


@dataclass(eq=False, repr=False)
class Slot:
    """The time of a subtitle's cue, or of the silence before one. Speaking notes in it how far the sound has come."""

    start: float  # seconds
    end: float
    is_followed: bool  # at once, by a cue
    ends: list[int]  # shared by a text's slots, and joined by each new one: the sample at which its sound ended
    sentences: list["Sentence"] = field(default_factory=list)
    has_warned: bool = False

    def __post_init__(self) -> None:
        self._index = len(self.ends)
        self.ends.append(0)

    @property
    def first_sample(self) -> int:
        return self.ends[self._index - 1] if self._index else 0

    def end_after(self, samples: int) -> None:
        self.ends[self._index] = self.first_sample + samples


@dataclass(slots=True)
class Sentence:
    words: list[Word] = field(default_factory=list)  # the last one's punctuation is the sentence's type
    # Only markup sets the rest, and only markup makes a sentence without words.
    silence: float = 0.0  # seconds after the last word's own pause
    ends_text: bool = False  # so no next sentence supplies the end of its last break
    marks: tuple[Mark, ...] = ()
    voice: str | None = None  # the name of the voice that speaks it, if that is not the one asked
    slot: Slot | None = None  # its time in subtitles
