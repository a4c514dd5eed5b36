"""Speak a text into a sound file."""

import argparse
from pathlib import Path

from tts_torch.catalog import default_voice, find_voice
from tts_torch.cli.source import add_source_arguments, read_source
from tts_torch.errors import TTSError
from tts_torch.reading import checked_style


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_source_arguments(parser)
    parser.add_argument("-v", "--voice", help="a voice's name or folder (default: A, or the first that is built)")
    parser.add_argument("-o", "--output", type=Path, help="the file to write; with --lines, the folder")
    parser.add_argument("--lines", action="store_true", help="write 000001.wav, ... one for each non-empty line")
    parser.add_argument("--device", default="auto", help="auto, cpu, cuda or cuda:N (default: auto)")
    for name in ("rate", "pitch", "volume"):
        parser.add_argument(f"--{name}", type=float, default=1.0, help=f"a factor on the speaker's own {name}")


def run(options: argparse.Namespace) -> None:
    folder = find_voice(options.voice or default_voice())
    style = checked_style(options.rate, options.pitch, options.volume)
    text = read_source(options)
    if not text.strip():
        raise TTSError("The text is empty. Give at least one word.")
    if options.output is None:
        raise TTSError("There is nowhere to put the speech. Add -o FILE.wav, or -o FOLDER with --lines.")

    from tts_torch.cli.lines import speak_lines
    from tts_torch.voice import load_voice
    from tts_torch.waveform.encoding import write_audio

    voice = load_voice(folder.resolve(), options.device)
    if options.lines:
        speak_lines(voice, text, options.output, style)
    else:
        write_audio(options.output, (each.samples for each in voice.stream(text, **style._asdict())), voice.sample_rate)
