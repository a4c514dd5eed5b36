"""Chooses a homograph's reading by a log-linear model of the tagger's scores and the words around it.

Features of a part of speech are shared by all homographs, so a reading with no training examples can still win.
"""

from bisect import bisect_left
from collections.abc import Sequence
from functools import cache

import numpy as np

from tts_torch.text.en.data import FUNCTION_WORDS, HOMOGRAPHS_PATH
from tts_torch.text.en.homographs import READINGS, Reading
from tts_torch.text.en.tagger import REACH, context_features, load_tagger, neighbour, treebank_tokens, word_features
from tts_torch.text.linear import LinearModel
from tts_torch.text.tokens import Token

PENN_TAGS = {
    "N": ("NN", "NNS"),
    "P": ("NNP", "NNPS"),
    "J": ("JJ", "RB"),
    "V": ("VB", "VBP", "VBZ", "VBG"),
    "D": ("VBD", "VBN"),
}
TOPIC_REACH = 12  # words on each side
# How far the tagger puts a reading behind the best, as features that add up. One margin of its training is 1.
_SHORTFALLS = (0.0, 0.15, 0.3, 0.5, 0.75, 1.0, 1.3, 1.6, 2.0, 2.5)


@cache
def _labels_of(kinds: str) -> list[int]:
    tags = {tag for kind in kinds for tag in PENN_TAGS[kind]}
    return [index for index, label in enumerate(load_tagger().model.labels) if label.partition(" ")[2] in tags]


@cache
def _shortfall_names(name: str) -> list[str]:
    return [f"{name} {step}" for step in _SHORTFALLS]


def _shortfall_features(name: str, scores: np.ndarray, readings: Sequence[Reading]) -> list[list[str]]:
    by_label = scores.tolist()
    best = [max([by_label[label] for label in _labels_of(each.kinds)]) for each in readings]
    return [_shortfall_names(name)[: bisect_left(_SHORTFALLS, max(best) - own)] for own in best]


def reading_features(tokens: Sequence[Token], index: int) -> list[list[str]]:
    """For each reading of the homograph at `index`."""
    tagger, word, first = load_tagger(), tokens[index].text, max(0, index - REACH)
    readings = READINGS[word]
    window, starts = treebank_tokens(
        (token.text.capitalize() if token.is_capitalised else token.text, token.punctuation)
        for token in tokens[first : index + 3]
    )
    entries, centre = [tagger.describe(token) for token in window], starts[index - first]
    context = context_features(entries, centre)
    context_scores, word_scores = tagger.model.scores([context, word_features(entries, centre)])
    left, right = neighbour(entries, centre - 1), neighbour(entries, centre + 1)
    case = "first" if index == 0 else f"capital {tokens[index].is_capitalised}"
    shared = [*context, case, f"{case} {right.usual}"]
    topic = {token.text for token in tokens[max(0, index - TOPIC_REACH) : index + TOPIC_REACH]} - {word}
    own = ["", case, f"< {left.word}", f"> {right.word}", f"< {left.usual}", f"> {right.usual}", context[-1]]
    if set(readings[0].kinds) & set(readings[1].kinds) or any("P" in each.kinds or each.cues for each in readings):
        own += sorted(topic - FUNCTION_WORDS)
    by_tagger = _shortfall_features("tagger", context_scores + word_scores, readings)
    by_context = _shortfall_features("context", context_scores, readings)
    return [
        [
            f"rank {rank}",
            *by_tagger[rank],
            *by_context[rank],
            *["cue"] * len(topic.intersection(reading.cues)),
            *[f"{kind} {feature}" for kind in reading.kinds for feature in shared],
            *[f"{word} {reading.name} {feature}" for feature in own if rank],
        ]
        for rank, reading in enumerate(readings)
    ]


@cache
def _shipped_model() -> LinearModel:
    return LinearModel.load(HOMOGRAPHS_PATH)


def choose_reading(tokens: Sequence[Token], index: int, model: LinearModel | None = None) -> Reading:
    scores = (model or _shipped_model()).scores(reading_features(tokens, index))
    return READINGS[tokens[index].text][scores.argmax()]
