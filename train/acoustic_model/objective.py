"""The loss of the network on rows of the corpus, in shards that add up to it."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import torch
from torch import Tensor

from train.acoustic_model.dropout import MaskedNetwork
from train.support.shards import shard_count
from tts_torch.compute.arrays import take
from tts_torch.compute.workers import map_on_cores
from tts_torch.features.acoustics import GROUPS, WIDTH, column_groups
from tts_torch.selection.network import DILATIONS, AcousticNetwork

REACH = sum(DILATIONS)  # phones that the network sees on either side
GROUP_EMPHASIS = {"spectrum": 1.0, "energy": 2.0, "pitch": 2.0, "voicing": 0.5, "duration": 3.0}


class _Shard(NamedTuple):
    """A run of a batch's rows, with as many on either side as the network can see."""

    seen: slice  # of the batch
    own: slice  # of those seen


def _shards(rows: int, count: int) -> list[_Shard]:
    shards = []
    for first, end in pairwise(rows * each // count for each in range(count + 1)):
        start = max(first - REACH, 0)
        shards.append(_Shard(slice(start, end + REACH), slice(first - start, end - start)))
    return shards


class Objective:
    def __init__(
        self, network: AcousticNetwork, inputs: Sequence[Tensor], acoustics: Tensor, importance: Tensor
    ) -> None:
        """`acoustics` [P, parts, WIDTH] and `importance` [P, parts] are on the network's device."""
        self.network, self.device = network.eval(), acoustics.device
        self.inputs, self.importance = inputs, importance
        self.wanted = (acoustics - network.mean) / network.spread
        self.emphasis = torch.tensor([GROUP_EMPHASIS[group] for group in GROUPS])[column_groups()].to(self.device)
        self.learners = [MaskedNetwork(network) for _ in range(shard_count(self.device))]

    def _errors(self, predict: Callable[..., Any], rows: Tensor, shard: _Shard) -> tuple[Tensor, Tensor]:
        """Both [own rows, parts, WIDTH]: each value's share of the negative log-likelihood, and its log variance."""
        seen = rows[shard.seen]
        own, total = seen[shard.own], (take(self.importance, rows).sum() * WIDTH).clamp(min=1)
        mean, log_variance = (each[shard.own] for each in predict(*(take(column, seen) for column in self.inputs)))
        errors = (take(self.wanted, own) - mean).square() * (-log_variance).exp() + log_variance
        return errors * (take(self.importance, own) / total)[:, :, None], log_variance

    def loss(self, rows: Tensor, masks: Sequence[Tensor], number: int) -> Tensor:
        """Of one shard of the batch."""
        shard = _shards(len(rows), len(self.learners))[number]
        predict = partial(self.learners[number], [mask[shard.seen] for mask in masks])
        errors, log_variance = self._errors(predict, rows, shard)
        # Scaling by the deviation stops the network from neglecting the columns that are hard to predict.
        return (errors * ((log_variance.detach() / 2).exp_() * self.emphasis)).sum()

    @torch.no_grad()
    def negative_log_likelihood(self, rows: Tensor) -> Tensor:
        """Without dropout."""
        shards = _shards(len(rows), len(self.learners))
        errors = map_on_cores(lambda shard: self._errors(self.network, rows, shard)[0], shards, self.device)
        return torch.cat(list(errors)).sum()
