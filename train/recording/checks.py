"""What is wrong with a take or a microphone, in plain words and with the fix."""

from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

import numpy as np

from train.recording.listening import Heard

FULL_SCALE, FLAT_TOP = 0.985, 0.97
MOST_SECONDS_AT_FULL_SCALE = 0.0005
MOST_SECONDS_FLAT = 0.002  # in each second of speech, where the sound was clipped before its level was turned down
LOWEST_PEAK_DB = -32
LEAST_DB_OVER_NOISE = 30
HIGHEST_TEST_PEAK_DB = -2  # a test leaves room for a livelier sentence
LOWEST_RATE = 16_000
SPARE_PHONES = 4  # as long as the drawn-out end of a sentence
ANY_PACE = (0.04, 0.17)  # seconds a phone
OWN_PACE = (0.68, 1.5)  # times the speaker's median
LEAST_TAKES, LEAST_PHONES = 5, 10  # to know the speaker's pace, and for a text to show it

ADVICE = {
    "silent": "No speech was heard. Check that the microphone is not muted and is the right one, and speak closer.",
    "clipped": "It is too loud, and the sound is distorted. Turn the microphone's level down, or move back a little.",
    "hot": "It is close to distorting. Turn the microphone's level down a little, or move back.",
    "quiet": "It is too quiet. Turn the microphone's level up, or move closer.",
    "noisy": "There is too much noise behind the voice. Switch off fans, shut the window, or move closer.",
    "cut_start": "The start is cut off. Begin to speak after you start the take.",
    "cut_end": "The end is cut off. Finish the sentence, wait a moment, and then stop.",
    "key": "A key was pressed while you spoke, and may be heard. Leave a moment between the key and your words.",
    "short": "It is too short for this text. Read all of it, at your usual pace.",
    "long": "It is too long for this text. Read it once, with no other words, at your usual pace.",
    "narrow": "This microphone has the sound of a telephone, as Bluetooth headsets do. Use a wired or built-in one.",
}


class Verdict(NamedTuple):
    faults: list[str]  # keys of ADVICE
    peak_db: int
    db_over_noise: int


def pace_of(heard: Heard, phones: int) -> float:
    return heard.seconds / (phones + SPARE_PHONES)


def _is_clipped(heard: Heard) -> bool:
    size, rate = np.abs(heard.samples), heard.sample_rate
    if np.count_nonzero(size >= FULL_SCALE) > MOST_SECONDS_AT_FULL_SCALE * rate:
        return True
    tops = (int((side >= FLAT_TOP * side.max()).sum()) for side in (heard.samples, -heard.samples))
    return max(tops) > MOST_SECONDS_FLAT * rate * max(heard.seconds, 1)


def _judge_sound(heard: Heard) -> Verdict:
    peak_db = round(20 * np.log10(float(np.abs(heard.samples - heard.samples.mean()).max()) + 1e-6))
    over_noise = round(heard.speech_db - heard.noise_db)
    if not heard.seconds:
        return Verdict(["silent"], peak_db, over_noise)
    found = {
        "clipped": _is_clipped(heard),
        "quiet": peak_db < LOWEST_PEAK_DB,
        "noisy": over_noise < LEAST_DB_OVER_NOISE,
    }
    return Verdict([fault for fault, is_found in found.items() if is_found], peak_db, over_noise)


def judge_microphone(heard: Heard) -> Verdict:
    verdict = _judge_sound(heard)
    if heard.seconds and verdict.peak_db > HIGHEST_TEST_PEAK_DB and "clipped" not in verdict.faults:
        verdict.faults.append("hot")
    if heard.sample_rate < LOWEST_RATE:
        verdict.faults.append("narrow")
    return verdict


def _pace_bounds(phones: int, paces: Sequence[float]) -> tuple[float, float]:
    """A word or two can be said at nearly any pace."""
    lowest, highest = (median(paces) * each for each in OWN_PACE) if len(paces) >= LEAST_TAKES else ANY_PACE
    return (lowest, highest) if phones >= LEAST_PHONES else (lowest / 2, highest * 1.5)


def judge_take(heard: Heard, phones: int, paces: Sequence[float] = ()) -> Verdict:
    """`paces` are those of the speaker's recent takes."""
    verdict = _judge_sound(heard)
    if heard.seconds:
        lowest, highest = _pace_bounds(phones, paces)
        found = {
            "cut_start": heard.is_cut_at_start,
            "cut_end": heard.is_cut_at_end,
            "key": heard.has_key,
            "short": pace_of(heard, phones) < lowest,
            "long": pace_of(heard, phones) > highest,
        }
        verdict.faults.extend(fault for fault, is_found in found.items() if is_found)
    return verdict
