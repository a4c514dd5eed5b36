"""Show what `say` would say."""

import argparse
import re
from bisect import bisect_right
from collections.abc import Callable, Iterable
from importlib import import_module

from tts_torch.cli.text_input import add_source_arguments, book_path, chosen_markup, read_source, source_hints
from tts_torch.errors import TTSError
from tts_torch.io.encodings import EncodingHints, read_text
from tts_torch.markup import Speaker, line_sentences, sentences
from tts_torch.markup.kinds import DOCUMENTS, kind_of
from tts_torch.store.catalogue import find_voice
from tts_torch.store.languages import carried_codes
from tts_torch.store.manifest import read_manifest, read_speaker
from tts_torch.text import Language, load_language
from tts_torch.text.lexicon import lexicon_line, with_lexicon
from tts_torch.text.records import Word


def _phones(word: Word) -> str:
    marks = ("", "ˈ", "ˌ")
    return " . ".join(
        marks[stress] + " ".join(phones) + (f" {tone}" if tone else "")
        for phones, stress, tone in word.pronunciations[0]
    )


def _pinyin(word: Word) -> str:
    return str(import_module("tts_torch.text.zh").spoken_pinyin(word))


# How to show a word, and what goes between two.
VIEWS: dict[str, tuple[Callable[[Word], str], str]] = {
    "words": (lambda word: word.text, " "),
    "sentences": (lambda word: word.text + word.punctuation, " "),
    "phones": (_phones, " | "),
    "pinyin": (_pinyin, " "),
    "lexicon": (lexicon_line, "\n"),
}
_ONLY_FOR = {"pinyin": "zh"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_source_arguments(parser)
    chosen = parser.add_mutually_exclusive_group()
    chosen.add_argument("-l", "--language", default="en", help="the language's code (default: en)")
    chosen.add_argument("-v", "--voice", help="read in this voice's language, with its lexicon")
    parser.add_argument("--to", choices=VIEWS, default="words", help="what to print (default: words)")
    parser.add_argument("--lexicon", metavar="FILE", help="lines of `word PHONES` that override the dictionary")


def _by_sentence(text: str, speaker: Speaker, markup: str) -> Iterable[list[Word]]:
    return (sentence.words for sentence in sentences(text, speaker, markup) if sentence.words)


def _by_source_line(text: str, speaker: Speaker, markup: str) -> list[list[Word]]:
    starts = [found.end() for found in re.finditer("\n", text.removesuffix("\n"))]
    lines: list[list[Word]] = [[] for _ in range(len(starts) + 1)]
    for sentence in line_sentences(text, speaker, markup):
        for word in sentence.words:
            lines[bisect_right(starts, word.span[0])].append(word)
    return lines


def _lines(options: argparse.Namespace, speaker: Speaker, hints: EncodingHints) -> Iterable[list[Word]]:
    """A document has one for each sentence, and any other text one for each of its own."""
    if path := book_path(options):
        from tts_torch.markup.documents.epub import read_epub

        for number, chapter in enumerate(read_epub(path)):
            yield from [[]] * bool(number)
            yield from _by_sentence(chapter.html(), speaker, "html")
        return
    markup, text = chosen_markup(options), read_source(options, hints)
    is_document = kind_of(text, markup) in DOCUMENTS
    yield from (_by_sentence if is_document or options.to == "sentences" else _by_source_line)(text, speaker, markup)


def _language_of_voice(name: str) -> Language:
    manifest = read_manifest(folder := find_voice(name))
    language = load_language(carried_codes(folder, manifest)[0])
    return with_lexicon(language, read_speaker(folder, manifest).lexicon, f"The lexicon of {name}")


def run(options: argparse.Namespace) -> None:
    language = _language_of_voice(options.voice) if options.voice else load_language(options.language)
    hints = source_hints(options, options.voice)
    if (needed := _ONLY_FOR.get(options.to)) and needed != language.code.partition("-")[0]:
        raise TTSError(f"The language {language.code} has no {options.to}. Add -l {needed}, or use --to phones.")
    if options.lexicon is not None:
        language = with_lexicon(language, read_text(options.lexicon, hints), options.lexicon)
    show, separator = VIEWS[options.to]
    for words in _lines(options, Speaker([language], find=lambda name: Speaker([language], name=name)), hints):
        print(separator.join(map(show, words)))
