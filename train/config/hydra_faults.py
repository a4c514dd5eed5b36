"""Where Hydra fails, or says too much: its parser on Python 3.14, and its errors."""

import argparse
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from unittest.mock import patch

from hydra.errors import HydraException, MissingConfigException, OverrideParseException
from omegaconf import DictConfig
from omegaconf.errors import ConfigAttributeError, ConfigKeyError, OmegaConfBaseException

from train.config.arguments import group_names
from tts_torch.errors import TTSError
from tts_torch.io.records import unknown_name


@contextmanager
def help_as_text() -> Iterator[None]:
    """Hydra gives argparse a lazy object as one flag's help. From Python 3.14, argparse takes only a string."""
    add_argument = argparse.ArgumentParser.add_argument

    def add_with_text(parser: argparse.ArgumentParser, *names: str, **options: Any) -> argparse.Action:
        if not isinstance(options.get("help"), str | None):
            options["help"] = str(options["help"]).replace("%", "%%")
        return add_argument(parser, *names, **options)

    with patch.object(argparse.ArgumentParser, "add_argument", add_with_text):
        yield


def _in_one_line(error: Exception) -> str:
    cause, lines = error.__cause__, [line.strip().rstrip(".") for line in str(error).splitlines() if line.strip()]
    if isinstance(error, MissingConfigException) and error.options and error.missing_cfg_file:
        group, _, name = error.missing_cfg_file.partition("/")
        return unknown_name(group, name, error.options) + " To run several, add --multirun." * ("," in name)
    if isinstance(error, OverrideParseException):
        return f"Cannot read the argument {error.override!r}. Write key=value, and quote a value that has spaces."
    if isinstance(cause, ConfigAttributeError | ConfigKeyError) and isinstance(cause.parent_node, DictConfig):
        group = str(cause.full_key).rpartition(".")[0]
        keys = [*map(str, cause.parent_node), *([] if group else group_names())]
        if known := sorted(set(keys) - {"hydra"}):
            return f"{unknown_name(group or 'the settings', str(cause.key), known)} A new key takes a + before it."
    if isinstance(error, MissingConfigException | OmegaConfBaseException):
        del lines[1:]  # the search path, or the types of the nodes
    return f"{'. '.join(lines)}."


@contextmanager
def one_line_errors() -> Iterator[None]:
    """Hydra prints its errors and exits, unless this variable makes it raise them."""
    try:
        with patch.dict(os.environ, HYDRA_FULL_ERROR="1"):
            yield
    except (HydraException, OmegaConfBaseException) as error:
        raise TTSError(_in_one_line(error)) from error
