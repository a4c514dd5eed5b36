"""Why each unit was chosen: its source and its sub-costs, computed again from a spoken sentence."""

from collections.abc import Iterable
from dataclasses import dataclass

import torch
from torch import Tensor

from tts_torch.engine import Engine
from tts_torch.features.acoustics import MEAN, PITCH, VOICING
from tts_torch.selection.costs import splice_mask
from tts_torch.selection.layout import PART
from tts_torch.selection.pairs import Candidates, Joins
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
    recording: str
    source_start: float  # seconds in the recording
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
    (_, layout, targets), provenance = engine.aim([spoken.utterance]), engine.provenance
    costs, inventory = engine.selector.costs, engine.selector.inventory
    units = torch.from_numpy(spoken.units).to(engine.device)[:, None]
    before, phone_class = units.roll(1, 0), costs.phone_class(targets)
    is_splice = splice_mask(targets, before, units, inventory)[:, 0] > 0

    measures = costs.target.measure(Candidates(targets, units, inventory, costs.phone_distances))
    target = _by_name(costs.target.names, costs.target.terms(measures, phone_class), costs.balance)
    measures = costs.join.measure(Joins(targets, before, units, inventory))
    join = _by_name(costs.join.names, costs.join.terms(measures, phone_class), (1 - costs.balance) * is_splice)

    phones = [("", PAUSE.ipa, 0.0)]  # with its word, and the factor on its pitch
    for word, pronunciation, pause in zip(*spoken.utterance, strict=True):
        phones += [(word.text, symbol, word.style.pitch) for symbol in phone_symbols(pronunciation)]
        phones += phones[:1] * pause
    acoustics = inventory.acoustics[units[:, 0]].cpu().numpy()
    hertz = engine.data.manifest.median_pitch * 2 ** (acoustics[:, MEAN + PITCH] / 12)
    hertz *= acoustics[:, MEAN + VOICING] >= 0.5
    seconds, parts = provenance.seconds(spoken.units).tolist(), layout.labels[:, PART].tolist()
    reports = []
    for row, (unit, splices) in enumerate(zip(spoken.units.tolist(), is_splice[:, 0].tolist(), strict=True)):
        text, symbol, factor = phones[spoken.phone[row]]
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
                pitch=float(hertz[row] * factor) or None,
                target=target[row],
                join=join[row],
            )
        )
    return reports
