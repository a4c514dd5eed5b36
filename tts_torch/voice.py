"""A loaded voice: the library's way in."""

import os
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice
from pathlib import Path

import torch

from tts_torch.catalog import MANIFEST, damaged, find_voice
from tts_torch.devices import resolve_device
from tts_torch.engine import Engine
from tts_torch.errors import TTSError
from tts_torch.explaining import UnitReport, explain_sentence
from tts_torch.finishing import WORDLESS, finish
from tts_torch.reading import checked_style, read_sentences
from tts_torch.sources import Sources
from tts_torch.speech import Speech, Spoken
from tts_torch.storage import read_voice
from tts_torch.text import load_language
from tts_torch.text.records import Sentence, Style

STREAM_GROWTH = 4
STREAM_MOST_SENTENCES = 128


class Voice:
    """`rate`, `pitch` and `volume` are factors: 1 is the speaker's own. Threads can share a voice."""

    def __init__(self, folder: Path, engine: Engine) -> None:
        manifest = engine.data.manifest
        self.name = folder.resolve().name
        self.sample_rate: int = manifest["sample_rate"]
        self.languages: list[str] = manifest["languages"]
        self.device = engine.device
        self._folder, self._engine = folder, engine
        self._language = load_language(self.languages[0])

    @cached_property
    def _sources(self) -> Sources:
        return Sources(self._engine.data)

    def _read(self, text: str, style: Style, markup: str = "auto") -> Iterator[Sentence]:
        """The first half of speaking, which is cheap and finds every fault of a request."""
        return read_sentences(text, self._language, style, markup)

    def _speak(self, sentences: Sequence[Sentence]) -> list[Spoken]:
        """The second half. The sentences may come from many requests."""
        spoken = iter(self._engine.speak([sentence for sentence in sentences if sentence.words]))
        return [finish(next(spoken) if each.words else WORDLESS, each, self.sample_rate) for each in sentences]

    def synthesize(
        self, text: str, *, rate: float = 1.0, pitch: float = 1.0, volume: float = 1.0, markup: str = "auto"
    ) -> Speech:
        sentences = list(self._read(text, checked_style(rate, pitch, volume), markup))
        return Speech(self._speak(sentences), self.sample_rate)

    def synthesize_batch(
        self, texts: Iterable[str], *, rate: float = 1.0, pitch: float = 1.0, volume: float = 1.0, markup: str = "auto"
    ) -> list[Speech]:
        """The same as `synthesize` for each text, and much faster."""
        if isinstance(texts, str):
            raise TTSError("synthesize_batch takes a list of texts. Use synthesize for one.")
        style, read = checked_style(rate, pitch, volume), []
        for number, text in enumerate(texts, 1):
            try:
                read.append(list(self._read(text, style, markup)))
            except TTSError as error:
                raise TTSError(f"Text {number} of the batch: {error}") from error
        spoken = iter(self._speak([sentence for sentences in read for sentence in sentences]))
        return [Speech(list(islice(spoken, len(sentences))), self.sample_rate) for sentences in read]

    def stream(
        self, text: str, *, rate: float = 1.0, pitch: float = 1.0, volume: float = 1.0, markup: str = "auto"
    ) -> Iterator[Speech]:
        """One `Speech` per sentence. The first comes before the next is searched; later ones in growing batches."""
        sentences, count = self._read(text, checked_style(rate, pitch, volume), markup), 1
        while batch := list(islice(sentences, count)):
            for spoken in self._speak(batch):
                yield Speech([spoken], self.sample_rate)
            count = min(count * STREAM_GROWTH, STREAM_MOST_SENTENCES)

    def explain(self, speech: Speech) -> list[UnitReport]:
        """Each unit of a speech that this voice made, with its source and costs."""
        reports = []
        for origin, spoken in speech.placed_sentences():
            if len(spoken.units):
                reports += explain_sentence(self._engine, self._sources, self.name, spoken, origin, speech.sample_rate)
        return reports


def load_voice(voice: str | os.PathLike[str], device: str | torch.device = "auto") -> Voice:
    """Open a voice by its name, or by its folder."""
    folder, target = find_voice(voice), resolve_device(device)
    try:
        return Voice(folder, Engine(read_voice(folder), target))
    except torch.OutOfMemoryError as error:
        raise TTSError(f"The voice does not fit in the memory of {target}. Use the device cpu.") from error
    except (KeyError, IndexError, TypeError, ValueError, AttributeError, RuntimeError) as error:
        # Every other file has passed its checksum by now.
        raise damaged(folder, f"{MANIFEST} does not describe its files ({type(error).__name__}: {error})") from error
