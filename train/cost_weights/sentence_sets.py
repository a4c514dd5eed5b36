"""Three sets of the corpus's sentences that share no text: to fit on, to choose by, and to report on."""

from typing import NamedTuple

from torch import Tensor

from train.units.aligned_corpus import AlignedCorpus
from train.units.assembling import text_hashes

CHOOSING_SHARE = 0.2  # of the texts that are not held out


class SentenceSets(NamedTuple):
    """Each is [B] bool."""

    fitting: Tensor
    choosing: Tensor
    reporting: Tensor  # the held-out sentences, which no model has learned from


def split_sentences(corpus: AlignedCorpus) -> SentenceSets:
    """A corpus with a single text besides the held-out ones has none to choose by."""
    hashes, usable = text_hashes(corpus.utterances), ~corpus.held_out
    texts = hashes[usable].unique()
    first_fitting = min(max(round(CHOOSING_SHARE * len(texts)), 1), len(texts) - 1)
    choosing = usable & (hashes < texts[first_fitting])
    return SentenceSets(usable & ~choosing, choosing, corpus.held_out)
