"""What the user should check: guessed pronunciations, and the sentences that fit their audio worst."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from train.corpus.records import Recording
from train.labels.tiers import tiers_of
from train.report.media import audio_url, spectrogram_url
from train.units.prepared_corpus import PreparedCorpus
from tts_torch.features.acoustics import FRAME_RATE
from tts_torch.io.pcm import FULL_SCALE
from tts_torch.io.textgrid import Interval
from tts_torch.text.lexicon import lexicon_line
from tts_torch.text.records import Word

CLIPS = 8
CLIP_SECONDS = 6.0
PRIOR_PHONES = 5  # typical ones, added to each recording: one lively word should not outrank a wrong sentence


class Clip(NamedTuple):
    id: str
    file: str  # that it was cut from, if any
    text: str
    fit: float
    start: float  # seconds into the recording's file
    seconds: float
    audio: str
    spectrogram: str
    tiers: dict[str, list[Interval]]  # from the start of the clip
    worst: float  # the middle of the phone that fits worst


def guessed_lines(prepared: PreparedCorpus) -> list[str]:
    """Lexicon lines, the commonest word first."""
    counts: Counter[str] = Counter()
    words: dict[str, Word] = {}
    for word in (word for name in prepared.text.sentences for word in prepared.text.words(name)):
        if word.is_guessed and word.language == prepared.text.languages[0]:
            counts[word.text] += 1
            words.setdefault(word.text, word)
    return [lexicon_line(words[text]) for text, _ in counts.most_common()]


def _file_of(recording: Recording) -> str:
    """With the folders that tell it from others of its name."""
    suffix = recording.path.suffix
    return recording.excerpt.source.removesuffix(suffix) + suffix if recording.excerpt else ""


def _clip(prepared: PreparedCorpus, number: int, recording: Recording, fit: float) -> Clip:
    audio, alignment = prepared.audio, prepared.alignments[number]
    name, (first, end), rate = audio.ids[number], audio.spans[number], audio.sample_rate
    times = alignment.states[:, [0, -1]] / FRAME_RATE
    worst = float(times[1 + alignment.scores[1:-1].mean(1).argmin()].mean())
    seconds = min(CLIP_SECONDS, (end - first) / rate)
    start = float(np.clip(worst - seconds / 2, 0, (end - first) / rate - seconds))
    samples = audio.samples[first + round(start * rate) : end][: round(seconds * rate)].numpy() / np.float32(FULL_SCALE)
    tiers = tiers_of(prepared.text.words(name), alignment, (times - start).clip(0, seconds))
    shown = {tier: [each for each in intervals if each[1] > each[0]] for tier, intervals in tiers.items()}
    in_file = float(audio.trim_maps[number].in_file(np.array(start)))
    return Clip(
        name,
        _file_of(recording),
        recording.text,
        fit,
        in_file,
        seconds,
        audio_url(samples, rate),
        spectrogram_url(samples, rate),
        shown,
        worst - start,
    )


def worst_aligned(prepared: PreparedCorpus) -> list[Clip]:
    """Of a long recording, the part around its worst phone."""
    recordings = {recording.id: recording for recording in prepared.text.corpus.recordings}
    scores = {number: alignment.scores[1:-1].mean(1) for number, alignment in prepared.alignments.items()}
    fits = {number: float(own.sum()) / (len(own) + PRIOR_PHONES) for number, own in scores.items()}
    worst = sorted(fits, key=fits.__getitem__)[:CLIPS]
    return [_clip(prepared, number, recordings[prepared.audio.ids[number]], fits[number]) for number in worst]
