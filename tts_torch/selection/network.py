"""A small convolutional network that predicts each unit's acoustics and their variance."""

from functools import cached_property
from typing import Any

import torch
from torch import Tensor, nn

from tts_torch.compute.quantising import quantise
from tts_torch.features.acoustics import WIDTH
from tts_torch.features.segments import Segments

DILATIONS = (1, 1, 1, 2)
WEIGHT_BITS = 10
ACTIVATION_BITS = 7
LOG_VARIANCE_RANGE = (-5.0, 2.0)


def network_input(segments: Segments) -> tuple[Tensor, Tensor, Tensor]:
    return segments.phone, torch.cat([segments.context, segments.articulation], dim=1), segments.sentence


def neighbour_rows(sentence: Tensor) -> Tensor:
    """[N] -> [reaches, 3 * N] for each reach from 1, every phone's row between those so far before and after it.

    Where such a row is not in the phone's sentence, it is N.
    """
    count, most = len(sentence), max(DILATIONS)
    rows = torch.arange(-most, count + most, device=sentence.device).unfold(0, 2 * most + 1, 1)
    beside = nn.functional.pad(sentence, (most, most), value=-1).unfold(0, 2 * most + 1, 1)
    rows = rows.masked_fill(beside != sentence[:, None], count)
    return torch.stack([rows[:, most - reach : most + reach + 1 : reach] for reach in range(1, most + 1)]).view(
        most, -1
    )


class AcousticNetwork(nn.Module):
    mean: Tensor
    spread: Tensor

    def __init__(self, phones: int, features: int, width: int, parts: int) -> None:
        super().__init__()
        self.embedding = nn.Embedding(phones, width)
        self.entry = nn.Linear(features, width)
        self.layers = nn.ModuleList(nn.Linear(3 * width, width) for _ in DILATIONS)
        self.exit = nn.Linear(width, parts * 2 * WIDTH)
        self.dropout = nn.Identity()  # training puts its own here
        self.register_buffer("mean", torch.zeros(WIDTH))
        self.register_buffer("spread", torch.ones(WIDTH))

    @classmethod
    def from_arrays(cls, arrays: dict[str, Tensor]) -> "AcousticNetwork":
        phones, width = arrays["embedding.weight"].shape
        network = cls(phones, arrays["entry.weight"].shape[1], width, len(arrays["exit.bias"]) // (2 * WIDTH))
        network.load_state_dict(arrays, assign=True)
        return network.eval().requires_grad_(False)

    def to_arrays(self) -> dict[str, Tensor]:
        learned = {name: quantise(weights.detach(), WEIGHT_BITS) for name, weights in self.named_parameters()}
        return dict(self.named_buffers(recurse=False)) | learned

    def inputs(self, phone: Tensor, features: Tensor, sentence: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        """What `predict` takes. They are cheap to make on the host, which saves a device many launches."""
        return phone, features if self.training else (features * 2**ACTIVATION_BITS).round_(), neighbour_rows(sentence)

    def _matrices(self, in_steps: bool) -> list[tuple[Tensor, Tensor]]:
        """The bias, and the weights [in, out], of each linear layer in turn, for activations `in_steps` or not."""
        layers: list[Any] = [self.entry, *self.layers]
        if not in_steps:
            return [(layer.bias, layer.weight.T) for layer in (*layers, self.exit)]
        inner = [(layer.bias * 2**ACTIVATION_BITS, layer.weight.T) for layer in layers]
        return [*inner, (self.exit.bias, self.exit.weight.T / 2**ACTIVATION_BITS)]

    @cached_property
    def _frozen(self) -> list[tuple[Tensor, Tensor]]:
        return [(bias, weights.contiguous()) for bias, weights in self._matrices(in_steps=True)]

    def _outputs(
        self, matrices: list[tuple[Tensor, Tensor]], phone: Tensor, features: Tensor, neighbours: Tensor
    ) -> tuple[Tensor, Tensor]:
        # When speaking, activations are whole numbers of small steps, so that their products add up exactly.
        steps, count = 1 if self.training else 2**ACTIVATION_BITS, len(phone)
        (bias, weights), *inner, (exit_bias, exit_weights) = matrices
        hidden = torch.addmm(bias, features, weights).add_(self.embedding.weight.index_select(0, phone), alpha=steps)
        own = hidden.new_zeros(count + 1, hidden.shape[1])  # the last row stands for what lies beyond a sentence
        inside, by_reach = own[:-1], neighbours.unbind()
        for (bias, weights), reach in zip(inner, DILATIONS, strict=True):
            if self.training:
                own = nn.functional.pad(self.dropout(hidden), (0, 0, 0, 1))
            else:
                torch.round(hidden, out=inside)
            around = own.index_select(0, by_reach[reach - 1]).view(count, -1)
            hidden += torch.addmm(bias, around, weights).relu_()
        outputs = torch.addmm(exit_bias, hidden if self.training else hidden.round_(), exit_weights)
        mean, log_variance = outputs.view(count, -1, 2, WIDTH).unbind(2)
        return mean, log_variance.clamp(*LOG_VARIANCE_RANGE)

    def forward(self, phone: Tensor, features: Tensor, sentence: Tensor) -> tuple[Tensor, Tensor]:
        """[N], [N, F], [N] -> standardised mean and log variance, each [N, parts, WIDTH].

        Sentences lie end to end, and none sees its neighbours.
        """
        return self._outputs(self._matrices(not self.training), *self.inputs(phone, features, sentence))

    def predict(self, phone: Tensor, features: Tensor, neighbours: Tensor) -> tuple[Tensor, Tensor]:
        """As `forward`, but from its `inputs`, to the mean and the precision in the columns' own units.

        It is for a network that has stopped learning.
        """
        mean, log_variance = self._outputs(self._frozen, phone, features, neighbours)
        return torch.addcmul(self.mean, mean, self.spread), (self._log_precision - log_variance).exp_()

    @cached_property
    def _log_precision(self) -> Tensor:
        return -2 * self.spread.log()
