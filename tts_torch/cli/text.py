"""Show how a text is read: one output line for each input line."""

import argparse
from collections.abc import Callable

from tts_torch.cli.source import add_source_arguments, read_source
from tts_torch.text import load_language
from tts_torch.text.records import Word


def _phones(word: Word) -> str:
    marks = ("", "ˈ", "ˌ")
    return " . ".join(marks[syllable.stress] + " ".join(syllable.phones) for syllable in word.pronunciations[0])


# How to show a word, and what goes between two.
VIEWS: dict[str, tuple[Callable[[Word], str], str]] = {
    "words": (lambda word: word.text, " "),
    "phones": (_phones, " | "),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_source_arguments(parser)
    parser.add_argument("-l", "--language", default="en", help="the language's code (default: en)")
    parser.add_argument("--to", choices=VIEWS, default="words", help="what to print (default: words)")


def run(options: argparse.Namespace) -> None:
    language = load_language(options.language)
    show, separator = VIEWS[options.to]
    for line in read_source(options).removesuffix("\n").split("\n"):
        print(separator.join(show(word) for sentence in language.sentences(line) for word in sentence.words))
