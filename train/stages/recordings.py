"""Finds a voice's recordings and reads their transcripts."""

from dataclasses import dataclass, replace
from pathlib import Path

from train.corpus import Corpus, Fault, Recording, fetch, read_corpus
from train.settings import Settings
from tts_torch.errors import TTSError
from tts_torch.text import load_language
from tts_torch.text.records import Sentence


@dataclass(frozen=True)
class Transcribed:
    corpus: Corpus
    sentences: dict[str, list[Sentence]]  # by recording id
    languages: list[str]  # the voice's own first


def _main_corpus(settings: Settings) -> Corpus:
    voice = settings.voice
    if voice.corpus is not None:
        return read_corpus(Path(voice.corpus))
    if voice.source is None:
        raise TTSError(f"The voice {voice.name} has no recordings. Name their folder with voice.corpus=PATH.")
    return fetch(voice.source)


def gather_recordings(settings: Settings) -> Transcribed:
    corpora = [(settings.language, "", _main_corpus(settings))]
    for code, place in settings.voice.also.items():
        corpora.append((code, f"{code}:", read_corpus(Path(place)) if Path(place).is_dir() else fetch(place)))
    recordings: list[Recording] = []
    faults: list[Fault] = []
    sentences = {}
    for code, prefix, corpus in corpora:
        language = load_language(code)
        faults += [replace(fault, id=prefix + fault.id) for fault in corpus.faults]
        for recording in corpus.recordings:
            name = prefix + recording.id
            if read := list(language.sentences(recording.text)):
                sentences[name] = read
                recordings.append(replace(recording, id=name))
            else:
                faults.append(Fault(name, f"the transcript has no words in the language {code}; correct it"))
    if not recordings:
        raise TTSError(f"No transcript has words in the language {settings.language}. Set language= to theirs.")
    credit, licence = (
        "\n".join(dict.fromkeys(getattr(corpus, field) for *_, corpus in corpora)) for field in ("credit", "licence")
    )
    languages = list(dict.fromkeys(code for code, *_ in corpora))
    return Transcribed(Corpus(recordings, faults, credit, licence), sentences, languages)
