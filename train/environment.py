"""Checks the installation."""

import warnings
from importlib import import_module
from importlib.metadata import version


def warn_of_broken_torchaudio() -> None:
    """A warning is enough, because only downloading CMU ARCTIC needs torchaudio."""
    try:
        import_module("torchaudio")
    except (ImportError, OSError, RuntimeError) as error:
        warnings.warn(
            f"torchaudio does not match torch {version('torch')} and cannot be imported ({error}). Install the "
            "two together from one source: pip install --force-reinstall torch torchaudio",
            stacklevel=2,
        )
