"""The `tts-torch` command. Each subcommand is a module, and imports torch only once it runs."""

import argparse
import os
import sys
import warnings
from collections.abc import Sequence

from tts_torch.cli import say, text, voices
from tts_torch.errors import TTSError

COMMANDS = (say, text, voices)


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="tts-torch", description="Speak text in a voice built from recordings.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in COMMANDS:
        name = command.__name__.rpartition(".")[2]
        own = commands.add_parser(name, help=command.__doc__, description=command.__doc__)
        command.add_arguments(own)
        own.set_defaults(run=command.run)
    options = parser.parse_args(arguments)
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
