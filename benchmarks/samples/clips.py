"""Builds a variant without publishing it, and keeps what it says in the stage cache."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from benchmarks.samples.variants import Variant, variant_fault
from train.config.settings import Settings
from train.pipeline import on_working_device, start_build
from train.support.code_digests import SourceTree
from train.support.file_digests import file_digest
from train.support.fingerprints import fingerprint
from train.support.progress import note
from train.support.stages import StageRunner
from tts_torch.engine import Engine
from tts_torch.errors import TTSError
from tts_torch.voice import Voice


class SharedCorpus(NamedTuple):
    recordings: int
    credit: str
    licence: str
    key: str  # changes with the recordings, their transcripts and their labels


def read_corpus(settings: Settings) -> SharedCorpus:
    """Runs the stages that every variant shares, such as the analysis and the alignment."""

    def read(settings: Settings) -> SharedCorpus:
        with start_build(settings) as build:
            text, files, aligned = build.run("text"), build.run("files"), build.run("corpus")
        key = fingerprint([text.lexicon, files, aligned])
        return SharedCorpus(len(text.corpus.recordings), text.corpus.credit, text.corpus.licence, key)

    return on_working_device(settings, read)


@cache
def _code_digest() -> str:
    return fingerprint([SourceTree().digest(["train.pipeline", "tts_torch.voice"]), file_digest(Path(__file__))])


def _speak(build: StageRunner, texts: Sequence[str], folder: Path) -> None:
    voice = Voice(folder, Engine(build.run("voice"), build.provided["device"]))
    for number, speech in enumerate(voice.synthesize_batch(texts, markup="text")):
        speech.save(folder / f"{number}.wav")


def variant_clips(variant: Variant, corpus: SharedCorpus, texts: Sequence[str]) -> list[bytes]:
    """A WAV file for each text."""
    key = fingerprint([replace(variant.settings, device=""), corpus.key, texts, _code_digest()])

    def make(settings: Settings) -> list[bytes]:
        with start_build(settings) as build:
            logger = build.provided["logger"]  # its curves must not pass for those of the user's voice
            run = Path(f"{settings.voice.name}-samples", f"{variant.group}-{variant.name}", logger.folder.name)
            logger.folder = logger.folder.parents[1] / run
            folder = build.cache.entry("clips", key, lambda folder: _speak(build, texts, folder))
            return [(folder / f"{number}.wav").read_bytes() for number in range(len(texts))]

    note(f"\n{variant.group}={variant.name}")
    try:
        return on_working_device(variant.settings, make)
    except TTSError as error:
        raise variant_fault(variant.group, variant.name, error) from error
