"""The voices to compare: the user's settings, each time with another system or intonation model."""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import hydra

from train.config.arguments import CONF, override_key
from train.config.hydra_faults import one_line_errors
from tts_torch.errors import TTSError

if TYPE_CHECKING:
    from train.config.settings import Settings


class Variant(NamedTuple):
    group: str  # a folder of conf
    name: str  # a file in it
    settings: "Settings"
    about: str
    paper: str  # its published title, if there is one


@cache
def _notes() -> dict[str, dict[str, dict[str, Any]]]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def choices(group: str) -> list[str]:
    files = sorted(path.stem for path in (CONF / group).glob("*.yaml"))
    return [name for name in dict.fromkeys([*_notes()[group], *files]) if name in files]


def usual_choices(group: str) -> list[str]:
    return [name for name in choices(group) if not _notes()[group].get(name, {}).get("on_request")]


def variant_fault(group: str, name: str, error: TTSError) -> TTSError:
    return TTSError(f"With {group}={name}: {error} Or leave it out by naming the others with --{group}s.")


def _compose(settings: "Settings", overrides: Sequence[str], group: str, name: str) -> Variant:
    from train.config.checks import to_settings  # imports torch

    # The options of a model go with it. The system is named, since a preset's own may have been set aside.
    kept = [each for each in overrides if override_key(each).partition(".")[0] != group]
    try:
        with one_line_errors():
            own = to_settings(hydra.compose("config", [f"system={settings.system}", *kept, f"{group}={name}"]))
    except TTSError as error:
        raise variant_fault(group, name, error) from error
    notes = _notes()[group].get(name, {})
    return Variant(group, name, replace(own, device=settings.device), notes.get("about", ""), notes.get("paper", ""))


def compose_variants(
    settings: "Settings", overrides: Sequence[str], chosen: Mapping[str, Sequence[str]]
) -> list[Variant]:
    """`chosen` has the names for each group. Hydra must be running."""
    return [_compose(settings, overrides, group, name) for group, names in chosen.items() for name in names]
