"""Checks the installation."""

import warnings
from importlib import import_module
from importlib.metadata import version

TORCHAUDIO_FIX = "Install the two together from one source: pip install --force-reinstall torch torchaudio"


def warn_of_broken_torchaudio() -> None:
    """A warning is enough, because only downloading CMU ARCTIC needs torchaudio."""
    try:
        import_module("torchaudio")
    except (ImportError, OSError, RuntimeError) as error:
        cause = f"torchaudio does not match torch {version('torch')} and cannot be imported ({error})"
        warnings.warn(f"{cause}. {TORCHAUDIO_FIX}", stacklevel=2)
