"""Measures what a recogniser does not hear: pace, pitch range, the rise of questions, and whether targets are met."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import torch

from train.analysis import analyse
from train.evaluation.figures import Figures, correlation, percent
from train.evaluation.speaking import speak_without
from train.evaluation.takes import Take, synthetic_take
from train.units.tracks import SEMITONES
from tts_torch.engine import Engine
from tts_torch.features.acoustics import FRAME_RATE, PITCH, points
from tts_torch.features.segments import Utterance
from tts_torch.text.phrase_types import phrase_types
from tts_torch.text.records import QUESTION
from tts_torch.waveform.spoken import Spoken

FINAL_FRAMES = FRAME_RATE // 10
CLEAR_RISE = 3.0  # semitones


def pitch_tracks(takes: Sequence[Take], pitch_range: tuple[float, float], device: torch.device) -> list[np.ndarray]:
    """Each take's [F] semitones above 1 Hz, and NaN where it is unvoiced."""
    if not takes:
        return []
    waves = [torch.from_numpy(take.samples) for take in takes]
    tracks = analyse(waves, takes[0].sample_rate, device, pitch_range=pitch_range)
    return [np.where(each.voiced, each.log_f0 * SEMITONES, np.nan) for each in tracks]


def _voiced(tracks: Sequence[np.ndarray]) -> list[np.ndarray]:
    return [track[~np.isnan(track)] for track in tracks]


def _median_range(tracks: Sequence[np.ndarray]) -> float:
    return float(np.median([np.ptp(np.percentile(each, [10, 90])) for each in _voiced(tracks) if len(each)] or [0]))


def compare_pace(recorded: Sequence[Take], synthetic: Sequence[Take]) -> Figures:
    """From the first word to the last, with the pauses between."""
    true, made = (
        sum(take.words[-1].edges[-1] - take.words[0].edges[0] for take in side) for side in (recorded, synthetic)
    )
    return {"seconds_ratio": float(made / true)}


def compare_range(recorded: Sequence[np.ndarray], synthetic: Sequence[np.ndarray]) -> Figures:
    """Of pitch tracks."""
    true = _median_range(recorded)
    return {"pitch_range_ratio": _median_range(synthetic) / true if true else None}


def compare_targets(engine: Engine, sentences: Sequence[Spoken], tracks: Sequence[np.ndarray]) -> Figures:
    """The sentences' pitch `tracks` against the pitch that the voice predicted for them."""
    wanted = []
    for spoken, track in zip(sentences, tracks, strict=True):
        pitch = points(engine.aim([spoken.utterance], adopt=False)[2].acoustics)[..., PITCH].flatten().cpu().numpy()
        times = np.linspace(spoken.start, spoken.end, 3, axis=1).ravel() / engine.data.manifest.sample_rate
        wanted.append(np.interp(np.flatnonzero(~np.isnan(track)) / FRAME_RATE, times, pitch))
    return {"target_f0_correlation": correlation(np.concatenate(_voiced(tracks)), np.concatenate(wanted))}


def _ending_in(mark: str, utterance: Utterance) -> Utterance:
    *words, last = utterance.words
    return utterance._replace(words=[*words, replace(last, punctuation=mark)])


def measure_questions(
    engine: Engine, utterances: Sequence[Utterance], avoid: Sequence[int], pitch_range: tuple[float, float]
) -> Figures:
    """Speaks each as a question and as a statement, unless its words make a question that falls."""
    asked = [_ending_in("?", each) for each in utterances]
    rising = [index for index, each in enumerate(asked) if phrase_types(each.words, each.pauses)[-1] == QUESTION]
    finals = []
    for mark in "?.":
        own = [_ending_in(mark, utterances[index]) for index in rising]
        spoken = speak_without(engine, own, [avoid[index] for index in rising])
        takes = [synthetic_take(each, engine.data.manifest.sample_rate) for each in spoken]
        tracks = _voiced(pitch_tracks(takes, pitch_range, engine.device))
        finals.append([np.median(each[-FINAL_FRAMES:]) - np.median(each) if len(each) else 0.0 for each in tracks])
    rises = np.subtract(finals[0], finals[1])
    return {
        "question_rise_semitones": float(np.median(rises)) if rising else None,
        "questions_rising_percent": percent((rises >= CLEAR_RISE).sum(), len(rises)),
    }
