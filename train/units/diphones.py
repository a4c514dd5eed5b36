"""A small voice with one instance of each diphone, after "The UPC Text-to-Speech System for Spanish and Catalan"."""

from dataclasses import replace

import numpy as np
import torch
from torch import Tensor

from train.units.measuring import CorpusUnits
from train.units.ranking import diphone_of, rank_within
from tts_torch.features.acoustics import END, FRAME_RATE, MEAN, PITCH, START, UNIT_CEPSTRA
from tts_torch.features.phoneset import PhoneSet
from tts_torch.selection.inventory import Inventory
from tts_torch.selection.layout import PHONE
from tts_torch.text.phones import MANNERS

CLUSTER = {0: "stop", 1: "liquid", 3: "vowel"}  # by half-phones from its start
PITCH_LEVELS = (1.5, 3.0)  # semitones from the speaker's median
SHORTEST_SHARE = 0.9  # of the usual duration of the unit's type
MARGIN_SECONDS = 0.012  # kept around each diphone, for the fades and shifts of its joins
OPENING_SILENCE_SECONDS = 0.1


def one_of_each_diphone(units: CorpusUnits, usable: Tensor, phones: PhoneSet) -> Tensor:
    """[N] bool: of the instances long enough and nearest the mean pitch, the one with the most usual boundaries.

    A stop, a liquid and a vowel blend too much to be cut, so one of each such cluster is kept too.
    """
    layout, acoustics = units.layout, units.acoustics
    is_opening = layout.unit_type % layout.parts > 0  # a diphone is a second half and the first half that follows it
    at_cut = torch.where(
        is_opening[:, None], acoustics[:, START:][:, :UNIT_CEPSTRA], acoustics[:, END:][:, :UNIT_CEPSTRA]
    )
    count = layout.unit_type.bincount().clamp(min=1)
    usual = torch.zeros(len(count), UNIT_CEPSTRA).index_add_(0, layout.unit_type, at_cut) / count[:, None]
    seconds = units.frames.diff()[:, 0] / FRAME_RATE
    is_short = seconds < SHORTEST_SHARE * (layout.unit_type.bincount(seconds) / count)[layout.unit_type] - 1e-6
    pitch_level = torch.bucketize(acoustics[:, MEAN + PITCH].abs(), torch.tensor(PITCH_LEVELS))
    half = 1e4 * ~usable + 1e3 * is_short + 1e2 * pitch_level + (at_cut - usual[layout.unit_type]).norm(dim=1)
    best = is_opening & (rank_within(diphone_of(layout), half + half.roll(-1)) == 0)
    phone = layout.labels[:, PHONE].long()
    manner, opens_cluster, cluster = torch.from_numpy(phones.manners)[phone], is_opening, torch.zeros_like(phone)
    for step, wanted in CLUSTER.items():
        opens_cluster = opens_cluster & (manner.roll(-step) == MANNERS.index(wanted))
        cluster = cluster * len(phones) + phone.roll(-step)
    whole = opens_cluster & (rank_within((cluster + 1) * opens_cluster, half + half.roll(-3)) == 0)
    best |= whole | whole.roll(2)
    return best | best.roll(1)


def compact(inventory: Inventory, audio: Tensor, sample_rate: int) -> tuple[Inventory, Tensor]:
    """Keep only the audio that the inventory uses."""
    margin, silence = round(MARGIN_SECONDS * sample_rate), round(OPENING_SILENCE_SECONDS * sample_rate)
    is_used = np.zeros(len(audio), bool)
    is_used[:silence] = is_used[-silence:] = True
    for start, end in zip(inventory.start.tolist(), inventory.end.tolist(), strict=True):
        is_used[max(start - margin, 0) : end + margin] = True
    kept = torch.from_numpy(np.flatnonzero(is_used))
    epochs = inventory.epochs[torch.from_numpy(is_used)[inventory.epochs]]
    start, end, epochs = (torch.searchsorted(kept, each) for each in (inventory.start, inventory.end, epochs))
    return replace(inventory, start=start, end=end, epochs=epochs), audio[kept]
