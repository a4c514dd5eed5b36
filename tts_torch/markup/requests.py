"""Reads the text of a request into sentences that carry its rate, pitch and volume. Needs no torch."""

from collections.abc import Iterator
from numbers import Real

from tts_torch.errors import NoWords, TTSError
from tts_torch.markup import Speaker, sentences
from tts_torch.text import Language
from tts_torch.text.records import PLAIN, STYLE_RANGES, Sentence, Style


def checked_style(rate: float, pitch: float, volume: float) -> Style:
    style = Style(rate, pitch, volume)
    for value, (name, (lowest, highest)) in zip(style, STYLE_RANGES.items(), strict=True):
        if not (isinstance(value, Real) and lowest <= value <= highest):
            raise TTSError(f"The {name} {value!r} is out of range. Give a factor from {lowest:g} to {highest:g}.")
    return style


def silence_seconds(sentence: Sentence) -> float:
    """The silence that a sentence's markup asks for."""
    return sentence.silence + sum(word.pause or 0.0 for word in sentence.words)


def read_sentences(
    text: str, speaker: Speaker | Language, style: Style = PLAIN, markup: str = "auto"
) -> Iterator[Sentence]:
    """Lazily, and at least one: a text with nothing to speak is an error."""
    if not isinstance(text, str):
        raise TTSError(f"The text must be a string, not {type(text).__name__}.")
    is_empty = True
    for sentence in sentences(text, speaker if isinstance(speaker, Speaker) else Speaker([speaker]), markup):
        is_empty = False
        if style != PLAIN:
            for word in sentence.words:
                word.style = word.style.changed_by(style)
        yield sentence
    if is_empty:
        cause = "has no words that this voice can speak" if text.strip() else "is empty"
        raise NoWords(f"The text {cause}. Give at least one word.")
