"""A word's pronunciations, from the first source that knows it."""

from collections.abc import Callable, Sequence
from functools import lru_cache

from tts_torch.errors import TTSError
from tts_torch.text.dictionary import Phones
from tts_torch.text.records import Pronunciation

MEMO_WORDS = 50_000

Source = Callable[[str, str], Sequence[Phones]]  # (word, tag) to pronunciations, best first; none if unknown


class Pronouncer:
    def __init__(self, sources: Sequence[Source], guess: Source, syllabify: Callable[[Phones], Pronunciation]) -> None:
        """`guess` is the last resort, and must answer for every word that the language's token rules yield."""
        self.sources, self.guess, self.syllabify = tuple(sources), guess, syllabify
        self.pronounce = lru_cache(MEMO_WORDS)(self._pronounce)

    def overridden_by(self, source: Source) -> "Pronouncer":
        """A pronouncer that asks `source` first."""
        return Pronouncer((source, *self.sources), self.guess, self.syllabify)

    def _pronounce(self, word: str, tag: str) -> tuple[tuple[Pronunciation, ...], bool]:
        """The pronunciations, and whether they are guessed."""
        for source in (*self.sources, self.guess):
            if found := source(word, tag):
                return tuple(dict.fromkeys(map(self.syllabify, found))), source is self.guess
        raise TTSError(f"Cannot pronounce {word!r}. Add it to the language's dictionary.")
