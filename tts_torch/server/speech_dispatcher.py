#!/usr/bin/env python3
"""A filter between Speech Dispatcher and its generic module, which it starts: speech_dispatcher.py CONFIGURATION

The generic module ignores spelling mode, takes characters and keys for words, and spoils text in a language that its
configuration does not list. This mends those commands on their way in. Replies go straight back.

It is copied out of the package and run by the system's Python, so it imports only the standard library.
"""

import html
import os
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from glob import glob
from itertools import takewhile
from pathlib import Path

GENERIC_MODULES = (
    "/usr/lib*/speech-dispatcher-modules/sd_generic",
    "/usr/lib*/*/speech-dispatcher-modules/sd_generic",
    "/usr/local/lib*/speech-dispatcher-modules/sd_generic",
)
SSML_MARK = "<!--tts-torch-->"  # speech-dispatcher.conf looks for it
ANY_LANGUAGE = "c"
SPELLED_AT_ONCE = 40  # characters; their markup must fit in GenericMaxChunkLength
_NAMING_COMMANDS = ("CHAR", "KEY")
_COMMANDS_WITH_LINES = ("SET", "SPEAK", "SOUND_ICON", "AUDIO", "LOGLEVEL", *_NAMING_COMMANDS)


def _spelled(characters: str) -> str:
    """By number, so that the generic module finds nothing to recode, nor a "?" to cut at."""
    return '<say-as interpret-as="characters">' + "".join(f"&#{ord(each)};" for each in characters) + "</say-as>"


def _message(*documents: str) -> list[str]:
    """The generic module strips one layer of SSML, and speaks each paragraph by itself."""
    text = "\n\n".join(f"<speak>{SSML_MARK}{each}</speak>" for each in documents)
    return f"<speak>{html.escape(text, quote=False) or ' '}</speak>".split("\n")


def _spelling(ssml: str) -> list[str]:
    text = " ".join(html.unescape(re.sub("<[^>]*>", "", ssml)).split())
    parts = (text[start : start + SPELLED_AT_ONCE] for start in range(0, len(text), SPELLED_AT_ONCE))
    return _message(*(", ".join(map(_spelled, part.split())) for part in parts))


def _key(name: str) -> list[str]:
    """A character, or a key such as `shift_a`, `kp-enter` or `control_kp--`."""
    words = re.findall(r"[^\W_]+|(?<![^_-]).$", re.sub(r"(?<![^_])kp-", "keypad_", name))
    return _message(" ".join(_spelled(word) if len(word) == 1 else word for word in words))


class Filter:
    def __init__(self, configuration: str) -> None:
        self._languages = set(re.findall(r'^\s*(?:GenericLanguage|AddVoice)\s+"([^"]+)"', configuration, re.MULTILINE))
        self._is_spelling = False

    def _setting(self, line: str) -> str:
        name, _, value = line.partition("=")
        if name == "spelling_mode":
            self._is_spelling = value == "on"
        if name == "language":
            listed = (each for each in (value, re.split("[-_]", value)[0]) if each in self._languages)
            return f"language={next(listed, ANY_LANGUAGE)}"
        return line

    def _mended(self, command: str, lines: list[str]) -> list[str]:
        text = "\n".join(line.removeprefix(".") for line in lines)  # a leading dot comes doubled
        if command == "SET":
            return [self._setting(line) for line in lines]
        if command in _NAMING_COMMANDS:
            return _key(text)
        return _spelling(text) if command == "SPEAK" and self._is_spelling else lines

    def pass_on(self, lines: Iterator[str]) -> Iterator[str]:
        """A command goes ahead of its lines, which are sent only once the module has answered it."""
        for command in lines:
            yield "SPEAK" if command in _NAMING_COMMANDS else command
            if command in _COMMANDS_WITH_LINES:
                yield from self._mended(command, list(takewhile(lambda line: line != ".", lines)))
                yield "."


def main() -> None:
    if len(sys.argv) != 2 or not os.path.isfile(sys.argv[1]):
        sys.exit("Speech Dispatcher starts this filter. Give the full path of tts-torch.conf in its AddModule line.")
    generic = next((path for pattern in GENERIC_MODULES for path in glob(pattern)), None)
    if generic is None:
        sys.exit(f"Speech Dispatcher's sd_generic was not found. Add its path to GENERIC_MODULES in {sys.argv[0]}.")
    mending = Filter(Path(sys.argv[1]).read_text("utf-8", "replace"))
    reading, writing = os.pipe()
    if os.fork():  # the process that Speech Dispatcher watches and stops becomes the generic module
        os.dup2(reading, sys.stdin.fileno())
        os.execv(generic, [generic, sys.argv[1]])
    os.close(reading)
    os.close(sys.stdout.fileno())  # or the generic module's end would go unnoticed
    lines = (line.removesuffix(b"\n").decode(errors="replace") for line in sys.stdin.buffer)
    with suppress(BrokenPipeError), open(writing, "w", buffering=1, encoding="utf-8") as module:
        for line in mending.pass_on(lines):
            module.write(f"{line}\n")


if __name__ == "__main__":
    main()
