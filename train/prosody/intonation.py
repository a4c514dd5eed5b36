"""Fits the intonation models."""

from collections.abc import Callable

from train.prosody.examples import ProsodyExamples
from train.prosody.trees import fit_tree
from tts_torch.prosody.trees import Arrays


def fit_pitch_tree(examples: ProsodyExamples, leaf_size: int) -> Arrays:
    return fit_tree(examples.features[examples.rows], examples.pitch[examples.rows], leaf_size, examples.seed)


INTONATION_FITTERS: dict[str, Callable[..., Arrays]] = {"tree": fit_pitch_tree}
