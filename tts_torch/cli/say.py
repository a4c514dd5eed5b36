"""Speak a text aloud, or into a sound file."""

import argparse
import gc
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tts_torch.cli.text_input import add_source_arguments, book_path, chosen_markup, read_source, source_hints
from tts_torch.errors import TTSError
from tts_torch.store.catalogue import default_voice, find_voice
from tts_torch.text.records import Style

if TYPE_CHECKING:
    import numpy as np

    from tts_torch.cli.destinations import Destinations, FolderFiles
    from tts_torch.markup.documents.epub import Chapter
    from tts_torch.output.speech import Speech
    from tts_torch.voice import Voice


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_source_arguments(parser)
    parser.add_argument("-v", "--voice", help="a voice's name or folder (default: A, or the first by name)")
    parser.add_argument("--device", default="auto", help="auto, cpu, cuda or cuda:N (default: auto)")
    reading = parser.add_argument_group("reading")
    reading.add_argument("--lexicon", metavar="FILE", help="lines of `word PHONES` that override the dictionary")
    for name in Style._fields:
        reading.add_argument(f"--{name}", type=float, default=1.0, help=f"a factor on the speaker's own {name}")
    reading.add_argument(
        "--word-gap", type=float, default=0.0, metavar="SECONDS", help="silence to add after each word (default: 0)"
    )
    output = parser.add_argument_group("output")
    output.add_argument(
        "-o", "--output", help="a file; - for standard output; for --lines or a book, a folder (default: play)"
    )
    output.add_argument(
        "--format",
        type=str.lower,
        help="wav, flac, mp3, ogg, opus, pcm, ulaw, alaw, g722, sln, sln16 or wav16 (default: by suffix; pcm for -o -)",
    )
    output.add_argument("--sample-rate", type=int, metavar="HZ", help="(default: the voice's, or the format's nearest)")
    output.add_argument(
        "--timings",
        action="append",
        default=[],
        metavar="FILE",
        help="write times to a .json, .srt, .vtt or .TextGrid file; a format's name alone puts it beside the sound",
    )
    output.add_argument(
        "--explain",
        nargs="?",
        const="-",
        metavar="FILE",
        help="print each unit's source and costs, or write them to a .svg, .png, .txt, .csv, .tsv or .json file",
    )
    output.add_argument("--lines", action="store_true", help="write 000001.wav, ... one for each non-empty line")
    output.add_argument("--resume", action="store_true", help="in a folder, keep the files that are up to date")


def _file_settings(voice: "Voice", files: "FolderFiles", options: argparse.Namespace) -> object:
    from tts_torch.store.bans import read_bans

    settings = options.sample_rate, files.timings, voice.lexicon, read_bans(voice.folder)
    return settings if any(settings) else None


def _speak_lines(voice: "Voice", text: str, style: Style, files: "FolderFiles", options: argparse.Namespace) -> None:
    from tts_torch.cli.lines import speak_lines

    def save(speech: "Speech", path: Path) -> None:
        for name in files.timings:  # first, because the sound file marks its line as finished
            speech.save_timings(path.with_suffix(f".{name}"))
        speech.save(path, files.format, options.sample_rate)

    speak_lines(
        voice,
        text,
        Path(options.output),
        style,
        resume=options.resume,
        suffix=files.suffix,
        save=save,
        markup=options.markup,
        settings=_file_settings(voice, files, options),
        word_gap=options.word_gap,
    )


def _speak_chapters(
    voice: "Voice", book: list["Chapter"], reading: dict[str, Any], files: "FolderFiles", options: argparse.Namespace
) -> None:
    from tts_torch.cli.book import speak_chapters
    from tts_torch.cli.destinations import Destinations
    from tts_torch.cli.lines import settings_hash

    def save(speeches: Iterable["Speech"], path: Path) -> None:
        timings = [path.with_suffix(f".{name}") for name in files.timings]
        _speak_whole(
            voice, speeches, Destinations(str(path), files.format, options.sample_rate, None, [*timings], None)
        )

    speak_chapters(
        book,
        partial(voice.stream, **reading),
        save,
        Path(options.output),
        suffix=files.suffix,
        resume=options.resume,
        settings=settings_hash(voice, reading, _file_settings(voice, files, options)),
    )


def _speak_whole(voice: "Voice", speeches: Iterable["Speech"], where: "Destinations") -> None:
    from tts_torch.cli import reports

    with ExitStack() as stack:
        observers = [stack.enter_context(reports.timings(where.timings, voice.sample_rate))] if where.timings else []
        if where.explanation:
            observers.append(stack.enter_context(reports.explanation(where.explanation, voice)))

        def chunks() -> Iterator["np.ndarray"]:
            for speech in speeches:
                for observe in observers:
                    observe(speech)
                yield speech.samples

        where.send(chunks(), voice.sample_rate)


@contextmanager
def _never_collected() -> Iterator[None]:
    """For what lasts as long as the process: searching torch's objects for garbage takes a fifth of a short run."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def _load(folder: Path, options: argparse.Namespace) -> "Voice":
    with _never_collected():
        from tts_torch.voice import load_voice

        return load_voice(folder.resolve(), options.device, options.lexicon, encoding=options.encoding)


def _say_book(folder: Path, path: Path, reading: dict[str, Any], options: argparse.Namespace) -> None:
    from tts_torch.cli.book import whole_book
    from tts_torch.cli.destinations import destinations, folder_files, names_folder
    from tts_torch.markup.documents.epub import read_epub

    if options.lines:
        raise TTSError("An e-book is spoken by chapters, not by lines. Leave out --lines.")
    where = folder_files(options) if names_folder(options.output) else destinations(options)
    book = read_epub(path)
    voice = _load(folder, options)
    if isinstance(where, tuple):
        _speak_chapters(voice, book, reading, where, options)
    else:
        _speak_whole(voice, whole_book(book, partial(voice.stream, **reading)), where)


def run(options: argparse.Namespace) -> None:
    from tts_torch.cli.destinations import destinations, folder_files, take_back_text
    from tts_torch.markup.requests import check_word_gap, checked_style

    folder = find_voice(name := options.voice or default_voice())
    style = checked_style(options.rate, options.pitch, options.volume)
    check_word_gap(options.word_gap)
    reading = {**style._asdict(), "word_gap": options.word_gap, "markup": chosen_markup(options)}
    take_back_text(options)
    hints = source_hints(options, name)
    if book := book_path(options):
        _say_book(folder, book, reading | {"markup": "html"}, options)
        return
    text = read_source(options, hints)
    if not text.strip():
        raise TTSError("The text is empty. Give at least one word.")
    where = folder_files(options) if options.lines else destinations(options)
    voice = _load(folder, options)
    if isinstance(where, tuple):
        _speak_lines(voice, text, style, where, options)
    else:
        _speak_whole(voice, voice.stream(text, **reading), where)
