"""Why each unit was chosen: its source and its sub-costs, computed again from a spoken sentence."""

from collections.abc import Iterable
from dataclasses import dataclass

import torch
from torch import Tensor

from tts_torch.engine import Engine
from tts_torch.features.acoustics import MEAN, VOICING
from tts_torch.selection.layout import PART
from tts_torch.selection.pairs import Candidates, Joins
from tts_torch.selection.steering import asked_shifts, shifted
from tts_torch.selection.subcosts import PACE
from tts_torch.text.phones import PAUSE
from tts_torch.text.records import phone_symbols
from tts_torch.waveform.spoken import Spoken


@dataclass(frozen=True)
class UnitReport:
    unit: int  # its row in the voice's inventory, which `tts-torch ban` takes
    voice: str
    word: str  # empty in a pause
    phone: str  # "_" in a pause
    part: int  # which part of its phone, from 0
    start: float  # seconds in the speech
    end: float
    recording: str  # as the user has it, before any cutting into sentences
    source_start: float  # seconds in its file
    source_end: float
    is_splice: bool  # it is joined to a unit that was not recorded just before it
    pitch: float | None  # Hz, or None if it is unvoiced
    target: dict[str, float]  # weighted, so that they add up to what the search counted
    join: dict[str, float]  # with the unit before; all zero unless it is a splice


def _by_name(names: list[str], terms: Iterable[Tensor], share: Tensor) -> list[dict[str, float]]:
    """Terms of N values each, and the share [N, 1] of them that counts -> N tables."""
    table = torch.stack([term.flatten() for term in terms], dim=1) * share
    return [dict(zip(names, row, strict=True)) for row in table.tolist()]


@torch.no_grad()
def explain_sentence(engine: Engine, voice: str, spoken: Spoken, origin: int, sample_rate: int) -> list[UnitReport]:
    """`origin` is the sentence's first sample in a speech of that `sample_rate`."""
    (segments, layout, targets), provenance = engine.aim([spoken.utterance]), engine.provenance
    if (asked := asked_shifts([spoken.utterance], segments, layout)) is not None:
        targets = shifted(targets, asked)
    costs, inventory = engine.selector.costs, engine.selector.inventory
    units = torch.from_numpy(spoken.units).to(engine.device)[:, None]
    before, phone_class = units.roll(1, 0), costs.phone_class(targets)
    joins = Joins(targets, before, units, inventory)
    is_splice = joins.splices()[:, 0] > 0

    pairs = Candidates(targets, units, inventory, costs.phone_distances)
    target = _by_name(costs.target.names, costs.target.terms(costs.target.measure(pairs), phone_class), costs.balance)
    if engine.predictor.calibration.haste:
        target = [own | {PACE: cost} for own, cost in zip(target, pairs.pace_cost[:, 0].tolist(), strict=True)]
    measures = costs.join.measure(joins)
    join = _by_name(costs.join.names, costs.join.terms(measures, phone_class), (1 - costs.balance) * is_splice)

    phones = [("", PAUSE.ipa)]  # with its word
    for word, pronunciation, pause in zip(*spoken.utterance, strict=True):
        phones += [(word.text, symbol) for symbol in phone_symbols(pronunciation)]
        phones += phones[:1] * pause
    hertz = spoken.pitch * (inventory.acoustics[units[:, 0], MEAN + VOICING].cpu().numpy() >= 0.5)
    seconds, parts = provenance.seconds(spoken.units).tolist(), layout.labels[:, PART].tolist()
    reports = []
    for row, (unit, splices) in enumerate(zip(spoken.units.tolist(), is_splice[:, 0].tolist(), strict=True)):
        text, symbol = phones[spoken.phone[row]]
        reports.append(
            UnitReport(
                unit=unit,
                voice=voice,
                word=text,
                phone=symbol,
                part=parts[row],
                start=(origin + int(spoken.start[row])) / sample_rate,
                end=(origin + int(spoken.end[row])) / sample_rate,
                recording=provenance.names[provenance.recording[unit]],
                source_start=seconds[row][0],
                source_end=seconds[row][1],
                is_splice=splices,
                pitch=(float(hertz[row]) or None) if text else None,
                target=target[row],
                join=join[row],
            )
        )
    return reports
