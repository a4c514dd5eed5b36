"""The corpora that can be had by name."""

from dataclasses import replace
from pathlib import Path

from train.corpus.reading import list_files, read_files
from train.corpus.records import Corpus
from tts_torch.errors import TTSError


def fetch(source: str) -> Corpus:
    """Read a known corpus."""
    if source != "asterisk-en":
        raise TTSError(f"Unknown corpus source {source!r}. Choose asterisk-en, or set voice.corpus to a folder.")
    folder = Path("/usr/share/asterisk/sounds/en_US_f_Allison")
    files = [*list_files(folder), Path("/usr/share/doc/asterisk-core-sounds-en/core-sounds-en.txt.gz")]
    return replace(read_files(files, folder), credit="Recorded by Allison Smith", licence="CC-BY-SA-3.0")
