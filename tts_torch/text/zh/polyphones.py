"""Chooses each character's reading from the words around it.

In order: `cues.tsv`; `preferred.tsv`; a word on which the dictionaries agree; a log-linear model over the evidence of
the dictionaries and the neighbours; the dictionaries alone.
"""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from tts_torch.text.tables import read_rows
from tts_torch.text.zh.data import FOLDER
from tts_torch.text.zh.dictionary import ERHUA, PREFERRED, listed_readings, readings_in, split_listed, words_over
from tts_torch.text.zh.libraries import cedict_phrases, character_readings, part_of_speech, pypinyin_phrases

MODEL_PATH = FOLDER / "polyphones.json"


class Place(NamedTuple):
    """One character of a clause."""

    clause: str
    position: int  # in the clause
    word: str  # as segmented
    piece: str  # the listed word around the character, or the character alone
    offset: int  # in the piece
    before: str  # the neighbouring pieces; empty at the clause's edge
    after: str

    @property
    def character(self) -> str:
        return self.clause[self.position]


def places(words: Sequence[str]) -> Iterator[Place]:
    """Each character of a clause of simplified words."""
    clause, index = "".join(words), 0
    pieces = [(word, piece) for word in words for piece in split_listed(word)]
    around = ["", *(piece for _, piece in pieces), ""]
    for number, (word, piece) in enumerate(pieces):
        for offset in range(len(piece)):
            yield Place(clause, index, word, piece, offset, around[number], around[number + 2])
            index += 1


def _tag(piece: str) -> str:
    return part_of_speech(piece) if piece else "edge"


def features(place: Place, candidates: Sequence[str]) -> list[list[str]]:
    """For each candidate reading, its features. Those without the character in their name are shared by all."""
    clause, index, word, piece, offset, before, after = place
    votes = {"usual": character_readings(place.character)[:1], "best": listed_readings(piece, offset)[:1]}
    covering = list(words_over(clause, index))
    for name, phrases in (("cedict", cedict_phrases()), ("pypinyin", pypinyin_phrases())):
        votes[f"{name} word"] = readings_in(phrases, piece, offset)
        votes[f"{name} across"] = [r for each, start in covering for r in readings_in(phrases, each, index - start)]
    standing = "listed" if len(piece) > 1 else "alone" if len(word) == 1 else "unlisted"
    context = ["", standing, f"<{clause[index - 1 : index]}", f">{clause[index + 1 : index + 2]}", f"={word}"]
    if len(piece) == 1:
        context += [f"<<{before}", f">>{after}", f"<{_tag(before)[0]}/", f">{_tag(after)[0]}/", f"={_tag(word)}/"]
    return [
        [f"{name} {standing}" for name, voted in votes.items() if reading in voted]
        + [f"{place.character}{reading} {each}" for each in context]
        for reading in candidates
    ]


@dataclass(frozen=True)
class PolyphoneModel:
    readings: Mapping[str, Sequence[str]]  # those seen in training, by character
    weights: Mapping[str, float]

    def candidates(self, place: Place) -> list[str]:
        listed = listed_readings(place.piece, place.offset)
        seen = self.readings.get(place.character, ())
        return list(dict.fromkeys([*(listed if len(place.piece) > 1 else listed[:1]), *seen]))

    def _is_attested(self, place: Place, reading: str) -> bool:
        """Whether the word has this reading in the best dictionary that lists it, or in the training data.

        That data favours rare readings, so what it says of a character in other words must not overrule a listed word.
        """
        listed = listed_readings(place.piece, place.offset)
        return reading in listed or self.weights.get(f"{place.character}{reading} ={place.word}", 0) > 0

    def choose(self, place: Place) -> str:
        candidates = self.candidates(place)
        if len(place.piece) > 1:
            candidates = [reading for reading in candidates if self._is_attested(place, reading)]
        if len(candidates) == 1 or place.character not in self.readings:
            return candidates[0]
        scores = [sum(self.weights.get(name, 0) for name in names) for names in features(place, candidates)]
        return candidates[scores.index(max(scores))]


@cache
def shipped_model() -> PolyphoneModel:
    return PolyphoneModel(**json.loads(MODEL_PATH.read_text(encoding="utf-8")))


@cache
def _cues() -> dict[str, list[tuple[list[str], re.Pattern[str]]]]:
    return {
        piece: [(reading.split("-"), re.compile(pattern)) for reading, _, pattern in (c.partition(" ") for c in cues)]
        for piece, cues in read_rows(FOLDER / "cues.tsv").items()
    }


def _cued(place: Place) -> str | None:
    if place.piece not in _cues():
        return None
    context = f"{place.before}/{_tag(place.before)}_{place.after}/{_tag(place.after)}"
    return next((readings[place.offset] for readings, cue in _cues()[place.piece] if cue.search(context)), None)


def choose_reading(place: Place, model: PolyphoneModel) -> str:
    """Numbered pinyin before sandhi, or ERHUA."""
    if cued := _cued(place):
        return cued
    if len(place.piece) > 1 and place.piece in PREFERRED:
        return PREFERRED[place.piece][place.offset]
    if place.character == "儿" and len(place.piece) == 1:
        return ERHUA if len(place.word) > 1 and not place.word.startswith("儿") and _tag(place.word) != "nr" else "er2"
    # Where both dictionaries agree, or on a neutral tone, they are more reliable than the labels that the model saw.
    listed = readings_in(cedict_phrases(), place.piece, place.offset)
    if len(listed) == 1 and (
        listed[0][-1] == "5" or listed == readings_in(pypinyin_phrases(), place.piece, place.offset)
    ):
        return listed[0]
    return model.choose(place)
