"""Reads a command's own arguments before Hydra reads the voice's."""

import sys
from collections.abc import Iterable
from pathlib import Path

_PACKAGED = Path(__file__).parent / "conf"
CONF = _PACKAGED if _PACKAGED.is_dir() else Path(__file__).parent.parent / "conf"


def override_key(override: str) -> str:
    return override.partition("=")[0].lstrip("+~")


def take_arguments(keys: Iterable[str]) -> dict[str, str]:
    """Remove these `key=value` arguments from the command line, and return them as typed."""
    prefixes = tuple(f"{key}=" for key in keys)
    taken = dict(argument.split("=", 1) for argument in sys.argv[1:] if argument.startswith(prefixes))
    sys.argv[1:] = [argument for argument in sys.argv[1:] if not argument.startswith(prefixes)]
    return taken


def name_built_voice() -> None:
    """Let `voice=mine` stand for `voice=custom voice.name=mine`."""
    presets = {path.stem for path in (CONF / "voice").glob("*.yaml")}
    if name := take_arguments(["voice"]).get("voice"):
        sys.argv[1:1] = [f"voice={name}"] if name in presets else ["voice=custom", f"voice.name={name}"]
