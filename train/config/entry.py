"""What the Hydra entry points share: reading the configuration, and reporting bad input."""

import atexit
import gc
import re
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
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
from tts_torch.text.language import added_codes, load_language

if TYPE_CHECKING:
    from train.config.settings import Settings

# New objects. PyTorch's modules and a corpus's words are very many and all stay, and no thread runs during a search.
COLLECT_AFTER = 100_000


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


def _offer_languages(codes: Iterable[str]) -> None:
    """Make them choices for `language=`. Loading one says whether it exists, and what else there is."""
    for code in codes:
        if re.fullmatch(r"[\w-]+", code) and not (CONF / "language" / f"{code}.yaml").exists():
            ConfigStore.instance().store(code, {"language": code}, group="language", package="_global_")


def _named_languages(overrides: Iterable[str]) -> list[str]:
    values = (each.partition("=")[2] for each in overrides if override_key(each) == "language")
    return [code for value in values for code in re.findall(r"[\w-]+", value)]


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
            _offer_languages(_named_languages(overrides))
            settings = _compose(overrides)
            if _named_languages(_given_overrides()):
                load_language(settings.language)  # an unknown one should not wait for a download
            command(settings, [each for each in overrides if override_key(each) != "device"])

    gc.set_threshold(COLLECT_AFTER)
    atexit.register(gc.freeze)  # or the interpreter searches them all for garbage once more as it ends
    with _exiting_on_faults(), help_as_text():
        prepare_for_hydra()
        _offer_languages([*added_codes(), *_named_languages(sys.argv[1:])])
        main()
