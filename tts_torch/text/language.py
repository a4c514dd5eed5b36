"""A language is the front end's stages, filled in by a folder beside this file."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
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

BUILT_IN_NAMES = {
    "ca": "Catalan", "en": "English (United States)", "es": "Spanish (Spain)", "es-419": "Spanish (Latin America)",
    "zh": "Mandarin",
}  # fmt: skip


@dataclass(frozen=True, eq=False, repr=False)
class Language:
    """Immutable, so threads can share one; `dataclasses.replace` makes a variant."""

    code: str
    phones: dict[str, Phone]
    tokenizer: Tokenizer
    pronouncer: Pronouncer
    function_words: frozenset[str] = frozenset()
    clause_openers: frozenset[str] = frozenset()  # an overlong sentence is best cut before one of these
    taggers: Sequence[Callable[[list[Token]], None]] = ()  # set `Token.tag`, and may remove silent tokens
    cross_word_rules: Sequence[Callable[[list[Word]], None]] = ()  # adjust pronunciations to their neighbours
    inflect: Callable[[str, Lookup], list[Phones]] | None = None  # pronounces a form of a word that the lookup has
    parts_of_speech: Callable[[Sequence[Word]], list[str]] | None = None  # a sentence's universal tags, on demand
    cue_words: CueWords = field(default_factory=CueWords)
    folder: Path | None = None  # of its data files
    espeak_version: str | None = None  # of the eSpeak NG that reads it, if one does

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
            if not sentence:
                continue
            words = self._words(sentence)
            for rule in self.cross_word_rules:
                rule(words)
            yield Sentence(words)

    def _words(self, tokens: list[Token]) -> list[Word]:
        pronounce, code, words = self.pronouncer.pronounce, self.code, []
        for token in tokens:
            text = token.text
            pronunciations, is_guessed = pronounce(text, token.tag)
            is_function_word = text in self.function_words and not token.is_letter
            words.append(Word(text, token.span, pronunciations, code, token.punctuation, is_function_word, is_guessed))
        return words


def languages_folder() -> Path:
    """Where users keep the languages that they add."""
    return Path(os.environ.get("TTS_TORCH_LANGUAGES") or "languages").expanduser()


def _codes_in(folder: Path) -> set[str]:
    return {table.parent.name for table in folder.glob("*/phones.tsv")}


def built_in_codes() -> set[str]:
    return _codes_in(Path(__file__).parent)


def added_codes() -> set[str]:
    return _codes_in(languages_folder()) - built_in_codes()


def language_codes() -> list[str]:
    """Those with a front end of our own. `tts-torch languages` lists eSpeak NG's too."""
    return sorted(built_in_codes() | added_codes())


class CarriedCode(str):
    """A code that leads to one voice's own language, and that the words read in it have too.

    Two voices may carry different languages under one code, so the code alone could not find it.
    """

    _load: Callable[[], Language]

    def __new__(cls, code: str, load: Callable[[], Language]) -> "CarriedCode":
        made = super().__new__(cls, code)
        made._load = load
        return made

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        return str, (str(self),)

    @cached_property
    def language(self) -> Language:
        return replace(self._load(), code=self)


def _from_espeak(code: str) -> Language:
    from tts_torch.text.espeak.assembly import espeak_language, tables_in  # late, as it imports this module
    from tts_torch.text.espeak.catalogue import INSTALL, catalogue

    installed = catalogue()
    if not (installed and code.lower() in installed.voices):
        more = "or one of eSpeak NG's, which `tts-torch languages` lists"
        raise TTSError(
            f"Unknown language {code!r}. Choose one of: {', '.join(sorted({*BUILT_IN_NAMES, *added_codes()}))}; "
            f"or set TTS_TORCH_LANGUAGES to the folder that holds it; {more if installed else 'or use eSpeak NG'}."
            + f" It reads over a hundred languages, but is not installed. {INSTALL}."
            * (not installed)
        )
    return espeak_language(code, tables_in(languages_folder() / code), languages_folder() / code)


@cache
def _language_of_code(code: str) -> Language:
    folder, _, variant = code.partition("-")
    if folder in built_in_codes():
        module = import_module(f"{__package__}.{folder}")
        if not variant or variant in getattr(module, "VARIANTS", ()):
            language: Language = module.build_language(variant) if variant else module.build_language()
            return language
    if code not in added_codes():
        return _from_espeak(code)
    from tts_torch.text.from_dictionary import language_from_folder  # late, as it imports this module

    return language_from_folder(languages_folder() / code)


def load_language(code: str) -> Language:
    """The language that `tts_torch.text.<code>.build_language()` makes, one in `languages_folder()`, or eSpeak NG's.

    In a code such as `es-419`, what follows the hyphen names a variant and is passed to `build_language`.
    """
    return code.language if isinstance(code, CarriedCode) else _language_of_code(code)


load_language.cache_clear = _language_of_code.cache_clear  # type: ignore[attr-defined]
