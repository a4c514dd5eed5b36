from itertools import product

import pytest
import torch

from tts_torch.compute.soft_viterbi import expected_loss
from tts_torch.compute.viterbi import best_path
from tts_torch.selection.search import Padding

LENGTHS, STATES = [5, 1, 3, 4], 3


def random_lattices(seed):
    generator = torch.Generator().manual_seed(seed)
    padding = Padding.of(torch.repeat_interleave(torch.tensor(LENGTHS)), torch.device("cpu"))
    node, edge = (torch.rand(sum(LENGTHS), *[STATES] * rank, generator=generator) for rank in (1, 2))
    return padding.pad(node), padding.pad(edge)


def total(node, edge, lattice, path):
    nodes = sum(node[step, lattice, state] for step, state in enumerate(path))
    return nodes + sum(edge[step, lattice, path[step - 1], path[step]] for step in range(1, len(path)))


@pytest.mark.parametrize("seed", range(10))
def test_the_best_path_is_the_cheapest_of_all(seed):
    node, edge = random_lattices(seed)
    found = best_path(node, edge)
    for lattice, length in enumerate(LENGTHS):
        cheapest = min(product(range(STATES), repeat=length), key=lambda path: total(node, edge, lattice, path))
        assert tuple(found[:length, lattice].tolist()) == cheapest


@pytest.mark.parametrize("temperature", [0.05, 1.0])
def test_the_expected_loss_is_the_weighted_mean_over_all_paths(temperature):
    costs, losses = random_lattices(0), random_lattices(1)
    found = expected_loss(*costs, *losses, temperature)
    for lattice, length in enumerate(LENGTHS):
        paths = list(product(range(STATES), repeat=length))
        cost, loss = (torch.stack([total(*each, lattice, path) for path in paths]) for each in (costs, losses))
        assert torch.isclose(found[lattice], ((cost / -temperature).softmax(0) * loss).sum(), rtol=1e-4)


def test_a_narrow_beam_drops_a_path_that_starts_badly():
    node = torch.tensor([[[0.0, 5.0]], [[0.0, 0.0]]])
    edge = torch.tensor([[10.0, 10.0], [0.0, 0.0]]).expand(2, 1, 2, 2)
    assert best_path(node, edge, beam=6)[0] == 1 and best_path(node, edge, beam=4)[0] == 0


@pytest.mark.parametrize("steps", [1, 2, 4])
def test_the_expected_loss_has_the_gradient_of_finite_differences(steps):
    lattices = [each[:steps, :2].double().requires_grad_() for seed in (0, 1) for each in random_lattices(seed)]
    assert torch.autograd.gradcheck(lambda *given: expected_loss(*given, 0.3), lattices)


def test_the_gradient_keeps_its_precision_over_long_lattices_with_large_and_forbidden_costs():
    generator = torch.Generator().manual_seed(0)
    node, edge, *losses = (8 * torch.rand(150, 2, *[6] * rank, generator=generator) for rank in (1, 2, 1, 2))
    node[:, :, 0], edge[:, :, 2, 3], edge[0], losses[1][0] = 1e3, torch.inf, torch.nan, torch.nan

    def gradients(dtype):
        costs = [each.to(dtype, copy=True).requires_grad_() for each in (node, edge)]
        return torch.autograd.grad(expected_loss(*costs, *(each.to(dtype) for each in losses), 0.25).sum(), costs)

    torch.testing.assert_close(gradients(torch.float32), gradients(torch.float64), atol=0.01, rtol=0, check_dtype=False)
