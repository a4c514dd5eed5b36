"""Fits the phrasing models: the shipped statistics of read English, adapted to the speaker's pauses."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Annotated

import numpy as np
import torch

from train.config.options import Weight
from train.prosody.break_statistics import Phrased, Statistics, break_ngram, gather, transducer
from train.prosody.examples import ProsodyExamples
from tts_torch.compute.arrays import Arrays, with_prefix
from tts_torch.features.word_classes import CLASSES, PLAIN
from tts_torch.io.records import Between
from tts_torch.prosody.junctures import describe
from tts_torch.prosody.phrasing import PHRASING_MODELS, PhrasingModel
from tts_torch.text.records import Word

BASE_PATH = Path(__file__).with_name("breaks.npz")
ESTIMATORS = {"transducer": transducer, "ngram": break_ngram}
TRIED_BONUSES = (0.0, 1.0)
LEAST_GAIN = 0.02  # in break F1, for a trained model to replace punctuation
LEAST_UNMARKED_BREAKS = 20
MOST_TRIED_SENTENCES = 600

Paused = tuple[Sequence[Word], Sequence[bool]]  # a sentence, and whether a break follows each word


def read_base(path: Path = BASE_PATH) -> dict[str, Statistics]:
    with np.load(path, allow_pickle=False) as arrays:
        return {
            scheme: Statistics(*(arrays[f"{scheme}.{name}"].astype(float) for name in Statistics._fields))
            for scheme in CLASSES
        }


def by_scheme(sentences: Sequence[Paused]) -> dict[str, list[Phrased]]:
    """Every sentence in the plain classes, and those that can be tagged in tags too."""
    phrased = {PLAIN: [Phrased(describe(words, may_tag=False), breaks) for words, breaks in sentences]}
    for words, breaks in sentences:
        if (junctures := describe(words)).scheme != PLAIN:
            phrased.setdefault(junctures.scheme, []).append(Phrased(junctures, breaks))
    return phrased


def adapt(
    name: str, base: Mapping[str, Statistics], own: Mapping[str, Sequence[Phrased]], base_weight: float, bonus: float
) -> Arrays:
    arrays = {"break_bonus": torch.tensor([float(bonus)])}
    for scheme, sentences in own.items():
        statistics = gather(sentences, scheme, base[scheme].weights)
        arrays |= with_prefix(scheme, ESTIMATORS[name](base[scheme], statistics, base_weight))
    return arrays


def break_f1(model: PhrasingModel, sentences: Sequence[Paused]) -> float:
    """Over the gaps inside sentences."""
    said = np.array([is_break for _, breaks in sentences for is_break in breaks[:-1]], bool)
    predicted = np.array([is_break for words, _ in sentences for is_break in model.predict(words)[:-1]], bool)
    return float(2 * (said & predicted).sum() / max(said.sum() + predicted.sum(), 1))


def _paused(examples: ProsodyExamples) -> list[Paused]:
    chosen = [examples.corpus.utterances[index] for index in examples.sentences.nonzero()[:, 0].tolist()]
    return [(each.words, [bool(pause) for pause in each.pauses]) for each in chosen]


def _fit(
    name: str, examples: ProsodyExamples, base_weight: Weight, break_bonus: Annotated[float, Between(-100, 100)]
) -> Arrays:
    return adapt(name, read_base(), by_scheme(_paused(examples)), base_weight, break_bonus)


def fit_where_it_helps(sentences: Sequence[Paused], base_weight: float) -> Arrays:
    """The n-gram model, if one from half of the sentences beats punctuation on the other half. Else no arrays."""
    gaps = (pair for words, breaks in sentences for pair in zip(words[:-1], breaks, strict=False))
    if sum(is_break and not word.punctuation for word, is_break in gaps) < LEAST_UNMARKED_BREAKS:
        return {}
    base, model, tried = read_base(), PHRASING_MODELS["auto"], sentences[1::2][:MOST_TRIED_SENTENCES]
    half = adapt("ngram", base, by_scheme(sentences[::2]), base_weight, 0.0)
    f1, bonus = max(
        (break_f1(model(half | {"break_bonus": torch.tensor([each])}), tried), each) for each in TRIED_BONUSES
    )
    if f1 < break_f1(model({}), tried) + LEAST_GAIN:
        return {}
    return adapt("ngram", base, by_scheme(sentences), base_weight, bonus)


def _fit_auto(examples: ProsodyExamples, base_weight: Weight) -> Arrays:
    return fit_where_it_helps(_paused(examples), base_weight)


PHRASING_FITTERS: dict[str, Callable[..., Arrays]] = {
    "auto": _fit_auto,
    "punctuation": lambda examples: {},
    **{name: partial(_fit, name) for name in ESTIMATORS},
}
