"""Reads the text of a request into sentences that carry the requested delivery. Needs no torch."""

from collections.abc import Iterator

from tts_torch.errors import TTSError
from tts_torch.text import Language
from tts_torch.text.records import PLAIN, Sentence, Style

MARKUPS = ("auto", "text", "ssml", "sable")
STYLE_RANGES = {"rate": (0.25, 4.0), "pitch": (0.5, 2.0), "volume": (0.0, 4.0)}


def checked_style(rate: float, pitch: float, volume: float) -> Style:
    style = Style(rate, pitch, volume)
    for value, (name, (lowest, highest)) in zip(style, STYLE_RANGES.items(), strict=True):
        if not lowest <= value <= highest:
            raise TTSError(f"The {name} {value} is out of range. Give a factor from {lowest:g} to {highest:g}.")
    return style


def _combine(inner: Style, outer: Style) -> Style:
    factors = zip(inner, outer, STYLE_RANGES.values(), strict=True)
    return Style(*(min(max(first * second, lowest), highest) for first, second, (lowest, highest) in factors))


def silence_seconds(sentence: Sentence) -> float:
    """The silence that a sentence's markup asks for."""
    return sentence.silence + sum(word.pause or 0.0 for word in sentence.words)


def read_sentences(text: str, language: Language, style: Style = PLAIN, markup: str = "auto") -> Iterator[Sentence]:
    """Lazily, and at least one: a text with nothing to speak is an error."""
    if not isinstance(text, str):
        raise TTSError(f"The text must be a string, not {type(text).__name__}.")
    if markup not in MARKUPS:
        raise TTSError(f"The markup {markup!r} is unknown. Use one of: {', '.join(MARKUPS)}.")
    is_empty = True
    for sentence in language.sentences(text):
        is_empty = False
        if style != PLAIN:
            for word in sentence.words:
                word.style = _combine(word.style, style)
        yield sentence
    if is_empty:
        cause = "has no words that this voice can speak" if text.strip() else "is empty"
        raise TTSError(f"The text {cause}. Give at least one word.")
