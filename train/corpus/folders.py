"""Reads a user's folder as a voice's settings ask."""

from pathlib import Path

from train.config.settings import VoiceSettings
from train.corpus.reading import read_corpus
from train.corpus.records import Corpus
from tts_torch.io.encodings import EncodingHints
from tts_torch.text.alphabet import encoding_hints


def voice_hints(voice: VoiceSettings, code: str) -> EncodingHints:
    return encoding_hints([code], voice.encoding, "voice.encoding=")


def read_folder(folder: str, voice: VoiceSettings, code: str) -> Corpus:
    """Of a voice's several corpora, only some may have to tell its speaker from others."""
    return read_corpus(Path(folder), voice.speaker, must_be_named=not voice.also, hints=voice_hints(voice, code))
