"""Where a command's text comes from: its arguments, a file, or standard input."""

import argparse
import sys
from pathlib import Path

from tts_torch.errors import TTSError
from tts_torch.io.encodings import decode_text, read_text
from tts_torch.markup.kinds import MARKUPS, check_markup, markup_of_file


def add_source_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("text", nargs="*", help="the text; without it or -f, standard input is read")
    parser.add_argument("-f", "--file", help="read the text from this file, or - for standard input")
    parser.add_argument(
        "--markup",
        default="auto",
        type=str.lower,
        help=f"{', '.join(MARKUPS)} (default: auto, which goes by a file's suffix)",
    )


def chosen_markup(options: argparse.Namespace) -> str:
    markup: str = options.markup
    check_markup(markup)
    return markup_of_file(Path(options.file)) if options.file and markup == "auto" else markup


def book_path(options: argparse.Namespace) -> Path | None:
    """The e-book that -f names, if it names one."""
    if options.text or Path(options.file or "").suffix.lower() != ".epub":
        return None
    if chosen_markup(options) not in ("auto", "html"):
        raise TTSError("An e-book's pages are HTML. Leave out --markup.")
    return Path(options.file)


def read_source(options: argparse.Namespace) -> str:
    if options.text and options.file:
        raise TTSError("Both a text and -f were given. Give one of them.")
    if options.text:
        return " ".join(options.text)
    if options.file and options.file != "-":
        return read_text(Path(options.file))
    if not options.file and sys.stdin.isatty():
        raise TTSError("There is no text. Give it as an argument, with -f FILE, or on standard input.")
    return decode_text(sys.stdin.buffer.read())
