"""List the languages that can be read here, and by which front end."""

import argparse
import sys
from collections.abc import Iterator

from tts_torch.text.espeak.catalogue import INSTALL, Catalogue, catalogue
from tts_torch.text.language import BUILT_IN_NAMES, added_codes, languages_folder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It takes none."""


def _rows(installed: Catalogue | None) -> Iterator[tuple[str, str, str]]:
    """Of two with one code, the first counts."""
    yield from ((code, "built in", name) for code, name in BUILT_IN_NAMES.items())
    yield from ((code, "folder", str(languages_folder() / code)) for code in added_codes())
    if installed:
        yield from ((code, f"eSpeak NG {installed.version}", voice.name) for code, voice in installed.voices.items())


def run(options: argparse.Namespace) -> None:
    installed = catalogue()
    rows = {row[0]: row for row in reversed(list(_rows(installed)))}
    widths = [max(len(row[column]) for row in rows.values()) for column in (0, 1)]
    for code, front_end, name in sorted(rows.values()):
        print(f"{code:{widths[0]}}  {front_end:{widths[1]}}  {name}")
    if not installed:
        print(f"eSpeak NG would add over a hundred more. {INSTALL}.", file=sys.stderr)
