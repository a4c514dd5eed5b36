"""Learns the first models of a speaker's phones, from the passages that rougher models can find in the text."""

from collections.abc import Mapping, Sequence
from itertools import cycle, islice
from typing import NamedTuple

import numpy as np
from scipy.special import bdtrc

from train.cutting.hearing import Heard, hear_phones
from train.cutting.models import UNLABELLED, Model, articulatory_model, learned_model
from train.cutting.passages import Passage
from train.cutting.probing import frame_labels, log_odds, probe
from train.cutting.sources import Sources
from tts_torch.compute.workers import map_on_cores

PROBES = 32  # passages in a round
LEAST_ROUNDS, MOST_ROUNDS = 3, 14
LEAST_PHONES = 5
BELIEVED, SURE, CERTAIN = 4.0, 7.0, 12.0  # surprises, which chance gives once in 50, 1,000 and 150,000 probes
ENOUGH_CERTAIN = 30
ENOUGH_TO_LEARN = 8  # passages; with fewer, the articulatory model still has a say
MOST_BY_CHANCE = 1e-3


class _Probed(NamedTuple):
    surprise: float
    labels: np.ndarray  # [T] by the best match


def _probe_all(passages: list[Passage], sources: Sources, model: Model) -> dict[Passage, _Probed]:
    def look_for(job: tuple[Passage, Heard]) -> _Probed:
        passage, heard = job
        text = sources.text_of(passage).phones
        hit = probe(log_odds(heard, model(passage), sources.shares), text, sources.decoy.phones)
        phones = np.where(hit.written == UNLABELLED, UNLABELLED, text[hit.written])
        return _Probed(hit.surprise, frame_labels(passage, heard, phones, sources.silence))

    heard = hear_phones(passages, model, sources.shares)
    jobs = [job for job in zip(passages, heard, strict=True) if len(job[1].phones) >= LEAST_PHONES]
    return {passage: found for (passage, _), found in zip(jobs, map_on_cores(look_for, jobs), strict=True)}


def _above(surprise: float, probed: Mapping[Passage, _Probed]) -> dict[Passage, _Probed]:
    return {passage: each for passage, each in probed.items() if each.surprise > surprise}


def _model(found: Mapping[Passage, _Probed], sources: Sources) -> Model:
    articulatory = articulatory_model(sources.phones)
    if not found:
        return articulatory
    learned = learned_model(sources.phones, {passage: each.labels for passage, each in found.items()})
    return learned if len(found) >= ENOUGH_TO_LEARN else lambda passage: (learned(passage) + articulatory(passage)) / 2


def _is_beyond_chance(probed: Mapping[Passage, _Probed]) -> bool:
    """Real words come in runs that the decoy lacks, so chance is given twice its due."""
    as_many = bdtrc(len(_above(SURE, probed)) - 1, len(probed), 2 * np.exp(-SURE))
    return bool(_above(CERTAIN, probed) or as_many < MOST_BY_CHANCE)


def first_model(passages: Sequence[Passage], sources: Sources) -> tuple[Model, list[Passage]] | None:
    """With the passages that were found, the surest first. None if no more were found than chance would give."""
    waiting = cycle([passages[index] for index in np.random.default_rng(0).permutation(len(passages))])
    probed: dict[Passage, _Probed] = {}
    for number in range(1, MOST_ROUNDS + 1):
        chosen = list(islice(waiting, min(PROBES, len(passages))))
        probed |= _probe_all(chosen, sources, _model(_above(BELIEVED, probed), sources))
        if number >= LEAST_ROUNDS and len(_above(CERTAIN, probed)) >= min(ENOUGH_CERTAIN, len(passages) / 2):
            break
    if not _is_beyond_chance(probed):
        return None
    found = _above(SURE, probed)
    return _model(found, sources), sorted(found, key=lambda passage: -found[passage].surprise)
