"""Finds the speech in what the microphone heard, and tells it from the clicks of the keys around it."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import ndimage, signal

from train.corpus.silences import BLOCKS_PER_SECOND, block_power
from tts_torch.compute.runs import true_runs

BLOCK = 1 / BLOCKS_PER_SECOND
RUMBLE_HZ = 80
SUSTAINED_BLOCKS = 5  # a level that lasts half of these is no click
NOISE_QUANTILE = 0.05
ABOVE_NOISE_DB, BELOW_SPEECH_DB = 9, 35  # a sound is both over the first and within the second
LEAST_RISE_DB = 10  # of speech over the noise, for there to be any
SILENT_DB = -75
DIP_DB = 10
PITCH_HZ, VOICED = (70, 400), 0.45  # the least likeness of a wave to itself, one period later
KEY_DELAY = 0.04  # seconds from a key to its click, as a rule
AROUND_KEY = (-0.06, 0.16)  # seconds in which its click can begin; the microphone's sound arrives later than the key
CLICK_RANGE_DB, CLICK_BLOCKS = 10, 4  # a click stays so near its own peak for at most so long
LONGEST_GAP = 0.2  # seconds of quiet inside a word
MARGIN = 0.3  # seconds of the room that are kept on each side
EDGE_DB = 22  # sound that is this near the speech's level, at the very start or end, was cut
HOLE_SECONDS = (0.002, 0.1)
HOLE_EDGE, HOLE_EDGE_SAMPLES = 0.001, 8  # sound that is this strong does not stop dead by itself


class Capture(NamedTuple):
    """The page sends some sound from before the take was started, and from after it was stopped."""

    samples: np.ndarray
    sample_rate: int
    started: float = 0.0  # seconds
    keys: Sequence[float] = ()  # the seconds at which a key or button went down or up


class _Sound(NamedTuple):
    first: int  # block
    end: int


@dataclass(frozen=True)
class Heard:
    """Levels are in decibels below full scale."""

    samples: np.ndarray  # the speech and its margins, untouched
    sample_rate: int
    speech_db: float
    noise_db: float
    seconds: float = 0.0  # of speech, without its pauses
    is_cut_at_start: bool = False
    is_cut_at_end: bool = False
    has_key: bool = False  # a key that can be heard was pressed during the speech


def _without_holes(capture: Capture) -> Capture:
    """On a busy computer the browser fills in zeros where the microphone's samples are late, and then goes on."""
    samples, kept = capture.samples, np.ones(len(capture.samples), bool)
    shortest, longest = (seconds * capture.sample_rate for seconds in HOLE_SECONDS)
    for first, end in (run for run in true_runs(samples == 0).tolist() if shortest <= run[1] - run[0] <= longest):
        edges = samples[max(first - HOLE_EDGE_SAMPLES, 0) : first], samples[end : end + HOLE_EDGE_SAMPLES]
        kept[first:end] = any(np.abs(edge).max(initial=0) < HOLE_EDGE for edge in edges)
    return capture._replace(samples=samples[kept])


def _levels(capture: Capture) -> np.ndarray:
    high_pass = signal.butter(2, RUMBLE_HZ, "highpass", fs=capture.sample_rate, output="sos")
    filtered = signal.sosfilt(high_pass, capture.samples - capture.samples.mean())
    return 10 * np.log10(block_power(filtered, capture.sample_rate) + 1e-12)


def _sounds(levels: np.ndarray, threshold: float) -> list[_Sound]:
    """Parted at dips too, since a room's echo joins a click to what follows it."""
    dips = signal.find_peaks(-levels, prominence=DIP_DB)[0].tolist()
    loud = true_runs(levels > threshold).tolist()
    cuts = ([first, *(dip for dip in dips if first < dip < end), end] for first, end in loud)
    return [_Sound(*pair) for own in cuts for pair in pairwise(own)]


def _gap(one: _Sound, other: _Sound) -> float:
    return max(other.first - one.end, one.first - other.end) * BLOCK


def _is_voiced(capture: Capture, sound: _Sound, levels: np.ndarray) -> bool:
    loudest = sound.first + int(levels[sound.first : sound.end].argmax())
    rate, size = capture.sample_rate, capture.sample_rate // BLOCKS_PER_SECOND
    wave = capture.samples[max(loudest * size - size // 2, 0) :][: 2 * size]
    likeness = signal.correlate(wave - wave.mean(), wave - wave.mean())[len(wave) - 1 :]
    return bool(likeness[rate // PITCH_HZ[1] : rate // PITCH_HZ[0]].max() > VOICED * likeness[0])


def _clicks(sounds: list[_Sound], levels: np.ndarray, capture: Capture) -> list[_Sound]:
    """Brief sounds that come with a key.

    Close to the speech, a voiced one is a short syllable, and the only one is a consonant: a key clicks every time.
    """

    def is_suspect(sound: _Sound) -> bool:
        own = levels[sound.first : sound.end]
        is_brief = int((own > own.max() - CLICK_RANGE_DB).sum()) <= CLICK_BLOCKS
        return is_brief and any(AROUND_KEY[0] <= sound.first * BLOCK - key <= AROUND_KEY[1] for key in capture.keys)

    suspects = list(filter(is_suspect, sounds))
    rest = [sound for sound in sounds if sound not in suspects]
    close = [each for each in suspects if not rest or min(_gap(each, other) for other in rest) <= LONGEST_GAP]
    clicks = [each for each in suspects if each not in close or not _is_voiced(capture, each, levels)]
    return [] if len(clicks) == 1 and clicks[0] in close else clicks


def _speech(sounds: list[_Sound], started: float) -> list[_Sound]:
    """What was over before the take began is something else, unless it runs on into the rest."""
    first = next((index for index, sound in enumerate(sounds) if sound.end * BLOCK > started), len(sounds))
    while 0 < first < len(sounds) and _gap(sounds[first - 1], sounds[first]) <= LONGEST_GAP:
        first -= 1
    return sounds[first:]


def _without_strays(speech: list[_Sound], levels: np.ndarray, speech_db: float) -> list[_Sound]:
    """Faint sounds that lie apart, before or after the words, are breaths and the like."""
    loud = [index for index, each in enumerate(speech) if levels[each.first : each.end].max() > speech_db - EDGE_DB]
    if not loud:
        return []
    first, last = loud[0], loud[-1]
    while first > 0 and _gap(speech[first - 1], speech[first]) <= LONGEST_GAP:
        first -= 1
    while last + 1 < len(speech) and _gap(speech[last], speech[last + 1]) <= LONGEST_GAP:
        last += 1
    return speech[first : last + 1]


def listen_to(capture: Capture) -> Heard:
    capture = _without_holes(capture)
    levels, rate = _levels(capture), capture.sample_rate
    speech_db = float(ndimage.median_filter(levels, SUSTAINED_BLOCKS).max())
    noise_db = float(np.quantile(levels, NOISE_QUANTILE))
    sounds = _sounds(levels, max(noise_db + ABOVE_NOISE_DB, speech_db - BELOW_SPEECH_DB))
    clicks = _clicks(sounds, levels, capture)
    speech = _speech([sound for sound in sounds if sound not in clicks], capture.started)
    speech = _without_strays(speech, levels, speech_db)
    if not speech or speech_db < max(noise_db + LEAST_RISE_DB, SILENT_DB):
        return Heard(capture.samples, rate, speech_db, noise_db)

    first, end, margin = speech[0].first, speech[-1].end, round(MARGIN / BLOCK)
    unwanted = [sound for sound in sounds if sound in clicks or sound.end * BLOCK <= capture.started]
    kept_first = max([first - margin, 0, *(min(each.end + 1, first) for each in unwanted if each.end <= first)])
    kept_end = min([end + margin, *(max(each.first - 1, end) for each in unwanted if each.first >= end)])
    gaps = np.array([_gap(*pair) for pair in pairwise(speech)])
    is_key_loud = any(levels[each.first : each.end].max() > speech_db - EDGE_DB for each in clicks)
    size = rate // BLOCKS_PER_SECOND
    return Heard(
        capture.samples[kept_first * size : kept_end * size],
        rate,
        speech_db,
        noise_db,
        (end - first) * BLOCK - float(gaps[gaps > LONGEST_GAP].sum()),
        is_cut_at_start=first == 0 and bool(levels[:2].max() > speech_db - EDGE_DB),
        is_cut_at_end=end == len(levels) and bool(levels[-2:].max() > speech_db - EDGE_DB),
        has_key=is_key_loud and any(first * BLOCK < key + KEY_DELAY < end * BLOCK for key in capture.keys),
    )
