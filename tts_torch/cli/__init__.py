"""The `tts-torch` command. Each subcommand is a module, and imports torch only once it runs."""

import argparse
import io
import logging
import os
import sys
import warnings
from collections.abc import Sequence

from tts_torch.cli import ban, languages, say, serve, text, voices
from tts_torch.errors import TTSError

COMMANDS = (say, text, voices, languages, ban, serve)


def _prepare_streams() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")  # whatever the machine's locale
    if logging.lastResort:  # which prints what the library logs, unless a command sets logging up
        logging.lastResort.setFormatter(logging.Formatter("Warning: %(message)s"))


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="tts-torch", description="Speak text in a voice built from recordings.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in COMMANDS:
        name = command.__name__.rpartition(".")[2]
        own = commands.add_parser(name, help=command.__doc__, description=command.__doc__)
        command.add_arguments(own)
        own.set_defaults(run=command.run)
    options = parser.parse_args(arguments)
    _prepare_streams()
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: print(f"Warning: {message}", file=sys.stderr)
            options.run(options)
    except TTSError as error:
        print(f"Error: {error}", file=sys.stderr)
        return 1
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or the flush at exit complains again
        return 141
    except KeyboardInterrupt:
        return 130
    return 0
