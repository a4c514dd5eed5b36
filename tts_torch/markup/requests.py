"""Reads the text of a request into sentences that carry its rate, pitch and volume. Needs no torch."""

import logging
from collections.abc import Iterator, Mapping
from numbers import Real

from tts_torch.errors import NoWords, TTSError
from tts_torch.markup import Speaker, sentences
from tts_torch.text import Language
from tts_torch.text.records import PLAIN, STYLE_RANGES, Sentence, Style

LONGEST_WORD_GAP = 5.0  # seconds
_NUMBER = (float, Real)  # the abstract class is slow to ask


def checked_style(rate: float, pitch: float, volume: float) -> Style:
    style = Style(rate, pitch, volume)
    for value, (name, (lowest, highest)) in zip(style, STYLE_RANGES.items(), strict=True):
        if not (isinstance(value, _NUMBER) and lowest <= value <= highest):
            raise TTSError(f"The {name} {value!r} is out of range. Give a factor from {lowest:g} to {highest:g}.")
    return style


def check_word_gap(seconds: float) -> None:
    if not (isinstance(seconds, _NUMBER) and 0 <= seconds <= LONGEST_WORD_GAP):
        raise TTSError(f"The word gap {seconds!r} is out of range. Give 0 to {LONGEST_WORD_GAP:g} seconds.")


def with_word_gap(sentence: Sentence, seconds: float, pauses: Mapping[str, float]) -> Sentence:
    """`pauses` are the voice's own after each punctuation mark. A break that markup asks for stays as it is."""
    for word in sentence.words:
        if word.pause is None:
            word.pause = seconds + (pauses[word.punctuation] / word.style.rate if word.punctuation else 0.0)
    return sentence


def silence_seconds(sentence: Sentence) -> float:
    """The silence that a sentence's markup asks for."""
    return sentence.silence + sum(word.pause or 0.0 for word in sentence.words)


def read_sentences(
    text: str, speaker: Speaker | Language, style: Style = PLAIN, markup: str = "auto"
) -> Iterator[Sentence]:
    """Lazily, and at least one: a text with nothing to speak is an error."""
    if not isinstance(text, str):
        raise TTSError(f"The text must be a string, not {type(text).__name__}.")
    is_empty, has_words, is_audible = True, False, False
    for sentence in sentences(text, speaker if isinstance(speaker, Speaker) else Speaker([speaker]), markup):
        is_empty = False
        if style != PLAIN:
            changed = PLAIN.changed_by(style)
            for word in sentence.words:
                word.style = changed if word.style is PLAIN else word.style.changed_by(style)
        has_words = has_words or bool(sentence.words)
        is_audible = is_audible or any(word.style.volume for word in sentence.words)
        yield sentence
    if is_empty:
        cause = "has no words that this voice can speak" if text.strip() else "is empty"
        raise NoWords(f"The text {cause}. Give at least one word.")
    if not is_audible:
        cause = "its volume is 0" if has_words else "it has breaks but no words"
        logging.getLogger(__package__).warning("The speech is all silence, because %s.", cause)
