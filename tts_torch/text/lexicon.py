"""A user's lexicon: lines of `word PHONES` that override every other way to read the word."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import replace

from tts_torch.errors import TTSError
from tts_torch.text.dictionary import Phones
from tts_torch.text.language import Language, load_language
from tts_torch.text.notation import Notation
from tts_torch.text.pronouncer import Pronouncer
from tts_torch.text.records import Word
from tts_torch.text.tokens import LETTER, RULE_REACH
from tts_torch.text.vocabulary import Vocabulary

_COMMENT = re.compile(r"(?:^|\s)(?:#|;;;|//).*")
_VARIANT_NUMBER = re.compile(r"(?<=.)\([0-9]+\)$")
_EXAMPLE = "Write a word and then its phones, as `tts-torch text --to lexicon WORD` prints them."


def with_lexicon(language: Language, text: str, origin: str) -> Language:
    """`language` with the entries of `text`. A word's lines are its variants, best first. Errors name `origin`."""
    notation = Notation(language.phones, language.pronouncer.syllabify)
    entries = _read_entries(language, notation, text, origin)
    if not entries:
        return language

    def lookup(word: str) -> list[Phones]:
        return entries.get(unicodedata.normalize("NFC", word), [])

    def source(word: str, tag: str) -> Sequence[Phones]:
        if tag == LETTER and word in language.function_words:
            return []  # the entry for "a" is the article's
        return lookup(word) or (language.inflect(word, lookup) if language.inflect else [])

    sources = (source, *language.pronouncer.sources)
    return replace(
        language,
        pronouncer=Pronouncer(sources, language.pronouncer.guess, notation.read),
        tokenizer=language.tokenizer.keeping(Vocabulary(word for word in entries if not _is_letter(word))),
    )


def lexicon_line(word: Word) -> str:
    """The line that gives a word its present first pronunciation."""
    language = load_language(word.language)
    return f"{word.text} {Notation(language.phones, language.pronouncer.syllabify).write(word.pronunciations[0])}"


def lexicon_rows(text: str) -> Iterator[tuple[int, str, list[str]]]:
    """Each entry's line number, word and phones, unchecked."""
    for number, line in enumerate(text.removeprefix("\ufeff").splitlines(), 1):
        if fields := _COMMENT.sub("", line).split():
            yield number, unicodedata.normalize("NFC", _VARIANT_NUMBER.sub("", fields[0])), fields[1:]


def _is_letter(word: str) -> bool:
    return len(word) == 1 and word.islower()


def _read_entries(language: Language, notation: Notation, text: str, origin: str) -> dict[str, list[Phones]]:
    entries: dict[str, list[Phones]] = {}
    for number, written, items in lexicon_rows(text):
        word = written.translate(language.tokenizer.equivalents).lower()
        try:
            if not items:
                raise TTSError(f"{written[:40]!r} has no phones. {_EXAMPLE}")
            if len(word) > RULE_REACH // 2:
                raise TTSError(f"The word has over {RULE_REACH // 2} characters. {_EXAMPLE}")
            phones = notation.checked(items)
        except TTSError as error:
            raise TTSError(f"{origin}, line {number}: {error}") from None
        entries.setdefault(word.removesuffix(".") or word, []).append(phones)
    return entries
