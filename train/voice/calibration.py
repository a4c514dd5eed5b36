"""The stage that adjusts a voice's selection until it speaks with its speaker's pace and pitch range.

A prediction is an average, and so too level, and the costs prefer long, clear units. What that does to the speech is
measured on sentences of the corpus, spoken without their own recordings.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import torch

from train.support.forks import Copies
from train.units.prepared_corpus import PreparedCorpus
from tts_torch.config import Calibration
from tts_torch.engine import Engine, phone_count
from tts_torch.features.acoustics import FRAME_RATE, MEAN, PITCH, VOICING, points
from tts_torch.features.phoneset import PAUSE_ID
from tts_torch.features.segments import Utterance
from tts_torch.selection.layout import PHONE
from tts_torch.store.storage import VoiceData

SAMPLED_UNITS = 10_000
USUAL_WORDS = range(5, 26)
LEAST_SENTENCES = 30
BATCHES = 4  # of about as many phones each, so that the cores finish together
ROUNDS = 5
POINT_SHARES = np.array([0.25, 0.5, 0.25])  # of a unit's time, for its start, mean and end
PITCH_RANGES = (0.8, 2.0)
LIVELIER = 1.02  # than the speaker, on sentences that the models know: new ones come out a little more level
RANGE_RESPONSE = 0.65  # the share of a change to the targets' range that reaches the speech
LEAST_CORRELATION = 0.89  # of the units' pitch with their targets'; the ripples inside units take a little off it
PULLS = (1.0, 8.0)
PULL_POWER = 1.5  # what is left of the correlation falls more slowly than the pull rises
PULL_WIDENS = 0.06  # the range, in proportion to the pull
FIRST_HASTE = 0.8  # times the sum of the target weights: the step that shows how the pace responds
MOST_HASTE = 4.0  # likewise
MOST_FOR_PAUSES = 0.05  # the share by which words may be hurried or drawn out, to make up for other pauses


def pitch_range(semitones: np.ndarray, weights: np.ndarray) -> float:
    """From the tenth to the ninetieth weighted percentile."""
    order = semitones.argsort()
    passed = np.cumsum(weights[order] + 1e-9)
    low, high = np.interp([0.1, 0.9], (passed - weights[order] / 2) / passed[-1], semitones[order])
    return float(high - low)


def _delivery(edges: np.ndarray, acoustics: np.ndarray, change: np.ndarray | float = 0.0) -> tuple[float, float, float]:
    """The seconds of speech, the seconds of pause and the pitch range of a sentence.

    Its N units of speech lie at `edges` [N, 2] in seconds, and their pitch was changed by `change` [N, 1] semitones.
    """
    seconds, at_points = np.diff(edges), points(torch.from_numpy(acoustics)).numpy()
    spread = pitch_range(
        (at_points[..., PITCH] + change).ravel(), (seconds * POINT_SHARES * at_points[..., VOICING]).ravel()
    )
    return seconds.sum(), edges[-1, 1] - edges[0, 0] - seconds.sum(), spread


def _recorded(prepared: PreparedCorpus, sentences: Sequence[int]) -> np.ndarray:
    """[B, 3] as `_delivery`."""
    units = prepared.units
    speech = (units.layout.labels[:, PHONE] != PAUSE_ID).nonzero()[:, 0]
    by_sentence = speech.split(units.layout.sentence[speech].bincount().tolist())
    chosen = (by_sentence[index] for index in sentences)
    return np.array(
        [_delivery(units.frames[rows].numpy() / FRAME_RATE, units.acoustics[rows].numpy()) for rows in chosen]
    )


def _speak(engine: Engine, planned: Sequence[Utterance], avoid: Sequence[int]) -> tuple[np.ndarray, np.ndarray]:
    """[B, 3] as `_delivery`, and [2, V] the pitch of the voiced units and of their targets."""
    inventory, found, pitches = engine.data.inventory, [], []
    spoken = engine.speak_batch(planned, avoid)
    wanted = engine.aim(planned, adopt=False)[2].acoustics[:, MEAN + PITCH].cpu()
    for each, own in zip(spoken, wanted.split([len(each.units) for each in spoken]), strict=True):
        speech = inventory.labels.numpy()[each.units, PHONE] != PAUSE_ID
        edges = np.stack([each.start, each.end], axis=1)[speech] / engine.data.manifest.sample_rate
        acoustics = inventory.acoustics.numpy()[each.units[speech]]
        semitones = 12 * np.log2(each.pitch[speech] / engine.data.manifest.median_pitch)
        found.append(_delivery(edges, acoustics, (semitones - acoustics[:, MEAN + PITCH])[:, None]))
        pitches.append(np.stack([semitones, own.numpy()[speech]])[:, acoustics[:, MEAN + VOICING] >= 0.5])
    return np.array(found), np.concatenate(pitches, axis=1)


def _batches(planned: Sequence[Utterance]) -> list[slice]:
    passed = np.cumsum([phone_count(each) for each in planned])
    ends = np.searchsorted(passed, passed[-1] * np.arange(1, BATCHES + 1) // BATCHES) + 1
    return [slice(*span) for span in pairwise(np.unique([0, *ends]).tolist())]


def _correlation(pitch: np.ndarray) -> float:
    """Of the two rows."""
    return float(np.corrcoef(pitch)[0, 1]) if pitch.size and np.ptp(pitch, axis=1).all() else 1.0


def _sample(prepared: PreparedCorpus, seed: int) -> list[int]:
    """Sentences that are not held out, longest first. Lone words and long passages have a pace of their own."""
    size, usable = prepared.units.layout.sentence.bincount(), (~prepared.corpus.held_out).nonzero()[:, 0]
    is_usual = torch.tensor([len(prepared.corpus.utterances[index].words) in USUAL_WORDS for index in usable.tolist()])
    usable = usable[is_usual] if is_usual.sum() >= LEAST_SENTENCES else usable
    usable = usable[torch.randperm(len(usable), generator=torch.Generator().manual_seed(seed))]
    chosen = usable[size[usable].cumsum(0) - size[usable] < SAMPLED_UNITS]
    return list(chosen[size[chosen].argsort(stable=True)].flip(0).tolist())


def _shortfalls(recorded: np.ndarray, spoken: np.ndarray) -> np.ndarray:
    """[B, 3] twice -> [2] the logs of the factors that the speech's length and range still need."""
    (speech, pauses, _), (made_speech, made_pauses, _) = recorded.sum(0), spoken.sum(0)
    wanted = speech + np.clip(pauses - made_pauses, -MOST_FOR_PAUSES * speech, MOST_FOR_PAUSES * speech)
    # A long sentence says more about the range than a word does, and a median is deaf to creak.
    ratios = np.log(LIVELIER * (recorded[:, 2] + 0.1) / (spoken[:, 2] + 0.1))
    order = ratios.argsort()
    passed = np.cumsum(recorded[order, 0])
    return np.array([math.log(wanted / made_speech), np.interp(0.5, passed / passed[-1], ratios[order])])


def _next_haste(tried: list[tuple[float, float]], scale: float) -> float:
    """By the secant method, from each haste so far and the shortfall in length that it left."""
    haste, shortfall = tried[-1]
    if len(tried) == 1:
        return -math.copysign(FIRST_HASTE * scale, shortfall)
    first, first_shortfall = tried[0]
    slope = (shortfall - first_shortfall) / (haste - first) if haste != first else 0.0
    return float(np.clip(haste - shortfall / slope, -MOST_HASTE * scale, MOST_HASTE * scale)) if slope > 0 else haste


def calibrate(voice: VoiceData, prepared: PreparedCorpus, is_on: bool, seed: int, device: torch.device) -> VoiceData:
    if not is_on:
        return voice
    engine, sentences = Engine(voice, device), _sample(prepared, seed)
    engine.predictor.clarity = replace(voice.manifest.selection.clarity, lengthen=0.0)  # which is meant to be heard
    recorded, costs, found = _recorded(prepared, sentences), engine.selector.costs, Calibration()
    scale, tried = float((costs.target.weights.sum(1).mean() * costs.balance).detach()), []
    planned = [engine.planner.plan(prepared.corpus.utterances[index].words, readings={}) for index in sentences]
    avoid, batches = prepared.corpus.recording[sentences].tolist(), _batches(planned)

    def speak(job: tuple[Calibration, slice]) -> tuple[np.ndarray, np.ndarray]:
        engine.predictor.calibration, batch = job
        return _speak(engine, planned[batch], avoid[batch])

    with Copies(speak, device) as copies:
        for _ in range(ROUNDS):
            spoken, pitches = zip(*copies.map([(found, batch) for batch in batches]), strict=True)
            length, spread = _shortfalls(recorded, np.concatenate(spoken)).tolist()
            tried.append((found.haste, length))
            step = ((1 - _correlation(np.concatenate(pitches, axis=1))) / (1 - LEAST_CORRELATION)) ** PULL_POWER
            pull = float(np.clip(found.pull * step, *PULLS))
            spread -= PULL_WIDENS * math.log(pull / found.pull)
            factor = float(np.clip(found.pitch_range * math.exp(spread / RANGE_RESPONSE), *PITCH_RANGES))
            found = Calibration(round(_next_haste(tried, scale), 2), round(factor, 3), round(pull, 2))
    return replace(voice, manifest=replace(voice.manifest, calibration=found))
