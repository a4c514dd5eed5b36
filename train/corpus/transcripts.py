"""Finds a voice's recordings and reads their transcripts."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from train.config.arguments import preset_names
from train.config.settings import VoiceSettings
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
from tts_torch.text.language import BUILT_IN_NAMES, Language
from tts_torch.text.lexicon import with_lexicon
from tts_torch.text.records import Sentence, Word

MOST_FAILURES = 3  # of eSpeak NG in a row, after which it is at fault and not the transcripts


class LanguageCorpus(NamedTuple):
    """A voice has one for its own language, and one for each in `voice.also`, whose ids begin with its code."""

    code: str
    language: Language
    corpus: Corpus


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


def _with_prefix(corpus: Corpus, prefix: str) -> Corpus:
    return replace(
        corpus,
        recordings=[replace(each, id=prefix + each.id) for each in corpus.recordings],
        faults=[replace(each, id=prefix + each.id) for each in corpus.faults],
        uncut=[replace(each, id=prefix + each.id) for each in corpus.uncut],
    )


def gather_corpora(voice: VoiceSettings, own_code: str, lexicon: str) -> list[LanguageCorpus]:
    """All of the voice's recordings, whatever its `share`."""
    own_language = with_lexicon(load_language(own_code), lexicon, str(voice.lexicon))
    corpora = [LanguageCorpus(own_code, own_language, _main_corpus(voice, own_code))]
    for code, place in voice.also.items():
        language = own_language if code == own_code else load_language(code)
        corpus = read_folder(place, voice, code) if Path(place).is_dir() else fetch(place)
        corpora.append(LanguageCorpus(code, language, _with_prefix(corpus, f"{code}:")))
    return corpora


def _lists_no_function_words(code: str) -> bool:
    return not load_language(code).function_words and code not in BUILT_IN_NAMES


def _mark_function_words(code: str, sentences: dict[str, list[Sentence]]) -> frozenset[str]:
    words = [word for own in sentences.values() for sentence in own for word in sentence.words if word.language == code]
    guessed = guess_function_words(words)
    for word in words:
        word.is_function_word = word.text in guessed
    return guessed


def read_sentences(corpora: list[LanguageCorpus], lexicon: str) -> Transcribed:
    recordings: list[Recording] = []
    faults: list[Fault] = []
    sentences, failures = {}, 0
    for code, language, corpus in corpora:
        faults += corpus.faults
        for recording in corpus.recordings:
            try:
                read, failures = list(language.sentences(recording.text)), 0
            except EspeakFault as fault:
                if (failures := failures + 1) == MOST_FAILURES:
                    raise
                note(f"{recording.id}: {fault}")
                faults.append(Fault(recording.id, "eSpeak NG fails on the transcript; reword it", recording.path))
                continue
            if read:
                sentences[recording.id] = read
                recordings.append(recording)
            else:
                reason = f"the transcript has no words in the language {code}; correct it"
                faults.append(Fault(recording.id, reason, recording.path))
    uncut = [recording for each in corpora for recording in each.corpus.uncut]
    if not recordings and not uncut:
        raise TTSError(f"No transcript has words in the language {corpora[0].code}. Set language= to theirs.")
    credit, licence = (
        "\n".join(dict.fromkeys(getattr(each.corpus, key) for each in corpora)) for key in ("credit", "licence")
    )
    languages = list(dict.fromkeys(each.code for each in corpora))
    guessed = {code: _mark_function_words(code, sentences) for code in languages if _lists_no_function_words(code)}
    timelines = [timeline for each in corpora for timeline in each.corpus.timelines]
    whole = Corpus(recordings, faults, credit, licence, uncut, timelines)
    return Transcribed(whole, sentences, languages, lexicon, guessed_function_words=guessed)


def read_transcripts(voice: VoiceSettings, own_code: str) -> Transcribed:
    """Of the clips alone, with nothing cut."""
    lexicon = read_lexicon(voice, own_code)
    return read_sentences(gather_corpora(voice, own_code, lexicon), lexicon)


def audio_files(text: Transcribed) -> list[AudioFile]:
    return AudioFile.of_all(text.corpus.recordings)
