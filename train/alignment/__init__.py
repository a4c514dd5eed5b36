"""Forced alignment with flat-start HMMs of context-dependent demiphones."""

from train.alignment.aligner import align
from train.alignment.result import Alignment, mismatched

__all__ = ["Alignment", "align", "mismatched"]
