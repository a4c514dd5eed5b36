import pytest
import torch

from tts_torch.compute.arrays import HUGE_PAGE_FLOATS, large_buffer, take

TABLE = torch.arange(60.0).view(5, 4, 3)


@pytest.mark.parametrize("table", [TABLE, TABLE[..., :2], TABLE.clone().requires_grad_()])
@pytest.mark.parametrize("rows", [2, [3, 0], [[1, 1], [0, 2]]])
def test_every_route_takes_what_indexing_would(table, rows):
    rows = torch.tensor(rows)
    assert torch.equal(take(table, rows), table[rows]) and torch.equal(take(table, rows, 1), table[:, rows])
    assert take(table, rows).requires_grad == table.requires_grad


def test_a_large_buffer_begins_on_a_huge_page():
    buffer = large_buffer(HUGE_PAGE_FLOATS + 7, torch.device("cpu"))
    assert len(buffer) == HUGE_PAGE_FLOATS + 7 and buffer.data_ptr() % (4 * HUGE_PAGE_FLOATS) == 0
