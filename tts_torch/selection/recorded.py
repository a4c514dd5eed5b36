"""Offers the units of recorded sentences, phrases and words as candidates, however preselection ranks them."""

import numpy as np
import torch

from tts_torch.compute.arrays import take
from tts_torch.compute.transfers import upload
from tts_torch.selection.inventory import NO_UNIT, Inventory
from tts_torch.selection.layout import IN_SENTENCE, IN_WORD, PART, PHONE, WORDS_AFTER, WORDS_BEFORE, Layout
from tts_torch.selection.targets import Targets

WIDEST_FIRST = np.array([IN_SENTENCE, WORDS_BEFORE, WORDS_AFTER, IN_WORD])
RANK_BITS = 24  # the low bits of a key, which hold its recording's rank
RANKS = 1 << RANK_BITS
SIEVE_PLACES = 16  # for each key, so that few hashes that were never recorded get through
SPARE_TAKES = 1  # tried beyond those wanted, in case one is banned or avoided
VOTING_TAKES = 8
VOTES = 840  # of one unit, shared among its takes
LEAST_SHARED = 0.5  # of a sentence's units, for it to count as a changed copy of a recording
_WIDTH_MARKS = np.arange(len(WIDEST_FIRST)) << 31


def _hashes(labels: np.ndarray) -> np.ndarray:
    """[N, len(LABELS)] -> [N, len(WIDEST_FIRST)], of which no two widths share a value."""
    return labels[:, WIDEST_FIRST] + _WIDTH_MARKS


class RecordedPhrases:
    """The units in the order of their hashes, once for each width of context. It works on the host, from text alone.

    The takes of one hash are in the order of their recordings' mean misfit, so all of a phrase offers the same take.
    """

    def __init__(self, inventory: Inventory) -> None:
        """Takes an inventory on the CPU."""
        self.labels, self.recording = inventory.labels.numpy(), inventory.recording.numpy()
        misfit = inventory.recording.bincount(inventory.misfit.double()) / inventory.recording.bincount().clamp(min=1)
        rank, by_time = misfit.argsort(stable=True).argsort(), inventory.start.argsort(stable=True)
        hashes = _hashes(self.labels)
        keys = torch.from_numpy(hashes) * RANKS + rank[inventory.recording, None]
        keys, order = keys[by_time].flatten().sort(stable=True)
        self.keys, self.units, self.recordings = keys.numpy(), by_time[order // len(WIDEST_FIRST)].numpy(), len(rank)
        self.sieve = np.zeros(1 << (SIEVE_PLACES * hashes.size // 2).bit_length(), bool)
        self.sieve[hashes & (len(self.sieve) - 1)] = True

    def _may_be_recorded(self, hashes: np.ndarray) -> np.ndarray:
        """Much quicker than a search, and false for most hashes of a new text."""
        return self.sieve.take(hashes & (len(self.sieve) - 1))

    def _takes(self, keys: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
        """Keys [...] -> [..., count] twice: the units from each key on, and their keys less that one."""
        places = self.keys.searchsorted(keys)[..., None] + np.arange(count)
        apart = self.keys.take(places, mode="clip") - keys[..., None]
        return self.units.take(places, mode="clip"), np.where(apart >= 0, apart, RANKS)

    def _usable_takes(
        self, hashes: np.ndarray, labels: np.ndarray, count: int, banned: np.ndarray | None
    ) -> np.ndarray:
        """Hashes [M] of targets with these labels -> [M, count] units or NO_UNIT."""
        units, rank = self._takes(hashes * RANKS, count)
        fits = rank < RANKS
        for label in (PHONE, PART):  # two contexts can share a hash
            fits &= self.labels[units, label] == labels[:, label, None]
        return np.where(fits if banned is None else fits & ~banned[units], units, NO_UNIT)

    def _adopt_sentences(self, labels: np.ndarray, sentence: np.ndarray) -> np.ndarray:
        """Where a new sentence is mostly one recording's phrases, label those targets as that recording's sentence.

        Changes `labels` [N, len(LABELS)], and returns the rows that it changed.
        """
        hashes = _hashes(labels)[:, :3]
        passes = self._may_be_recorded(hashes)
        rows = (np.bincount(sentence, (passes[:, 1] | passes[:, 2]) - LEAST_SHARED) >= 0)[sentence].nonzero()[0]
        if not len(rows):
            return rows
        keys, sentence = hashes[rows] * RANKS, np.unique(sentence[rows], return_inverse=True)[1]
        rank = self._takes(keys, VOTING_TAKES)[1]
        is_recorded, rank = rank[:, 0, 0] < RANKS, rank[:, 1:]
        is_take = rank < RANKS
        shares = is_take * (VOTES // is_take.sum(2, keepdims=True).clip(min=1))  # a rare phrase says more
        cells = sentence[:, None, None] * self.recordings + rank * is_take
        votes = np.bincount(cells.ravel(), shares.ravel(), (sentence[-1] + 1) * self.recordings)
        units, apart = self._takes(keys[:, 1:] + votes.reshape(-1, self.recordings).argmax(1)[sentence, None], 1)
        before, after = apart[..., 0].T == 0
        is_shared = before | after
        adopts = is_shared & ~is_recorded & (np.bincount(sentence, is_shared - LEAST_SHARED) >= 0)[sentence]
        labels[rows[adopts], IN_SENTENCE] = self.labels[np.where(before, *units[..., 0].T)[adopts], IN_SENTENCE]
        return rows[adopts]

    def aim_at_takes(self, targets: Targets, layout: Layout, inventory: Inventory, banned: np.ndarray | None) -> None:
        """Where a target is part of a recorded sentence, what the speaker said replaces what was predicted.

        So it does in the shared part of a changed copy, but not where the pitch carries meaning. That part takes the
        recording's label in the layout too.
        """
        labels = layout.labels.numpy()
        adopted = self._adopt_sentences(labels, layout.sentence.numpy())
        rows = self._may_be_recorded(labels[:, IN_SENTENCE]).nonzero()[0]
        found = self._usable_takes(labels[rows, IN_SENTENCE].astype(np.int64), labels[rows], 1, banned)[:, 0]
        if not len(adopted) and (found == NO_UNIT).all():
            return
        units, most_insistence = np.zeros(len(labels), np.int64), np.full(len(labels), -1, np.float32)
        units[rows], most_insistence[rows] = found.clip(min=0), np.where(found == NO_UNIT, -1, 1)
        most_insistence[adopted] = most_insistence[adopted].clip(max=0)
        takes, most, sentence = upload(targets.labels.device, units, most_insistence, labels[:, IN_SENTENCE])
        is_take, own = targets.insistence <= most, targets.labels[:, IN_SENTENCE]
        torch.where(is_take, sentence, own, out=own)
        torch.where(is_take[:, None], take(inventory.acoustics, takes), targets.acoustics, out=targets.acoustics)
        for pressure in (targets.insistence, targets.haste):
            pressure.masked_fill_(is_take, 0)

    def offers(self, labels: np.ndarray, count: int, banned: np.ndarray | None, avoid: np.ndarray | None) -> np.ndarray:
        """[N, count] recordings of each target's own words, and then NO_UNIT.

        The best take at each width of context comes before the second at any.
        """
        hashes = _hashes(labels)
        rows, width = self._may_be_recorded(hashes).nonzero()
        units = self._usable_takes(hashes[rows, width], labels[rows], count + SPARE_TAKES, banned)
        if avoid is not None:
            units[self.recording[units] == avoid[rows, None]] = NO_UNIT
        found = np.full((len(labels), count + SPARE_TAKES, len(WIDEST_FIRST)), NO_UNIT)
        found[rows, :, width] = units
        cells = (found.ravel() != NO_UNIT).nonzero()[0]
        rows = cells // found[0].size
        slot = np.arange(len(rows)) - rows.searchsorted(rows)
        offered = np.full((len(labels), count + 1), NO_UNIT)  # what is not wanted goes to a spare place
        offered[rows, np.minimum(slot, count)] = found.ravel()[cells]
        return offered[:, :count]
