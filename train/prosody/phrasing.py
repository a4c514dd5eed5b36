"""Fits the phrasing models."""

from collections.abc import Callable

from tts_torch.prosody.trees import Arrays

PHRASING_FITTERS: dict[str, Callable[..., Arrays]] = {"punctuation": lambda examples: {}}
