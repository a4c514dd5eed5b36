"""A loaded voice: the library's way in."""

import os
import threading
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import torch

from tts_torch.engine import Engine, load_engine
from tts_torch.errors import TTSError
from tts_torch.explain import UnitReport, explain_sentence
from tts_torch.io.encodings import read_text
from tts_torch.markup import Speaker
from tts_torch.markup.requests import check_word_gap, checked_style, read_sentences, silence_seconds, with_word_gap
from tts_torch.markup.written import Written
from tts_torch.output.breaks_and_marks import WORDLESS, at_rate, finish
from tts_torch.output.dubbing import speak_in_slots
from tts_torch.output.speech import Speech
from tts_torch.store.catalogue import find_voice, voice_names, voices_folder
from tts_torch.store.manifest import read_manifest
from tts_torch.text import load_language
from tts_torch.text.alphabet import encoding_hints
from tts_torch.text.lexicon import with_lexicon
from tts_torch.text.records import Sentence
from tts_torch.waveform.spoken import Spoken

STREAM_GROWTH = 4
STREAM_MOST_SENTENCES = 128
STREAM_MOST_SILENCE = 120.0  # seconds in one batch


class _Lexicon(NamedTuple):
    text: str
    origin: str


def _growing_batches(sentences: Iterator[Sentence]) -> Iterator[list[Sentence]]:
    batch: list[Sentence] = []
    count, silence = 1, 0.0
    for sentence in sentences:
        batch.append(sentence)
        silence += silence_seconds(sentence)
        if len(batch) == count or silence > STREAM_MOST_SILENCE:
            yield batch
            growth = STREAM_GROWTH if batch[0].words else 1
            batch, count, silence = [], min(count * growth, STREAM_MOST_SENTENCES), 0.0
    if batch:
        yield batch


class Voice:
    """Threads can share a voice.

    `rate`, `pitch` and `volume` are factors: 1 is the speaker's own. `word_gap` is the seconds of silence added after
    each word. `markup` is one of `MARKUPS`: "auto" reads what is plainly markup, and "text" reads none.
    """

    def __init__(self, folder: Path, engine: Engine, lexicon: _Lexicon | None = None) -> None:
        manifest = engine.data.manifest
        self.folder, self.name = folder, folder.resolve().name
        self.sample_rate, self.median_pitch = manifest.sample_rate, manifest.median_pitch
        self.languages = list(manifest.languages)
        self.lexicon = lexicon.text if lexicon else None
        self._engine, self._lexicon = engine, lexicon
        self._others: dict[str, Voice] = {}  # those that markup has named
        self._loading = threading.Lock()

        main, *rest = map(load_language, self.languages)
        for each in (_Lexicon(engine.data.speaker.lexicon, f"The lexicon of {self.name}"), lexicon):
            main = with_lexicon(main, *each) if each and each.text else main
        patterns = engine.predictor.pattern_names
        self._speaker = Speaker([main, *rest], self.median_pitch, find=self._find_speaker, patterns=patterns)

    @property
    def device(self) -> torch.device:
        """Under "auto" it becomes the CPU if the GPU fails."""
        return self._engine.device

    def _find_speaker(self, name: str) -> Speaker | None:
        """For `<voice>`. The name is only compared with those that are listed, so it can never be a path."""
        if name == self.name:
            return self._speaker
        with self._loading:
            if name not in self._others:
                if name not in voice_names():
                    return None
                folder = voices_folder() / name
                engine = load_engine(folder, self._engine.wanted_device)
                shares_language = engine.data.manifest.languages[0] == self.languages[0]
                self._others[name] = Voice(folder, engine, self._lexicon if shares_language else None)
        other = self._others[name]._speaker
        return Speaker(other.languages, other.median_pitch, name, patterns=other.patterns)

    def _named(self, name: str | None) -> "Voice":
        return self if name is None else self._others[name]

    def read(
        self,
        text: str,
        *,
        rate: float = 1.0,
        pitch: float = 1.0,
        volume: float = 1.0,
        markup: str = "auto",
        word_gap: float = 0.0,
    ) -> Iterator[Sentence]:
        """The first half of speaking, which is lazy and cheap, and finds every fault of a request."""
        check_word_gap(word_gap)
        read = read_sentences(text, self._speaker, checked_style(rate, pitch, volume), markup)
        pauses = self._engine.data.manifest.pauses
        return (with_word_gap(sentence, word_gap, pauses) for sentence in read) if word_gap else read

    def speak(self, sentences: Sequence[Sentence]) -> list[Spoken]:
        """The second half. The sentences may come from many calls of this voice's `read`."""
        if any(sentence.slot for sentence in sentences):
            return speak_in_slots(sentences, self._speak_freely, self.sample_rate)
        return self._speak_freely(sentences)

    def _speak_freely(self, sentences: Sequence[Sentence]) -> list[Spoken]:
        spoken = [WORDLESS] * len(sentences)
        for name in dict.fromkeys(sentence.voice for sentence in sentences):
            voice = self._named(name)
            own = [index for index, sentence in enumerate(sentences) if sentence.words and sentence.voice == name]
            for index, each in zip(own, voice._engine.speak([sentences[index] for index in own]), strict=True):
                spoken[index] = at_rate(each, voice.sample_rate, self.sample_rate)
        return [finish(each, sentence, self.sample_rate) for each, sentence in zip(spoken, sentences, strict=True)]

    def synthesize(
        self,
        text: str,
        *,
        rate: float = 1.0,
        pitch: float = 1.0,
        volume: float = 1.0,
        markup: str = "auto",
        word_gap: float = 0.0,
    ) -> Speech:
        sentences = list(self.read(text, rate=rate, pitch=pitch, volume=volume, markup=markup, word_gap=word_gap))
        return Speech(self.speak(sentences), self.sample_rate, Written(text, markup))

    def synthesize_batch(
        self,
        texts: Iterable[str],
        *,
        rate: float = 1.0,
        pitch: float = 1.0,
        volume: float = 1.0,
        markup: str = "auto",
        word_gap: float = 0.0,
    ) -> list[Speech]:
        """The same as `synthesize` for each text, and much faster."""
        if isinstance(texts, str):
            raise TTSError("synthesize_batch takes a list of texts. Use synthesize for one.")
        style, read = checked_style(rate, pitch, volume)._asdict(), []
        for number, text in enumerate(texts, 1):
            try:
                read.append((list(self.read(text, **style, markup=markup, word_gap=word_gap)), Written(text, markup)))
            except TTSError as error:
                raise TTSError(f"Text {number} of the batch: {error}") from error
        spoken = iter(self.speak([sentence for sentences, _ in read for sentence in sentences]))
        return [Speech(list(islice(spoken, len(own))), self.sample_rate, written) for own, written in read]

    def stream(
        self,
        text: str,
        *,
        rate: float = 1.0,
        pitch: float = 1.0,
        volume: float = 1.0,
        markup: str = "auto",
        word_gap: float = 0.0,
    ) -> Iterator[Speech]:
        """One `Speech` per sentence. The first comes before the next is searched; later ones in growing batches."""
        written = Written(text, markup)
        for batch in _growing_batches(
            self.read(text, rate=rate, pitch=pitch, volume=volume, markup=markup, word_gap=word_gap)
        ):
            for spoken in self.speak(batch):
                yield Speech([spoken], self.sample_rate, written)

    def explain(self, speech: Speech) -> list[UnitReport]:
        """Each unit of a speech that this voice made, with its source and costs."""
        reports = []
        for origin, spoken in speech.placed_sentences():
            if len(spoken.units):
                voice = self._named(spoken.voice)
                reports += explain_sentence(voice._engine, voice.name, spoken, origin, self.sample_rate)
        return reports


def load_voice(
    voice: str | os.PathLike[str],
    device: str | torch.device = "auto",
    lexicon: str | os.PathLike[str] | None = None,
    *,
    encoding: str | None = None,
) -> Voice:
    """Open a voice by its name, or by its folder. A `lexicon` file overrides the voice's own pronunciations.

    `encoding` is that file's, if it is not Unicode and cannot be told.
    """
    folder, own = find_voice(voice), None
    if lexicon is not None:
        hints = encoding_hints(read_manifest(folder).languages, encoding, "the encoding ")
        own = _Lexicon(read_text(Path(lexicon), hints), os.fspath(lexicon))
    return Voice(folder, load_engine(folder, device), own)
