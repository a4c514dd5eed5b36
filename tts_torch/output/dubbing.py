"""Fits the speech of subtitles to the times of their cues."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from tts_torch.output.breaks_and_marks import WORDLESS
from tts_torch.text.records import Sentence, Slot, Style
from tts_torch.waveform.rendering import LEAD_SECONDS
from tts_torch.waveform.spoken import Spoken

MOST_HASTE = 2.0  # as a factor on the rate that was asked for
ATTEMPTS = 3
FADE_SECONDS = 0.02

Speak = Callable[[Sequence[Sentence]], list[Spoken]]


def _hurried(sentence: Sentence, haste: float) -> Sentence:
    return replace(
        sentence, words=[replace(word, style=word.style.changed_by(Style(haste))) for word in sentence.words]
    )


def _without_closing_pause(spoken: Spoken, fade: int) -> Spoken:
    *_, (_, _, edges) = spoken.phone_edges()
    samples = spoken.samples[: edges[-1] + fade].copy()
    samples[edges[-1] :] *= np.linspace(1, 0, len(samples) - edges[-1], dtype=np.float32)
    return replace(
        spoken, samples=samples, start=spoken.start.clip(max=len(samples)), end=spoken.end.clip(max=len(samples))
    )


def _fitted(slot: Slot, spoken: list[Spoken], speak: Speak, sample_rate: int) -> list[Spoken]:
    fade, lead = round(FADE_SECONDS * sample_rate), round(LEAD_SECONDS * sample_rate)
    deadline = round(slot.end * sample_rate)
    room, haste = deadline - lead * slot.is_followed - slot.first_sample, 1.0
    for attempts_left in range(ATTEMPTS, -1, -1):
        spoken[-1] = _without_closing_pause(spoken[-1], fade)
        length = sum(len(each.samples) for each in spoken)
        if length <= room or haste >= MOST_HASTE or not attempts_left:
            break
        haste = min(haste * 1.01 * (length - lead) / max(room - lead, 1), MOST_HASTE)
        spoken = speak([_hurried(sentence, haste) for sentence in slot.sentences])
    if (late := (slot.first_sample + length - fade - deadline) / sample_rate) > 0 and not slot.has_warned:
        slot.has_warned = True
        minutes, seconds = divmod(slot.start, 60)
        logging.getLogger(__name__).warning(
            "The cue at %02d:%02d:%06.3f cannot fit: at %g times the rate it still ends %.2f s late. "
            "Shorten its text or give it more time.",
            *divmod(minutes, 60), seconds, MOST_HASTE, late,
        )  # fmt: skip
    slot.end_after(length)
    return spoken


def _silence(slot: Slot, sample_rate: int) -> Spoken:
    """Up to where the next cue's lead-in starts."""
    length = max(round((slot.end - LEAD_SECONDS * slot.is_followed) * sample_rate) - slot.first_sample, 0)
    slot.end_after(length)
    return replace(WORDLESS, samples=np.zeros(length, np.float32))


def speak_in_slots(sentences: Sequence[Sentence], speak: Speak, sample_rate: int) -> list[Spoken]:
    """Each sentence that has a slot is spoken with the rest of its cue. A text's slots must come in their order."""
    slots = list(dict.fromkeys(sentence.slot for sentence in sentences if sentence.slot))
    wanted = [*(each for each in sentences if not each.slot), *(each for slot in slots for each in slot.sentences)]
    spoken = dict(zip(map(id, wanted), speak(wanted), strict=True))
    for slot in slots:
        if slot.sentences:
            own = list(map(id, slot.sentences))
            spoken.update(zip(own, _fitted(slot, [spoken[each] for each in own], speak, sample_rate), strict=True))
        else:
            spoken[id(slot)] = _silence(slot, sample_rate)
    return [spoken[id(each.slot if each.slot and not each.words else each)] for each in sentences]
