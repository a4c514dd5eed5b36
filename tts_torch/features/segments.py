"""Packs sentences into tensors with one row per phone."""

import struct
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cache, lru_cache
from itertools import repeat
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from tts_torch.features.context import PHONE_COLUMNS, WORD_COLUMNS, describe_context
from tts_torch.features.phoneset import PAUSE_ID, PhoneSet
from tts_torch.features.word_classes import CLASSES, WORD_CLASSES, classify_words
from tts_torch.text import load_language
from tts_torch.text.phrase_types import phrase_types
from tts_torch.text.records import PHRASE_TYPES, PUNCTUATION, Pronunciation, Syllable, Word

_ONSET, _NUCLEUS, _CODA = range(3)
_PUNCTUATION_IDS = {mark: index for index, mark in enumerate(PUNCTUATION)}
# Rows are gathered as bytes, which join far faster than small arrays do, and give the garbage collector nothing to do.
_PHONE_ROW, _WORD_ROW = (struct.Struct(f"{len(names)}q") for names in (PHONE_COLUMNS, WORD_COLUMNS))
_PAUSE_ROW = _PHONE_ROW.pack(PAUSE_ID, *[0] * (len(PHONE_COLUMNS) - 1))


@lru_cache(maxsize=1024)
def pattern_id(name: str) -> int:
    """Its index in PHRASE_TYPES, or a hash beyond those for a pattern that a voice adds."""
    return PHRASE_TYPES.index(name) if name in PHRASE_TYPES else len(PHRASE_TYPES) + zlib.crc32(name.encode())


class Utterance(NamedTuple):
    """A sentence with its pronunciations and pauses decided. A pause also opens it."""

    words: Sequence[Word]
    pronunciations: Sequence[Pronunciation]
    pauses: Sequence[bool]  # after each word; the last is always True


@dataclass(frozen=True)
class Segments:
    """The phones and pauses of several utterances, end to end. Every field is [N] unless said otherwise.

    `sentence`, `phrase`, `group`, `word` and `syllable` number their kind through the whole batch, in rising
    order. A pause belongs to none of the last four and has -1 there.
    """

    phone: Tensor
    sentence: Tensor
    phrase: Tensor  # the speech between two pauses or punctuation marks
    group: Tensor  # accent group: an accented syllable and the unaccented ones after it
    word: Tensor
    syllable: Tensor
    stress: Tensor
    tone: Tensor
    accent: Tensor  # 1 in the stressed syllable of a content word
    role: Tensor  # 0 onset, 1 nucleus, 2 coda
    word_edge: Tensor  # 0 inside its word, 1 first, 2 last, 3 both
    place: Tensor  # one number for the phone's index in its word and the word's length
    group_position: Tensor  # of the accent group in its phrase: 0 first, 1 inner, 2 last, 3 alone
    is_final: Tensor  # in the sentence's last accent group
    punctuation: Tensor  # index in PUNCTUATION of the mark that ends the phrase, or that a pause follows
    spelling: Tensor  # a hash of the word
    pattern: Tensor  # the `pattern_id` of the pitch pattern that the word is part of
    word_class: Tensor  # index in WORD_CLASSES, or -1 in a pause and where the words were not classified
    articulation: Tensor  # [N, A] the phone's articulatory features
    context: Tensor  # [N, len(CONTEXT_FEATURES)]

    def __len__(self) -> int:
        return len(self.phone)

    def to(self, device: torch.device) -> "Segments":
        return replace(self, **{column.name: getattr(self, column.name).to(device) for column in fields(self)})

    def features(self) -> Tensor:
        """[N, F] what trees ask about: the context, and the articulation of the phone and its two neighbours."""
        before, after = self.articulation.roll(1, 0), self.articulation.roll(-1, 0)
        # Sentences open and close with a pause, so rolling past an edge finds a pause whatever the batch.
        return torch.cat([self.context, self.articulation, before, after], dim=1)


_FIELDS = [each.name for each in fields(Segments)]


def _columns(rows: list[bytes], names: Sequence[str]) -> np.ndarray:
    """[len(names), rows]"""
    return np.frombuffer(b"".join(rows), np.int64).reshape(-1, len(names)).T


class Packer:
    def __init__(self, phones: PhoneSet, with_word_classes: bool = False) -> None:
        """Tagging is slow, so it is done only for the models that ask about it."""
        self.phones, self.with_word_classes = phones, with_word_classes
        self._phone, self._rows = cache(self._manner_and_id), lru_cache(maxsize=20_000)(self._phone_rows)

    def _manner_and_id(self, language: str, symbol: str) -> tuple[int, int]:
        phone = self.phones.nearest(load_language(language).phones[symbol])
        return int(self.phones.manners[phone]), phone

    def _phone_rows(self, language: str, syllable: Syllable) -> bytes:
        """A row of PHONE_COLUMNS for each phone."""
        symbols, stress, tone = syllable
        phones = list(map(self._phone, repeat(language), symbols))
        least, role, rows = min(phones)[0], _ONSET, b""  # manners run from most to least sonorous
        for manner, phone in phones:
            role = _CODA if role != _ONSET else _NUCLEUS if manner == least else _ONSET
            rows += _PHONE_ROW.pack(phone, stress, tone, role, not rows, len(phones))
        return rows

    def _word_classes(self, words: Sequence[Word]) -> list[int]:
        if not self.with_word_classes:
            return [-1] * len(words)
        scheme, classes = classify_words(words)
        return [WORD_CLASSES.index(CLASSES[scheme][each]) for each in classes]

    def pack(self, utterances: Sequence[Utterance]) -> Segments:
        blocks, tokens = [], []  # for each word and pause, its phones' rows and its own
        number, rows, word_row = 0, self._rows, _WORD_ROW.pack
        for sentence, utterance in enumerate(utterances):
            blocks.append(_PAUSE_ROW)
            tokens.append(word_row(sentence, -1, 0, 0, 0, 0, -1))
            patterns, classes = phrase_types(utterance.words, utterance.pauses), self._word_classes(utterance.words)
            for word, pronunciation, pause, pattern, word_class in zip(*utterance, patterns, classes, strict=True):
                mark = _PUNCTUATION_IDS[word.punctuation]
                spelling = zlib.crc32(word.text.encode("utf-8", "replace")) >> 1
                blocks.append(b"".join(map(rows, repeat(word.language), pronunciation)))
                tokens.append(
                    word_row(sentence, number, mark, word.is_function_word, spelling, pattern_id(pattern), word_class)
                )
                number += 1
                if pause:
                    blocks.append(_PAUSE_ROW)
                    tokens.append(word_row(sentence, -1, mark, 0, 0, 0, -1))
        sizes = np.fromiter(map(len, blocks), np.intp, len(blocks)) // _PHONE_ROW.size
        columns = dict(zip(PHONE_COLUMNS, _columns(blocks, PHONE_COLUMNS).copy(), strict=True))
        columns.update(zip(WORD_COLUMNS, _columns(tokens, WORD_COLUMNS).repeat(sizes, axis=1), strict=True))
        columns |= describe_context(columns)
        columns["articulation"] = self.phones.features.take(columns["phone"], axis=0)
        return Segments(*[torch.from_numpy(columns[name]) for name in _FIELDS])
