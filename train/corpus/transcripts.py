"""Finds a voice's recordings and reads their transcripts."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from train.config.arguments import preset_names
from train.config.settings import VoiceSettings
from train.corpus.audio import file_seconds
from train.corpus.folders import read_folder, voice_hints
from train.corpus.function_words import guess_function_words
from train.corpus.records import Corpus, Fault, Recording
from train.corpus.sources import fetch
from train.corpus.voice_audio import AudioFile
from train.support.progress import note
from tts_torch.errors import TTSError
from tts_torch.io.encodings import read_text
from tts_torch.store.catalogue import voice_names
from tts_torch.text import load_language
from tts_torch.text.espeak.catalogue import EspeakFault
from tts_torch.text.language import BUILT_IN_NAMES
from tts_torch.text.lexicon import with_lexicon
from tts_torch.text.records import Sentence, Word

MOST_FAILURES = 3  # of eSpeak NG in a row, after which it is at fault and not the transcripts
LONGEST_SECONDS = 120
TOO_LONG = (
    f"the recording is longer than {LONGEST_SECONDS} seconds, and aligning needs memory for the square of the length; "
    "cut it into sentences, each with its own transcript"
)


@dataclass(frozen=True)
class Transcribed:
    corpus: Corpus
    sentences: dict[str, list[Sentence]]  # by recording id
    languages: list[str]  # the voice's own first
    lexicon: str = ""  # the user's, for the voice's own language
    unchosen: list[Recording] = field(default_factory=list)  # beyond `voice.share`
    spoken_parts: dict[str, str] = field(default_factory=dict)  # by id, where the recording says only that much
    guessed_function_words: dict[str, frozenset[str]] = field(default_factory=dict)  # by language

    def words(self, recording: str) -> list[Word]:
        return [word for sentence in self.sentences[recording] for word in sentence.words]


def read_lexicon(voice: VoiceSettings, code: str) -> str:
    return read_text(voice.lexicon, voice_hints(voice, code)) if voice.lexicon else ""


def _main_corpus(voice: VoiceSettings, code: str) -> Corpus:
    if voice.corpus is not None:
        return read_folder(voice.corpus, voice, code)
    if voice.source is None:
        known = sorted({*voice_names(), *preset_names()} - {"custom"})
        raise TTSError(
            f"The voice {voice.name} is unknown and has no recordings. Name their folder with voice.corpus=PATH, "
            f"or choose one of: {', '.join(known)}."
        )
    return fetch(voice.source)


def _without_overlong(corpus: Corpus) -> Corpus:
    overlong = {each.id: each.path for each in corpus.recordings if file_seconds(each.path) > LONGEST_SECONDS}
    if len(overlong) == len(corpus.recordings):
        name, path = next(iter(overlong.items()))
        raise TTSError(f"No recording is short enough. {name} lasts {file_seconds(path):.0f} seconds: {TOO_LONG}.")
    if overlong:
        note(f"Going on without the recordings that are longer than {LONGEST_SECONDS} seconds: {', '.join(overlong)}")
    faults = [*corpus.faults, *(Fault(name, TOO_LONG, path) for name, path in overlong.items())]
    return replace(corpus, recordings=[each for each in corpus.recordings if each.id not in overlong], faults=faults)


def _lists_no_function_words(code: str) -> bool:
    return not load_language(code).function_words and code not in BUILT_IN_NAMES


def _mark_function_words(code: str, sentences: dict[str, list[Sentence]]) -> frozenset[str]:
    words = [word for own in sentences.values() for sentence in own for word in sentence.words if word.language == code]
    guessed = guess_function_words(words)
    for word in words:
        word.is_function_word = word.text in guessed
    return guessed


def read_transcripts(voice: VoiceSettings, own_code: str) -> Transcribed:
    """All of the voice's recordings, whatever its `share`."""
    lexicon = read_lexicon(voice, own_code)
    own_language = with_lexicon(load_language(own_code), lexicon, str(voice.lexicon))
    corpora = [(own_code, "", _main_corpus(voice, own_code))]
    for code, place in voice.also.items():
        corpora.append((code, f"{code}:", read_folder(place, voice, code) if Path(place).is_dir() else fetch(place)))
    recordings: list[Recording] = []
    faults: list[Fault] = []
    sentences, failures = {}, 0
    for code, prefix, whole in corpora:
        language = own_language if code == own_code else load_language(code)
        corpus = _without_overlong(whole)
        faults += [replace(fault, id=prefix + fault.id) for fault in corpus.faults]
        for recording in corpus.recordings:
            name = prefix + recording.id
            try:
                read, failures = list(language.sentences(recording.text)), 0
            except EspeakFault as fault:
                if (failures := failures + 1) == MOST_FAILURES:
                    raise
                note(f"{name}: {fault}")
                faults.append(Fault(name, "eSpeak NG fails on the transcript; reword it", recording.path))
                continue
            if read:
                sentences[name] = read
                recordings.append(replace(recording, id=name))
            else:
                reason = f"the transcript has no words in the language {code}; correct it"
                faults.append(Fault(name, reason, recording.path))
    if not recordings:
        raise TTSError(f"No transcript has words in the language {own_code}. Set language= to theirs.")
    credit, licence = (
        "\n".join(dict.fromkeys(getattr(corpus, key) for *_, corpus in corpora)) for key in ("credit", "licence")
    )
    languages = list(dict.fromkeys(code for code, *_ in corpora))
    guessed = {code: _mark_function_words(code, sentences) for code in languages if _lists_no_function_words(code)}
    whole = Corpus(recordings, faults, credit, licence)
    return Transcribed(whole, sentences, languages, lexicon, guessed_function_words=guessed)


def audio_files(text: Transcribed) -> list[AudioFile]:
    return AudioFile.of_all(text.corpus.recordings)
