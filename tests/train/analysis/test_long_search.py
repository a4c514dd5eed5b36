import pytest
import torch

from train.analysis.long_search import STRETCH, long_path
from tts_torch.compute.viterbi import best_path


@pytest.mark.parametrize("steps", [1, 2, STRETCH, STRETCH + 1, STRETCH + 2, 5 * STRETCH + 7])
@pytest.mark.parametrize("lattices", [1, 3])
def test_the_path_is_that_of_a_search_step_by_step(steps, lattices):
    generator = torch.Generator().manual_seed(steps)
    node, edge = torch.zeros(steps, lattices, 4), torch.randn(steps, lattices, 4, 4, generator=generator)
    node[0] = torch.randn(lattices, 4, generator=generator)
    edge[..., 1:].masked_fill_(edge[..., 1:] > 0.5, torch.inf)
    assert torch.equal(long_path(node[0], edge[1:].transpose(0, 1)).T, best_path(node.double(), edge.double()))
