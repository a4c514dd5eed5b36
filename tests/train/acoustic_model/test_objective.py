"""The network's loss, in shards."""

import pytest
import torch

from train.acoustic_model import objective
from train.acoustic_model.dropout import MaskTable
from tts_torch.compute.devices import CPU
from tts_torch.features.acoustics import WIDTH
from tts_torch.selection.network import AcousticNetwork


@pytest.mark.parametrize("count", [7, 41])
def test_the_shards_of_a_batch_add_up_to_it_though_they_part_a_sentence(count, monkeypatch):
    torch.manual_seed(0)
    network, rows = AcousticNetwork(9, 4, 16, 2), torch.arange(count)
    inputs = [torch.randint(9, (count,)), torch.randn(count, 4), rows // 30]
    data, masks = (torch.randn(count, 2, WIDTH), torch.rand(count, 2)), MaskTable(0.3, 16, CPU).draw(count)

    def gradients(shards):
        monkeypatch.setattr(objective, "shard_count", lambda device: shards)
        own = objective.Objective(network, inputs, *data)
        loss = sum(own.loss(rows, masks, number) for number in range(shards))
        return torch.autograd.grad(loss, list(network.parameters()))

    torch.testing.assert_close(gradients(2), gradients(1))
    assert 0.2 < float((torch.stack(masks) == 0).float().mean()) < 0.4
