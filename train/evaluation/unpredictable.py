"""Semantically unpredictable sentences: grammatical, but with no meaning to guess a word from."""

import random
import re
from collections.abc import Iterator
from itertools import cycle, islice
from pathlib import Path

from tts_torch.text.tables import read_rows

VOCABULARIES = Path(__file__).parent / "vocabularies"


def _deal(words: list[str], chance: random.Random) -> Iterator[str]:
    """No word comes again until all have been used."""
    while True:
        yield from chance.sample(words, len(words))


def unpredictable_sentences(language: str, count: int, seed: int) -> list[str]:
    """The language's frames in turn, filled with words at random. Empty for a language with no vocabulary."""
    path = VOCABULARIES / f"{language.partition('-')[0]}.tsv"
    if not path.is_file():
        return []
    rows, chance = read_rows(path), random.Random(seed)
    frames = rows.pop("frames")
    decks = {kind: _deal(words.split(), chance) for kind, (words,) in rows.items()}
    texts = (re.sub(r"\{(\w+)\}", lambda slot: next(decks[slot[1]]), frame) for frame in islice(cycle(frames), count))
    return [text[0].upper() + text[1:] for text in texts]
