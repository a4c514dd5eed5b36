"""The classes of words that prosody models see: parts of speech, or three plain classes."""

from collections.abc import Sequence

from tts_torch.text import load_language
from tts_torch.text.records import Word

# A language without a tagger has only the plain classes.
TAGGED, PLAIN = "tagged", "plain"
CLASSES = {
    TAGGED: ("NOUN", "VERB", "AUX", "ADJ", "ADV", "PRON", "DET", "ADP", "PART", "CCONJ", "SCONJ", "INTJ"),
    PLAIN: ("content", "function", "opener"),
}
WORD_CLASSES = (*CLASSES[TAGGED], *CLASSES[PLAIN])
_NUMBERS = {name: number for names in CLASSES.values() for number, name in enumerate(names)}
_NUMBERS["NUM"] = _NUMBERS["ADJ"]  # the other tags count as nouns


def _plain_class(word: Word) -> str:
    if word.text in load_language(word.language).clause_openers:
        return "opener"
    return "function" if word.is_function_word else "content"


def classify_words(words: Sequence[Word], may_tag: bool = True) -> tuple[str, list[int]]:
    """A key of CLASSES, and each word's index among those classes."""
    language = load_language(words[0].language)
    if may_tag and language.parts_of_speech and all(word.language == words[0].language for word in words):
        return TAGGED, [_NUMBERS.get(tag, 0) for tag in language.parts_of_speech(words)]
    return PLAIN, [_NUMBERS[_plain_class(word)] for word in words]
