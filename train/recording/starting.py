"""Opens a folder for recording, whether it is new or has been recorded into before."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from train.config.settings import Settings
from train.corpus.transcripts import read_lexicon
from train.recording.built_voice import check_replaceable
from train.recording.folder import Folder, Script, locked, read_script
from train.recording.session import Session
from train.recording.sources import Sources, with_sources
from tts_torch.errors import TTSError
from tts_torch.text import load_language
from tts_torch.text.lexicon import with_lexicon


@contextmanager
def open_session(root: Path, settings: Settings, code: str | None, sources: Sources) -> Iterator[Session]:
    """`code` is the language, if one was asked for. Nothing is made until the arguments are known to be good."""
    stored = read_script(root)
    if stored and code and code != stored.language:
        raise TTSError(
            f"{root} was begun in the language {stored.language}, not {code}. Give language={stored.language}, or "
            "record into another folder."
        )
    script = stored or Script(settings.language)
    lexicon = read_lexicon(settings.voice, script.language)
    language = with_lexicon(load_language(script.language), lexicon, str(settings.voice.lexicon))
    check_replaceable(settings.voice.name, Folder(root, script))
    script = with_sources(script, sources, language)
    with locked(root):
        if (latest := read_script(root)) and latest != stored:  # another server came and went meanwhile
            script = with_sources(latest, sources, language)
        folder = Folder(root, script)
        if script != latest:
            folder.save_script(script)
        folder.restore_transcripts()
        yield Session(folder, language)
