from typing import NamedTuple

import numpy as np
import torch

from tts_torch.compute.transfers import _moved_together, download, upload

CPU = torch.device("cpu")


class Pair(NamedTuple):
    first: object
    second: object


def test_one_copy_carries_every_type_shape_and_stride():
    grid = torch.arange(12).view(3, 4)
    items = (np.array([True, False, True]), Pair(grid.T, None), (grid[:1, 1].short(), grid[:0], grid / 2), 7)
    flags, pair, (lone, empty, halves), number = _moved_together(items, CPU)
    assert flags.tolist() == [True, False, True] and number == 7 and pair.second is None
    assert torch.equal(pair.first, grid.T) and torch.equal(halves, grid / 2)
    assert (lone.tolist(), lone.dtype, empty.shape) == ([1], torch.int16, (0, 4))
    assert len({each.untyped_storage().data_ptr() for each in (flags, pair.first, lone, halves)}) == 1


def test_nothing_is_copied_on_the_cpu():
    array = np.zeros(3)
    assert np.shares_memory(download(*upload(CPU, array))[0], array)
