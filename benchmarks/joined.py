"""Joins a corpus of clips into one long recording whose text differs from it, and judges what is kept of it."""

import json
import re
import textwrap
from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfile

from train.corpus import Recording, load_audio
from tts_torch.store.provenance import Provenance
from tts_torch.store.storage import VoiceData

RATE = 16_000
MISSING_SHARE = 0.1  # of the sentences from the text, and as many from the audio
OTHER_SOUND_SHARE = 2 / 57  # of the time
OTHER_SOUND_SECONDS = 20
EDGE_SECONDS = 0.4  # of a clip may be silence
TRUTH = ".truth.json"


class Said(NamedTuple):
    id: str
    text: str
    start: float
    end: float
    is_written: bool  # just as it was said


class Kept(NamedTuple):
    text: str
    start: float
    end: float


class Score(NamedTuple):
    whole: float  # the share of the matching sentences of which every word was kept
    wrong: int  # of the kept sentences, those whose words were not said so at that time


def other_sound(kind: int, generator: np.random.Generator, speech: np.ndarray) -> np.ndarray:
    """By turns a tune, bursts of noise like applause, and the speaker played backwards."""
    time = np.arange(OTHER_SOUND_SECONDS * RATE) / RATE
    if kind % 3 == 0:
        notes = 220 * 2 ** (generator.integers(0, 15, 3 * OTHER_SOUND_SECONDS) / 12)
        phase = 2 * np.pi * notes[(3 * time).astype(int)].cumsum() / RATE
        return 0.2 * np.exp(-4 * (3 * time % 1)) * sum(np.sin(k * phase) / k for k in range(1, 8))
    if kind % 3 == 1:
        return 0.05 * generator.normal(size=len(time)) * (1 + np.sin(2 * np.pi * 1.3 * time))
    return speech[::-1][: len(time)]


def _misread(text: str, vocabulary: Sequence[str], generator: np.random.Generator) -> str:
    """One word is changed, put in or left out."""
    words, other = text.split(), vocabulary[int(generator.integers(len(vocabulary)))]
    place = generator.integers(max(len(words) - 1, 1))
    words[place : place + 1] = ([other], [other, words[place]], [])[generator.integers(3)]
    return " ".join(words)


def _shuffled(recordings: Sequence[Recording], copies: int, generator: np.random.Generator) -> Iterator[Recording]:
    yield from recordings
    for _ in range(copies - 1):
        yield from (recordings[index] for index in generator.permutation(len(recordings)))


def join_corpus(
    recordings: Sequence[Recording], folder: Path, copies: int = 1, misread: float = 0.0, seed: int = 0
) -> list[Said]:
    """Writes book.flac and book.txt. A share `misread` of the written sentences differ in one word."""
    generator, written, truth = np.random.default_rng(seed), [], []
    vocabulary = [word.lower() for each in recordings for word in each.text.split() if word.isalpha()]
    recent, sounds = np.zeros(0, np.float32), 0
    folder.mkdir(parents=True)
    with soundfile.SoundFile(folder / "book.flac", "w", RATE, 1) as book:
        for recording in _shuffled(recordings, copies, generator):
            draw, text = generator.random(), recording.text
            if generator.random() < misread:
                text = _misread(text, vocabulary, generator)
            if draw >= MISSING_SHARE:
                written.append(text)
            if draw > 1 - MISSING_SHARE:
                continue
            samples, start = load_audio(recording.path, RATE).clip(-1, 1), book.frames / RATE
            book.write(samples)
            is_written = draw >= MISSING_SHARE and text == recording.text
            truth.append(Said(recording.id, recording.text, start, book.frames / RATE, bool(is_written)))
            recent = np.concatenate([recent, samples])[-OTHER_SOUND_SECONDS * RATE :]
            if (sounds + 0.5) * OTHER_SOUND_SECONDS < OTHER_SOUND_SHARE * 1.1 * book.frames / RATE:
                book.write(other_sound(sounds, generator, recent))
                sounds += 1
    (folder / "book.txt").write_text(textwrap.fill(" ".join(written), break_on_hyphens=False), encoding="utf-8")
    (folder / TRUTH).write_text(json.dumps(truth))
    return truth


def read_truth(folder: Path) -> list[Said]:
    return [Said(*row) for row in json.loads((folder / TRUTH).read_text())]


def spellings(text: str) -> list[str]:
    """Words, or Chinese characters."""
    return re.findall(r"[\u3400-\u9fff]|[^\W_\u3400-\u9fff]+", text.lower())


def kept_sentences(voice: VoiceData) -> list[Kept]:
    """Those in the voice, in order, each from its first unit to its last."""
    provenance, kept = Provenance(voice), []
    for own in (voice.speaker.transcripts or {}).values():
        for name, text in own.items():
            if len(seconds := provenance.seconds(provenance.units_of(name))):
                kept.append(Kept(text, float(seconds.min()), float(seconds.max())))
    return kept


def judge(kept: Sequence[Kept], truth: Sequence[Said]) -> Score:
    """A kept sentence is right if its words are a run of those said then, and all of them if it lasts as long."""
    starts, wrong = [said.start for said in truth], 0
    found: defaultdict[Said, str] = defaultdict(str)
    for text, start, end in kept:
        inset = min(EDGE_SECONDS, (end - start) / 3)
        near = truth[max(bisect(starts, start + inset) - 1, 0) : bisect(starts, end - inset)]
        own = [said for said in near if said.end > start + inset]
        words, spoken = (f" {' '.join(spellings(each))} " for each in (text, " ".join(said.text for said in own)))
        if not own or words not in spoken:
            wrong += 1
            continue
        is_opening, is_closing = start < own[0].start + EDGE_SECONDS, end > own[-1].end - EDGE_SECONDS
        if (is_opening and not spoken.startswith(words)) or (is_closing and not spoken.endswith(words)):
            wrong += 1
            continue
        for said in own:
            found[said] += words.rstrip()
    whole = [f" {' '.join(spellings(said.text))}" in found[said] for said in truth if said.is_written]
    return Score(sum(whole) / len(whole), wrong)
