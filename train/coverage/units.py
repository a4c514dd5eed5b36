"""Texts as the units that a voice needs examples of."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from tts_torch.features.context import TONES
from tts_torch.features.phoneset import PAUSE_ID, PhoneSet
from tts_torch.features.segments import Packer, Segments, Utterance
from tts_torch.text import load_language
from tts_torch.text.phones import Phone
from tts_torch.text.records import PUNCTUATION, Sentence

PHONE_SECONDS, PAUSE_SECONDS = 0.083, 0.15  # CMU ARCTIC's pace; the silence before and after a sentence counts too
BATCH_TEXTS = 2000
UNSTRESSED, STRESSED, ACCENT, NUCLEAR_ACCENT, FINAL_HIGH, FINAL_LOW = range(6)
_PROSODIES = (FINAL_LOW + 1) * (TONES + 1)
_RISING = [PUNCTUATION.index(mark) for mark in (",", "?")]


@dataclass(frozen=True)
class Sounds:
    """The N phones and pauses of T texts. A sentence's closing pause counts only as what follows its last phone."""

    phones: PhoneSet
    text: np.ndarray  # [N] which text it is in
    phone: np.ndarray  # [N]
    following: np.ndarray  # [N] the next phone
    prosody: np.ndarray  # [N] one of six prosodic types, for each tone
    context: np.ndarray  # [N] its syllable's accent and tone, and its place in the phrase
    seconds: np.ndarray  # [T] estimated
    has_guess: np.ndarray  # [T] some word is in no dictionary

    def units(self, kind: str) -> np.ndarray:
        """[N] a number for each unit of a kind in UNITS."""
        return UNITS[kind](self)


def _phone_class(phone: Phone) -> tuple[object, ...]:
    """The transition into a phone depends on where it is made more than on how."""
    if phone.manner == "vowel":
        return round(2 * phone.height), round(2 * phone.back), phone.rounded > 0.5
    return phone.manner == "pause", phone.place, phone.manner in ("glide", "liquid", "nasal"), "consonant"


def _simple(sounds: Sounds) -> np.ndarray:
    return sounds.phone * len(sounds.phones) + sounds.following


def _clustered(sounds: Sounds) -> np.ndarray:
    classes = [_phone_class(phone) for phone in sounds.phones.phones]
    return sounds.phone * len(classes) + np.array([classes.index(each) for each in classes], np.int32)[sounds.following]


UNITS: dict[str, Callable[[Sounds], np.ndarray]] = {
    "phones": lambda sounds: sounds.phone,
    "context phones": lambda sounds: sounds.phone * (8 * (TONES + 1)) + sounds.context,
    "simple diphones": _simple,
    "simple diphones & prosody": lambda sounds: _simple(sounds) * _PROSODIES + sounds.prosody,
    "clustered diphones": _clustered,
    "clustered diphones & prosody": lambda sounds: _clustered(sounds) * _PROSODIES + sounds.prosody,
}


def _prosody(segments: Segments) -> np.ndarray:
    accent, phrase, syllable = segments.accent.numpy() > 0, segments.phrase.numpy(), segments.syllable.numpy()
    ends_phrase = (phrase >= 0) & (phrase != np.roll(phrase, -1))
    is_final = np.isin(syllable, syllable[ends_phrase])
    cases = {
        FINAL_HIGH: is_final & np.isin(segments.punctuation.numpy(), _RISING),
        FINAL_LOW: is_final,
        NUCLEAR_ACCENT: accent & (segments.group_position.numpy() >= 2),
        ACCENT: accent,
        STRESSED: segments.stress.numpy() > 0,
    }
    return np.select(list(cases.values()), list(cases), UNSTRESSED) * (TONES + 1) + segments.tone.numpy() % (TONES + 1)


def _planned(sentence: Sentence) -> Utterance:
    words = sentence.words
    return Utterance(words, [word.pronunciations[0] for word in words], [bool(word.punctuation) for word in words])


def _phones_so_far(languages: Sequence[str]) -> PhoneSet:
    """A language of eSpeak NG adds phones as they are read. The earlier ones of one language keep their numbers."""
    return PhoneSet(phone for code in languages for phone in load_language(code).phones.values())


def describe_sounds(texts: Iterable[Sequence[Sentence]], languages: Sequence[str]) -> Sounds:
    """Each text is one or more sentences. They are read a batch at a time, so a generator needs little memory."""
    packer, remaining = Packer(_phones_so_far(languages)), iter(texts)
    blocks: list[np.ndarray] = [np.zeros((5, 0), np.int32)]
    seconds: list[np.ndarray] = [np.zeros(0)]
    has_guess: list[bool] = []
    while batch := list(islice(remaining, BATCH_TEXTS)):
        if len(phones := _phones_so_far(languages)) > len(packer.phones):
            packer = Packer(phones)
        segments = packer.pack([_planned(sentence) for text in batch for sentence in text])
        phone, sentence = segments.phone.numpy(), segments.sentence.numpy()
        text = np.repeat(np.arange(len(batch)), [len(each) for each in batch])[sentence]
        seconds.append(np.bincount(text, np.where(phone == PAUSE_ID, PAUSE_SECONDS, PHONE_SECONDS)))
        context = (segments.tone * 8 + segments.accent * 4 + segments.group_position * (segments.word >= 0)).numpy()
        columns = np.array([text + len(has_guess), phone, np.roll(phone, -1), _prosody(segments), context], np.int32)
        blocks.append(columns[:, np.diff(sentence, append=-1) == 0])
        has_guess += [any(word.is_guessed for sentence in each for word in sentence.words) for each in batch]
    text, phone, following, prosody, context = np.concatenate(blocks, axis=1)
    return Sounds(
        packer.phones, text, phone, following, prosody, context, np.concatenate(seconds), np.array(has_guess, bool)
    )
