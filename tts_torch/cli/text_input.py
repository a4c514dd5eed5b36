"""Where a command's text comes from: its arguments, a file, or standard input."""

import argparse
import sys
from pathlib import Path

from tts_torch.errors import TTSError
from tts_torch.io.encodings import EncodingHints, decode_text, read_text
from tts_torch.markup.kinds import MARKUPS, check_markup, markup_of_file
from tts_torch.store.catalogue import find_voice
from tts_torch.store.languages import LANGUAGE_ROLE
from tts_torch.store.manifest import read_manifest
from tts_torch.text.alphabet import encoding_hints

_OPTION = "--encoding "


def add_source_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("text", nargs="*", help="the text; without it or -f, standard input is read")
    parser.add_argument("-f", "--file", help="read the text from this file, or - for standard input")
    parser.add_argument(
        "--markup",
        default="auto",
        type=str.lower,
        help=f"{', '.join(MARKUPS)} (default: auto, which goes by a file's suffix)",
    )
    parser.add_argument("--encoding", metavar="NAME", help="of text that is not Unicode, as cp1251 (default: detected)")


def source_hints(options: argparse.Namespace, voice: str | None) -> EncodingHints:
    """The text is expected in the languages of the `voice`, or else in the one that the options name."""
    if not voice:
        return encoding_hints([options.language], options.encoding, _OPTION)
    manifest = read_manifest(folder := find_voice(voice))
    roles = [role for role in manifest.files if role.startswith(f"{LANGUAGE_ROLE}/")]
    carried = {role: folder / Path(manifest.files[role].name).name for role in roles}
    return encoding_hints(manifest.languages, options.encoding, _OPTION, carried)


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


def read_source(options: argparse.Namespace, hints: EncodingHints) -> str:
    if options.text and options.file:
        raise TTSError("Both a text and -f were given. Give one of them.")
    if options.text:
        return " ".join(options.text)
    if options.file and options.file != "-":
        return read_text(Path(options.file), hints)
    if not options.file and sys.stdin.isatty():
        raise TTSError("There is no text. Give it as an argument, with -f FILE, or on standard input.")
    return decode_text(sys.stdin.buffer.read(), hints)
