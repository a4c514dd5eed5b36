"""Joins a corpus of clips into one long recording whose text differs from it, and keeps the truth about both."""

import json
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfile

from train.corpus import Recording, load_audio

RATE = 16_000
MISSING_SHARE = 0.1  # of the sentences from the text, and as many from the audio
OTHER_SOUND_SHARE = 2 / 57  # of the time
OTHER_SOUND_SECONDS = 20
TRUTH = ".truth.json"


class Said(NamedTuple):
    id: str
    text: str
    start: float
    end: float
    is_written: bool  # just as it was said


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
