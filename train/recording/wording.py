"""Turns a line of a script, or a phrase that somebody typed, into a prompt that a build can use."""

import unicodedata
from typing import NamedTuple

from tts_torch.errors import TTSError
from tts_torch.markup.documents.asides import TERMINAL_CODE
from tts_torch.text import Language
from tts_torch.text.records import Sentence, phone_symbols

MOST_PHONES = 250  # about twenty seconds; a build cuts what is much longer
MOST_CHARACTERS = 1000


class Reading(NamedTuple):
    """A prompt as the build will read it."""

    sentences: list[Sentence]
    phones: int
    said_as: str  # its words, where they are not the written ones, as with numbers and signs


def tidy(text: str) -> str:
    """On one line, without control characters."""
    text = TERMINAL_CODE.sub("", text)
    visible = "".join(" " if unicodedata.category(each) in ("Cc", "Cs") or each == "\ufeff" else each for each in text)
    return unicodedata.normalize("NFC", " ".join(visible.split()))


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text.casefold())))


def read_prompt(text: str, language: Language) -> Reading:
    sentences = list(language.sentences_from_tokens(language.tokenizer.tokens(text, lambda *_: None)))
    words = [word for sentence in sentences for word in sentence.words]
    said = " ".join(word.text for word in words)
    phones = sum(len(phone_symbols(word.pronunciations[0])) for word in words)
    return Reading(sentences, phones, "" if _letters(said) == _letters(text) else said)


def check_prompt(text: str, language: Language) -> None:
    """Raises the reason why it cannot be recorded."""
    phones = read_prompt(text[:MOST_CHARACTERS], language).phones
    if not phones or not any(map(str.isalnum, text)):
        raise TTSError(f"It has no words in the language {language.code}. Write it as it is said.")
    if phones > MOST_PHONES or len(text) > MOST_CHARACTERS:
        raise TTSError("It is too long for one take. Divide it into sentences.")
