"""A language is the front end's stages, filled in by a folder beside this file."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from pathlib import Path

from tts_torch.errors import TTSError
from tts_torch.text.cue_words import CueWords
from tts_torch.text.dictionary import Lookup, Phones
from tts_torch.text.phones import Phone
from tts_torch.text.pronouncer import Pronouncer
from tts_torch.text.records import Sentence, Word
from tts_torch.text.sentences import split_sentences
from tts_torch.text.tokens import Token, Tokenizer, warn_once_of_skips


@dataclass(frozen=True, eq=False, repr=False)
class Language:
    """Immutable, so threads can share one; `dataclasses.replace` makes a variant."""

    code: str
    phones: dict[str, Phone]
    tokenizer: Tokenizer
    pronouncer: Pronouncer
    function_words: frozenset[str] = frozenset()
    clause_openers: frozenset[str] = frozenset()  # an overlong sentence is best cut before one of these
    taggers: Sequence[Callable[[list[Token]], None]] = ()  # set `Token.tag` from the sentence around it
    cross_word_rules: Sequence[Callable[[list[Word]], None]] = ()  # adjust pronunciations to their neighbours
    inflect: Callable[[str, Lookup], list[Phones]] | None = None  # pronounces a form of a word that the lookup has
    parts_of_speech: Callable[[Sequence[Word]], list[str]] | None = None  # a sentence's universal tags, on demand
    cue_words: CueWords = field(default_factory=CueWords)
    folder: Path | None = None  # of its data files

    def sentences(self, text: str) -> Iterator[Sentence]:
        """The sentences of plain text, lazily. What cannot be spoken is skipped with one logged warning."""
        if not isinstance(text, str):
            raise TTSError(f"Text must be a str, not {type(text).__name__}. Decode or convert it first.")
        return self.sentences_from_tokens(self.tokenizer.tokens(text, warn_once_of_skips(self.code)))

    def sentences_from_tokens(self, tokens: Iterable[Token]) -> Iterator[Sentence]:
        """The stages after tokenising, for callers that make or edit tokens themselves."""
        for sentence in split_sentences(tokens, self.clause_openers, self.function_words, self.cue_words):
            for tagger in self.taggers:
                tagger(sentence)
            words = [self._word(token) for token in sentence]
            for rule in self.cross_word_rules:
                rule(words)
            yield Sentence(words)

    def _word(self, token: Token) -> Word:
        pronunciations, is_guessed = self.pronouncer.pronounce(token.text, token.tag)
        is_function_word = token.text in self.function_words and not token.is_letter
        return Word(token.text, token.span, pronunciations, self.code, token.punctuation, is_function_word, is_guessed)


def languages_folder() -> Path:
    """Where users keep the languages that they add."""
    return Path(os.environ.get("TTS_TORCH_LANGUAGES") or "languages").expanduser()


def _codes_in(folder: Path) -> set[str]:
    return {table.parent.name for table in folder.glob("*/phones.tsv")}


def built_in_codes() -> set[str]:
    return _codes_in(Path(__file__).parent)


def language_codes() -> list[str]:
    return sorted(built_in_codes() | _codes_in(languages_folder()))


@cache
def load_language(code: str) -> Language:
    """The language that `tts_torch.text.<code>.build_language()` makes, or else one in `languages_folder()`.

    In a code such as `es-419`, what follows the hyphen names a variant and is passed to `build_language`.
    """
    folder, _, variant = code.partition("-")
    if folder not in built_in_codes():
        if code not in language_codes():
            raise TTSError(
                f"Unknown language {code!r}. Choose one of: {', '.join(language_codes())}; "
                "or set TTS_TORCH_LANGUAGES to the folder that holds it."
            )
        from tts_torch.text.from_dictionary import language_from_folder  # late, as it imports this module

        return language_from_folder(languages_folder() / code)
    module = import_module(f"{__package__}.{folder}")
    if variant and variant not in getattr(module, "VARIANTS", ()):
        raise TTSError(f"Unknown variant {code!r}. Use {folder}.")
    language: Language = module.build_language(variant) if variant else module.build_language()
    return language
