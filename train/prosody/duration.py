"""Fits the duration models."""

from collections.abc import Callable

from train.prosody.examples import ProsodyExamples
from train.prosody.trees import fit_tree
from tts_torch.prosody.trees import Arrays


def fit_phone_tree(examples: ProsodyExamples, leaf_size: int) -> Arrays:
    rows = examples.rows
    return fit_tree(examples.features[rows], examples.corpus.seconds[rows, None].log(), leaf_size, examples.seed)


DURATION_FITTERS: dict[str, Callable[..., Arrays]] = {"tree": fit_phone_tree}
