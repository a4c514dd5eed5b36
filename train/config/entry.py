"""What the Hydra entry points share: reading the configuration, and reporting bad input."""

import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, cast

import hydra
from hydra.core.config_store import ConfigStore
from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig, OmegaConf

from train.config.arguments import CONF, override_key, prepare_for_hydra
from train.config.hydra_faults import help_as_text, one_line_errors
from tts_torch.errors import TTSError
from tts_torch.store.catalogue import voices_folder
from tts_torch.store.manifest import MANIFEST, read_manifest
from tts_torch.text.language import built_in_codes, language_codes

if TYPE_CHECKING:
    from train.config.settings import Settings


def _with_remembered(name: str, given: list[str], only_recordings: bool) -> list[str]:
    """The overrides that the voice was built with, where the command does not replace them."""
    folder = voices_folder() / name
    try:
        earlier = read_manifest(folder).overrides if (folder / MANIFEST).is_file() else []
    except TTSError:
        return given  # building again is how a damaged voice is repaired
    keys = {override_key(override) for override in given}
    if "voice=custom" in given and "voice.corpus" not in keys and earlier:
        given = [each for each in given if each != "voice=custom"]  # it may have been built from another preset
        keys.discard("voice")
    if only_recordings:
        earlier = [each for each in earlier if override_key(each).partition(".")[0] in ("voice", "language")]
    replaced = tuple(f"{key}." for key in keys - {"voice"})  # the options of a model go with it
    return [
        each for each in earlier if (key := override_key(each)) not in keys and not key.startswith(replaced)
    ] + given


def _compose(overrides: list[str]) -> "Settings":
    """A preset's system suits its source, so it goes when a corpus replaces that source."""
    from train.config.checks import to_settings  # imports torch, which --help need not wait for

    config = hydra.compose("config", overrides)
    if config.voice.source and config.voice.corpus is not None and "system" not in map(override_key, overrides):
        config = hydra.compose("config", [f"system={hydra.compose('config').system}", *overrides])
    return to_settings(config)


def _offer_added_languages() -> None:
    """Make each language in the user's folder a choice for `language=`."""
    for code in set(language_codes()) - built_in_codes():
        ConfigStore.instance().store(code, {"language": code}, group="language", package="_global_")


def _given_overrides() -> list[str]:
    """With their references resolved. Resolving would also undo the escape of a `${` that is part of a name."""
    task = HydraConfig.get().overrides.task
    typed = cast(list[str], OmegaConf.to_container(task))
    return [each if "\\${" in each else task[index] for index, each in enumerate(typed)]


@contextmanager
def _exiting_on_faults() -> Iterator[None]:
    try:
        with one_line_errors():
            yield
    except TTSError as error:
        sys.exit(f"Error: {error}")
    except OSError as error:
        place = f" ({error.filename})" if error.filename else ""
        sys.exit(f"Error: {error.strerror or error}{place}. Make room or fix the permissions, and run it again.")
    except KeyboardInterrupt:
        print("Stopped. Run the same command to go on from the last finished stage.", file=sys.stderr)
        sys.exit(130)


def run(command: Callable[["Settings", list[str]], object], rebuilds: bool = False) -> None:
    """Call `command` with the settings and the overrides to store in the voice.

    A built voice keeps its recordings and language. Unless the command `rebuilds`, it keeps its other settings too.
    """

    @hydra.main(version_base="1.3", config_path=str(CONF), config_name="config")
    def main(config: DictConfig) -> None:
        with _exiting_on_faults():  # here too, or a sweep would keep the error until its last job had run
            warnings.showwarning = lambda message, *_, **__: print(f"Warning: {message}", file=sys.stderr)
            overrides = _with_remembered(str(config.voice.name), _given_overrides(), rebuilds)
            settings = _compose(overrides)
            command(settings, [each for each in overrides if override_key(each) != "device"])

    with _exiting_on_faults(), help_as_text():
        _offer_added_languages()
        prepare_for_hydra()
        main()
