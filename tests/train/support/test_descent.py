"""Steps of descent, against PyTorch's own."""

from copy import deepcopy

import pytest
import torch

from train.support import optimisers
from train.support.shards import sharded_gradients
from tts_torch.compute.workers import one_thread_per_job

STEPS = 12


@pytest.mark.parametrize("name", ["Adam", "AdamW"])
def test_sharded_steps_are_those_of_the_whole_batch(name, two_threads):
    inputs, wanted = torch.randn(2, STEPS, 2, 5, 3, generator=torch.Generator().manual_seed(0))
    ours = torch.nn.Linear(3, 3)
    theirs, optimiser = deepcopy(ours), getattr(optimisers, name)([ours.weight, ours.bias], [0.1, 0.02], (0.8, 0.9))
    groups = [{"params": [theirs.weight]}, {"params": [theirs.bias], "lr": 0.02}]
    reference = getattr(torch.optim, name)(groups, 0.1, (0.8, 0.9), weight_decay=optimiser.decay)
    schedule = torch.optim.lr_scheduler.CosineAnnealingLR(reference, STEPS)

    def loss(*batch, model=ours):
        return (model(inputs[batch]) - wanted[batch]).square().sum()

    with one_thread_per_job(), sharded_gradients(optimiser.parameters, loss) as differentiate:
        for step in range(STEPS):
            differentiate(step)
            optimiser.step(optimisers.cosine_decay(step, STEPS))
            reference.zero_grad()
            loss(step, model=theirs).backward()
            torch.testing.assert_close(ours.weight.grad, theirs.weight.grad, atol=1e-4, rtol=1e-4)
            reference.step()
            schedule.step()
    torch.testing.assert_close(ours.state_dict(), theirs.state_dict())
