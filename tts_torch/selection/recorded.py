"""Offers the units of recorded sentences, phrases and words as candidates, however preselection ranks them."""

import torch
from torch import Tensor

from tts_torch.compute.arrays import take
from tts_torch.selection.inventory import Inventory
from tts_torch.selection.layout import IN_SENTENCE, IN_WORD, PART, PHONE, WORDS_AFTER, WORDS_BEFORE, Layout
from tts_torch.selection.targets import Targets

WIDEST_FIRST = (IN_SENTENCE, WORDS_BEFORE, WORDS_AFTER, IN_WORD)
RANK_BITS = 24  # the low bits of a key, which hold its recording's rank
RANKS = 1 << RANK_BITS
SPARE_TAKES = 1  # tried beyond those wanted, in case one is banned or avoided
VOTING_TAKES = 8
VOTES = 840  # of one unit, shared among its takes
LEAST_SHARED = 0.5  # of a sentence's units, for it to count as a changed copy of a recording


def _keys(labels: Tensor) -> Tensor:
    """[N, len(LABELS)] -> [len(WIDEST_FIRST), N] with the rank at zero."""
    return torch.stack([labels[:, label] for label in WIDEST_FIRST]).long() * RANKS


def _is_usable(units: Tensor, rank: Tensor, targets: Targets, inventory: Inventory, banned: Tensor | None) -> Tensor:
    """[N, K] twice -> [N, K]. Two contexts can share a hash, so the unit's type is checked too."""
    unit_type = slice(PHONE, PART + 1)
    fits = (rank < RANKS) & (take(inventory.labels[:, unit_type], units) == targets.labels[:, None, unit_type]).all(2)
    return fits if banned is None else fits & ~take(banned, units)


class RecordedPhrases:
    """For each width of context, the units in the order of their hashes.

    The takes of one hash are in the order of their recordings' mean misfit, so all of a phrase offers the same take.
    """

    def __init__(self, inventory: Inventory, device: torch.device) -> None:
        """Takes an inventory on the CPU."""
        misfit = inventory.recording.bincount(inventory.misfit.double()) / inventory.recording.bincount().clamp(min=1)
        rank, by_time = misfit.argsort(stable=True).argsort(), inventory.start.argsort(stable=True)
        keys, order = (_keys(inventory.labels) + rank[inventory.recording])[:, by_time].sort(stable=True)
        self.keys, self.units, self.recordings = keys.to(device), by_time[order].to(device), len(rank)

    def _takes(self, keys: Tensor, count: int) -> tuple[Tensor, Tensor]:
        """Keys [W, N] -> [W, N, count] twice: the places from each key on, and their keys less that one."""
        steps = torch.arange(count, device=keys.device)
        places = (torch.searchsorted(self.keys, keys)[..., None] + steps).clamp_(max=self.keys.shape[1] - 1)
        places = places.flatten(1)
        apart = self.keys.gather(1, places).view(*keys.shape, count) - keys[..., None]
        return self.units.gather(1, places).view_as(apart), apart.where(apart >= 0, RANKS)

    def adopt_sentences(self, targets: Targets, layout: Layout, inventory: Inventory) -> None:
        """Where a new sentence is mostly one recording's phrases, label those targets as that recording's sentence."""
        keys, sentence = _keys(targets.labels), layout.sentence.to(self.keys.device)
        sentences = int(layout.sentence[-1]) + 1
        _, rank = self._takes(keys, VOTING_TAKES)
        is_recorded, rank = rank[0, :, 0] < RANKS, rank[1:3]
        is_take = rank < RANKS
        shares = is_take * (VOTES // is_take.sum(2, keepdim=True).clamp(min=1))  # a rare phrase says more
        cells = sentence[:, None] * self.recordings + rank * is_take
        votes = keys.new_zeros(sentences * self.recordings).index_add_(0, cells.flatten(), shares.flatten())
        units, apart = self._takes(keys + take(votes.view(sentences, -1).argmax(1), sentence), 1)
        before, after = apart[1:3, :, 0] == 0
        is_shared = before | after
        surplus = torch.zeros(sentences, device=keys.device).index_add_(0, sentence, is_shared.float() - LEAST_SHARED)
        theirs = take(inventory.labels[:, IN_SENTENCE], torch.where(before, units[1, :, 0], units[2, :, 0]))
        adopts = is_shared & ~is_recorded & (take(surplus, sentence) >= 0) & (targets.insistence == 0)
        targets.labels[:, IN_SENTENCE] = torch.where(adopts, theirs, targets.labels[:, IN_SENTENCE])

    def aim_at_takes(self, targets: Targets, inventory: Inventory, banned: Tensor | None) -> None:
        """Where a target is part of a recorded sentence, what the speaker said replaces what was predicted."""
        units, rank = (each[0] for each in self._takes(_keys(targets.labels), 1))
        is_take = _is_usable(units, rank, targets, inventory, banned)
        targets.acoustics.copy_(torch.where(is_take, take(inventory.acoustics, units[:, 0]), targets.acoustics))
        for pressure in (targets.insistence, targets.haste):
            pressure.masked_fill_(is_take[:, 0], 0)

    def replace(
        self, units: Tensor, targets: Targets, inventory: Inventory, banned: Tensor | None, avoid: Tensor | None
    ) -> Tensor:
        """[N, R] `units`, of which the first give way to recordings of the target's own words.

        The best take at each width of context comes before the second at any.
        """
        count = units.shape[1]
        found, rank = (
            each.permute(1, 2, 0).flatten(1) for each in self._takes(_keys(targets.labels), count + SPARE_TAKES)
        )
        fits = _is_usable(found, rank, targets, inventory, banned)
        if avoid is not None:
            fits &= take(inventory.recording, found) != avoid[:, None]
        slot = torch.where(fits, fits.cumsum(1) - 1, count).clamp_(max=count)  # what is not wanted goes to a spare one
        return torch.cat([units, units[:, :1]], dim=1).scatter_(1, slot, found)[:, :count]
