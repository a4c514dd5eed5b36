"""What every variant says."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from tts_torch.errors import NoWords, TTSError
from tts_torch.io.encodings import read_text
from tts_torch.markup.conventions import primary_tag
from tts_torch.markup.parsing import shown
from tts_torch.markup.requests import read_sentences
from tts_torch.text import load_language
from tts_torch.text.alphabet import encoding_hints
from tts_torch.text.tables import read_table

TABLE = Path(__file__).with_suffix(".tsv")
KINDS = ("A statement", "A long sentence", "A question", "Numbers")  # of a language's rows, in order


class Sentence(NamedTuple):
    title: str
    text: str


def _usual(code: str) -> list[Sentence]:
    texts = [text for language, text in read_table(TABLE) if language == primary_tag(code)]
    if not texts:
        raise TTSError(f"There are no sample sentences in the language {code}. Give your own with --text or -f.")
    return [Sentence(*pair) for pair in zip(KINDS, texts, strict=True)]


def chosen_sentences(texts: Sequence[str], file: Path | None, code: str, encoding: str | None) -> list[Sentence]:
    """The user's, or else the language's. Each is read at once, so that a fault does not wait for a build."""
    if file:
        lines = read_text(file.expanduser(), encoding_hints([code], encoding, "--encoding ")).split("\n")
        if not any(map(str.strip, lines)):
            raise TTSError(f"{file} is empty. Write one sentence on each line.")
        texts = [*texts, *filter(None, map(str.strip, lines))]
    for text in texts:
        try:
            list(read_sentences(text, load_language(code), markup="text"))
        except NoWords:
            raise TTSError(f"{shown(text)} has no words in the language {code}. Leave it out, or reword it.") from None
    return [Sentence(f"Sentence {number}", text) for number, text in enumerate(texts, 1)] or _usual(code)
