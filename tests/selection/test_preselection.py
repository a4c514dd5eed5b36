import numpy as np
import pytest
import torch

from tts_torch.selection.pools import make_pools
from tts_torch.selection.preselection import lowest


def ranked(width, count):
    """The true ranks of the columns that are found."""
    scores = torch.rand(200, width, generator=torch.Generator().manual_seed(0)).argsort() - 7.0
    return scores.gather(1, lowest(scores.clone(), count, torch.arange(width, dtype=torch.int32))) + 7


@pytest.mark.parametrize(("width", "count"), [(2, 2), (16, 5), (64, 16)])
def test_among_few_scores_the_lowest_are_those_of_a_sort(width, count):
    assert (ranked(width, count) == torch.arange(count)).all()


@pytest.mark.parametrize("width", [256, 2048])
def test_among_many_the_best_is_first_and_few_of_the_next_are_lost(width):
    ranks = ranked(width, 16)
    assert (ranks[:, 0] == 0).all() and (ranks.diff() > 0).all() and (ranks < 16).float().mean() > 0.85


def test_a_target_is_sent_to_a_pool_with_all_units_of_its_own_context():
    random = np.random.default_rng(0)
    near, places = random.integers(0, 12, 330), random.permutation(12)
    costs = 3.0 * np.abs(places[:, None] - places)
    pools = make_pools([np.arange(300), np.arange(300, 330), np.arange(0)], near, costs, 128)
    for phone in range(12):
        assert set(np.flatnonzero(near[:300] == phone)) <= set(pools.units[pools.choice[0, phone]]) <= set(range(300))
    small = pools.choice[1, 0]
    assert sorted(pools.units[small][~pools.is_filler[small]]) == list(range(300, 330))
