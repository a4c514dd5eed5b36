"""Learns the first models of a speaker's phones, from the passages that rougher models can find in the text."""

from collections.abc import Sequence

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
LEAST_PHONES = 8
BELIEVED = 4.0  # chance gives such a surprise once in fifty probes
CERTAIN = 12.0
ENOUGH_CERTAIN = 30
ENOUGH_TO_LEARN = 8  # passages; with fewer, the articulatory model still has a say


def _probe_round(passages: list[Passage], sources: Sources, model: Model) -> dict[Passage, tuple[float, np.ndarray]]:
    """Each passage's surprise, and its frames' labels [T] by its best match."""

    def look_for(job: tuple[Passage, Heard]) -> tuple[float, np.ndarray]:
        passage, heard = job
        text = sources.near(passage)
        hit = probe(log_odds(heard, model(passage), sources.shares), text, sources.decoy.phones)
        phones = np.where(hit.written == UNLABELLED, UNLABELLED, text[hit.written])
        return hit.surprise, frame_labels(passage, heard, phones, sources.silence)

    heard = hear_phones(passages, model, sources.shares)
    jobs = [job for job in zip(passages, heard, strict=True) if len(job[1].phones) >= LEAST_PHONES]
    return {passage: found for (passage, _), found in zip(jobs, map_on_cores(look_for, jobs), strict=True)}


def _blend(first: Model, second: Model) -> Model:
    return lambda passage: (first(passage) + second(passage)) / 2


def _is_beyond_chance(surprises: Sequence[float]) -> bool:
    believed = sum(each > BELIEVED for each in surprises)
    return max(surprises, default=0) > CERTAIN or bdtrc(believed - 1, len(surprises), 2 * np.exp(-BELIEVED)) < 1e-3


def first_model(passages: Sequence[Passage], sources: Sources) -> tuple[Model, list[Passage]] | None:
    """With the passages that were found, the surest first. None if no more were found than chance would give."""
    order = [passages[index] for index in np.random.default_rng(0).permutation(len(passages))]
    articulatory = articulatory_model(sources.phones)
    model = articulatory
    found: dict[Passage, tuple[float, np.ndarray]] = {}
    unseen: dict[Passage, float] = {}  # models find again what they have learned from, so only a first probe is proof
    for number in range(MOST_ROUNDS):
        chosen = dict.fromkeys(order[index % len(order)] for index in range(number * PROBES, (number + 1) * PROBES))
        probed = _probe_round(list(chosen), sources, model)
        unseen = {passage: surprise for passage, (surprise, _) in probed.items()} | unseen
        found = {passage: each for passage, each in (found | probed).items() if each[0] > BELIEVED}
        if found:
            learned = learned_model(sources.phones, ((passage, labels) for passage, (_, labels) in found.items()))
            model = learned if len(found) >= ENOUGH_TO_LEARN else _blend(learned, articulatory)
        certain = sum(surprise > CERTAIN for surprise, _ in found.values())
        if number + 1 >= LEAST_ROUNDS and certain >= min(ENOUGH_CERTAIN, len(order) / 2):
            break
    if not found or not _is_beyond_chance(list(unseen.values())):
        return None
    return model, sorted(found, key=lambda passage: -found[passage][0])
