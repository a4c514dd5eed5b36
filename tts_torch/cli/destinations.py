"""Where `say` puts the sound and its reports. All of it is checked before the voice is loaded."""

import argparse
import os
import re
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, TextIO

import numpy as np

from tts_torch.cli.playing import Player, find_player
from tts_torch.errors import TTSError
from tts_torch.output.timeline import TIMING_FORMATS, timing_format
from tts_torch.waveform.encoding import FORMATS, format_of, output_rate_of, write_audio, write_stream

STANDARD_OUTPUT = "-"
EXPLANATIONS = (".svg", ".png", ".txt", ".csv", ".tsv", ".json")


class FolderFiles(NamedTuple):
    """What is written for each line or chapter."""

    format: str
    suffix: str
    timings: list[str]  # formats


@dataclass(frozen=True)
class Destinations:
    output: str | None
    format: str
    sample_rate: int | None
    player: Player | None
    timings: list[Path | TextIO]
    explanation: Path | TextIO | None

    def send(self, chunks: Iterable[np.ndarray], sample_rate: int) -> None:
        if self.output == STANDARD_OUTPUT:
            try:
                write_stream(sys.stdout.buffer, chunks, sample_rate, self.format, self.sample_rate)
            except BrokenPipeError:
                raise
            except OSError as error:
                raise TTSError(f"Cannot write to standard output: {error.strerror}. Send it elsewhere.") from error
        elif self.output:
            write_audio(Path(self.output), chunks, sample_rate, self.format, self.sample_rate)
        elif self.player:
            self.player(chunks, sample_rate)
        else:
            for _ in chunks:  # only the reports are wanted
                pass


def take_back_text(options: argparse.Namespace) -> None:
    """In `say --explain "Hello."`, what follows the flag is the text and not its optional file."""
    value = options.explain
    if value in (None, STANDARD_OUTPUT) or Path(value).suffix.lower() in EXPLANATIONS:
        return
    if options.file or (options.text and re.search(r"\.\w+$", value)):
        raise TTSError(f"Cannot explain into {value}. End the name in one of: {', '.join(EXPLANATIONS)}.")
    options.text, options.explain = [value, *options.text], STANDARD_OUTPUT


def _checked_format(options: argparse.Namespace, default: str) -> str:
    format: str = options.format or default
    output_rate_of(format, 16_000, options.sample_rate)
    return format


def names_folder(output: str | None) -> bool:
    """Whether -o is no sound file, so that a book goes into a file for each chapter."""
    if output is None or output == STANDARD_OUTPUT or Path(output).is_char_device():
        return False
    suffixes = {suffix for format in FORMATS.values() for suffix in format.suffixes}
    return output.endswith(("/", os.sep)) or Path(output).is_dir() or Path(output).suffix.lower() not in suffixes


def folder_files(options: argparse.Namespace) -> FolderFiles:
    if options.output in (None, STANDARD_OUTPUT):
        raise TTSError("--lines writes a file for each line. Add -o FOLDER.")
    if options.explain:
        fix = "Leave out --lines" if options.lines else "Give -o a sound file, not a folder"
        raise TTSError(f"--explain is for one text. {fix}.")
    format = _checked_format(options, "wav")
    return FolderFiles(format, FORMATS[format].suffixes[0], [timing_format(name) for name in options.timings])


def _timings_target(value: str, output: str | None) -> Path | TextIO:
    if value == STANDARD_OUTPUT:
        if output == STANDARD_OUTPUT:
            raise TTSError("The sound and the timings cannot share standard output. Give one of them a file.")
        return sys.stdout
    if value.lower() not in TIMING_FORMATS:
        timing_format(Path(value))
        return Path(value)
    if output in (None, STANDARD_OUTPUT) or not Path(output or "").name:
        raise TTSError(f"--timings {value} goes beside a sound file. Add -o FILE, or name the file: times.{value}.")
    return Path(output or "").with_suffix(f".{timing_format(value)}")


def _refuse_overwriting(inputs: Iterable[str | None], outputs: Iterable[object]) -> None:
    taken = {os.path.realpath(name) for name in inputs if name}
    for path in outputs:
        if isinstance(path, Path) and not path.is_char_device():
            if os.path.realpath(path) in taken:
                raise TTSError(f"{path} is named twice, so one use would overwrite the other. Choose another name.")
            taken.add(os.path.realpath(path))


def destinations(options: argparse.Namespace) -> Destinations:
    output = options.output
    path = Path(output) if output not in (None, STANDARD_OUTPUT) else None
    if options.resume:
        raise TTSError("--resume keeps the finished files of --lines, or of a book with -o FOLDER. Leave it out.")
    if output == STANDARD_OUTPUT and sys.stdout.isatty():
        raise TTSError("Standard output is a terminal, which cannot take sound. Pipe it to a program, or use -o FILE.")
    if output is None and (options.format or options.sample_rate):
        raise TTSError("--format and --sample-rate shape a file. Add -o FILE, or -o - for standard output.")
    format = _checked_format(options, format_of(path) if path and not options.format else "pcm")
    timings = [_timings_target(value, output) for value in options.timings]
    explanation: Path | TextIO | None = Path(options.explain) if options.explain else None
    if options.explain == STANDARD_OUTPUT:
        explanation = sys.stderr if STANDARD_OUTPUT in (output, *options.timings) else sys.stdout
    _refuse_overwriting([options.file, options.lexicon], [path, *timings, explanation])
    player = find_player() if output is None else None
    if output is None and not (player or timings or explanation):
        raise TTSError("Cannot play the speech: no player found a sound device. Save it with -o speech.wav.")
    return Destinations(output, format, options.sample_rate, player, timings, explanation)
