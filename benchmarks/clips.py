"""Recordings in memory, for the benchmarks that alter a corpus and run only a build's first stages on it."""

from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch

from train.alignment.speaking_rate import overlong_transcripts
from train.alignment.stage import SpokenWords
from train.analysis import Frames, analyse
from train.corpus import fetch, load_audio, read_corpus
from train.corpus.voice_audio import level
from tts_torch.text import load_language
from tts_torch.text.records import Word

SAMPLE_RATE = 16_000


class Clip(NamedTuple):
    words: list[Word]
    samples: np.ndarray


def read_clips(corpus: str, code: str, count: int, skipped: int = 0) -> list[Clip]:
    """`corpus` is a folder or the name of a known source."""
    language = load_language(code)
    recordings = (read_corpus(Path(corpus)) if Path(corpus).is_dir() else fetch(corpus)).recordings
    read = (
        (each, [word for part in language.sentences(each.text) for word in part.words]) for each in recordings[skipped:]
    )
    return [
        Clip(words, level(load_audio(recording.path, SAMPLE_RATE), SAMPLE_RATE))
        for recording, words in islice((pair for pair in read if pair[1]), count)
    ]


def analysed(clips: Sequence[Clip]) -> tuple[SpokenWords, list[Frames]]:
    transcripts = [clip.words for clip in clips]
    frames = analyse([torch.from_numpy(clip.samples).float() for clip in clips], SAMPLE_RATE, torch.device("cpu"))
    phones = {code: load_language(code).phones for code in {word.language for words in transcripts for word in words}}
    return SpokenWords(transcripts, phones, sorted(overlong_transcripts(transcripts, frames))), frames
