"""SSML and SABLE, read into sentences. It never imports torch.

parsing (elements) → sable (as SSML) → ssml (a script) → wording (words) → timing (pauses and marks)
"""

from collections.abc import Iterator

from tts_torch.errors import TTSError
from tts_torch.markup.parsing import Source, detect, parse
from tts_torch.markup.sable import as_ssml
from tts_torch.markup.script import Speaker
from tts_torch.markup.ssml import Interpreter
from tts_torch.markup.timing import timed_sentences
from tts_torch.text.records import Sentence

__all__ = ["MARKUPS", "Speaker", "check_markup", "sentences"]

MARKUPS = ("auto", "text", "ssml", "sable")


def check_markup(markup: str) -> None:
    if markup not in MARKUPS:
        raise TTSError(f"The markup {markup!r} is unknown. Use one of: {', '.join(MARKUPS)}.")


def sentences(text: str, speaker: Speaker, markup: str = "auto") -> Iterator[Sentence]:
    """Markup is checked whole at the call, and its words are read lazily. Spans refer to `text`."""
    check_markup(markup)
    if markup == "auto":
        markup = detect(text)
    if markup == "text":
        return speaker.languages[0].sentences(text)
    source = Source(text)
    root = parse(source, is_sable=markup == "sable")
    script = Interpreter(source, speaker).run(as_ssml(root) if markup == "sable" else root)
    return timed_sentences(script, source)
