import numpy as np
import pytest

from tts_torch.compute.bucketing import buckets_by_length, even_buckets

MOST = 4096


@pytest.mark.parametrize(("count", "workers"), [(170, 2), (1000, 2), (1000, 6), (700, 4)])
def test_workers_get_equal_shares_of_bounded_buckets(count, workers):
    lengths = np.random.default_rng(0).integers(15, 45, count).tolist()
    buckets = even_buckets(lengths, MOST, workers)
    assert sorted(index for bucket in buckets for index in bucket) == list(range(count))
    padded = [len(bucket) * lengths[bucket[-1]] for bucket in buckets]
    assert len(buckets) % workers == 0 and max(padded) <= MOST and min(padded) > max(padded) / 2


@pytest.mark.parametrize(("lengths", "workers"), [([], 2), ([30] * 9, 2), ([30] * 500, 1), ([9000] * 3, 2)])
def test_what_cannot_be_shared_better_keeps_its_buckets(lengths, workers):
    assert even_buckets(lengths, MOST, workers) == list(buckets_by_length(lengths, MOST))
