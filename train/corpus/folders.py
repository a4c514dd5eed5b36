"""Reads a user's folder as a voice's settings ask."""

from pathlib import Path

from train.config.settings import VoiceSettings
from train.corpus.reading import check_speaker, check_usable, corpus_files, pair_files, with_notices
from train.corpus.records import Corpus
from train.corpus.text_choice import TextChoice
from train.corpus.transcriber import Transcriber
from train.corpus.transcribing import Transcription
from train.support.byproducts import CACHE, TRANSCRIPTS
from tts_torch.errors import TTSError
from tts_torch.io.encodings import EncodingHints
from tts_torch.store.catalogue import voices_folder
from tts_torch.text.alphabet import encoding_hints

_NO_TEXT_FIX = (
    "Add a metadata.csv with one `file name|text` line for each recording, a text or subtitles of the same name beside "
    "each, or one text for them all. Or set voice.transcribe=true to have a recogniser write the transcripts."
)


def voice_hints(voice: VoiceSettings, code: str) -> EncodingHints:
    return encoding_hints([code], voice.encoding, "voice.encoding=")


def _transcripts_folder(folder: str, voice: VoiceSettings, code: str) -> Path:
    own = voices_folder() / CACHE / f"{voice.name}{TRANSCRIPTS}"
    return own / f"also-{code}" if folder != voice.corpus and voice.also.get(code) == folder else own


def read_folder(folder: str, voice: VoiceSettings, code: str) -> Corpus:
    """The clips, and the recordings that have yet to be cut, which come in the natural order of their names."""
    root, hints = Path(folder).expanduser().absolute(), voice_hints(voice, code)
    must_be_named = not voice.also  # of a voice's several corpora, only some may have to tell its speaker from others
    files = corpus_files(root)
    pairing = pair_files(files, root, voice.speaker, must_be_named, hints, expects_books=True)
    lexicon = Path(voice.lexicon).expanduser().absolute() if voice.lexicon else None
    choice = TextChoice(pairing, code, hints)
    choice.choose([file for file in files if file != lexicon], voice.transcribe)
    texts, fix = choice.texts, _NO_TEXT_FIX
    textless = choice.without_text() if voice.transcribe else []
    ids = pairing.ids([*texts, *textless])
    if textless:
        check_speaker(pairing, root, voice.speaker, must_be_named)  # before hours of work
        if pairing.unreadable_tables and not any(map(pairing.has_text, ids)):
            raise TTSError(f"{pairing.unreadable_tables[0]} If it holds no transcripts, move it out of the folder.")
        work = Transcription(
            Transcriber(voice.recogniser, code), _transcripts_folder(folder, voice, code), pairing.seconds
        )
        work.run({ids[path]: path for path in textless}, hints)
        texts = {path: text for path, text in texts.items() if path not in work.faults} | work.texts
        for path, reason in work.faults.items():
            pairing.leave_out(path, reason)
        fix = next((f"{ids[path]}: {reason.rstrip('.')}." for path, reason in work.faults.items()), fix)
    corpus = pairing.result(texts, ids)
    renaming = "".join(f" If {file.name} is their text, give it another name." for file in choice.passed_over[:1])
    check_usable(corpus, pairing, root, fix + renaming)
    check_speaker(pairing, root, voice.speaker, must_be_named)
    return with_notices(corpus, pairing, root, hints)
