"""A small convolutional network that predicts each unit's acoustics and their variance."""

from functools import cached_property

import torch
from torch import Tensor, nn

from tts_torch.compute.arrays import take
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
    reaches = torch.arange(1, most + 1, device=sentence.device)[:, None, None]
    rows = torch.arange(count, device=sentence.device)[:, None] + reaches * torch.arange(-1, 2, device=sentence.device)
    beside = take(nn.functional.pad(sentence, (most, most), value=-1), rows + most)
    return rows.masked_fill_(beside != sentence[:, None], count).view(most, -1)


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

    def _outputs(self, phone: Tensor, features: Tensor, neighbours: Tensor) -> tuple[Tensor, Tensor]:
        # When speaking, activations are whole numbers of small steps, so that their products add up exactly.
        steps = 1 if self.training else 2**ACTIVATION_BITS
        hidden = torch.addmm(self.entry.bias, features, self.entry.weight.T, beta=steps)
        hidden.add_(self.embedding(phone), alpha=steps)
        own = hidden.new_zeros(len(phone) + 1, hidden.shape[1])  # the last row stands for what lies beyond a sentence
        inside, by_reach = own[:-1], neighbours.unbind()
        for (weight, bias), reach in zip((layer.parameters() for layer in self.layers), DILATIONS, strict=True):
            if self.training:
                own = nn.functional.pad(self.dropout(hidden), (0, 0, 0, 1))
            else:
                torch.round(hidden, out=inside)
            around = own.index_select(0, by_reach[reach - 1]).view(len(phone), -1)
            hidden = hidden + torch.addmm(bias, around, weight.T, beta=steps).relu_()
        hidden = hidden if self.training else hidden.round_()
        outputs = torch.addmm(self.exit.bias, hidden, self.exit.weight.T, alpha=1 / steps)
        mean, log_variance = outputs.view(len(phone), -1, 2, WIDTH).unbind(2)
        return mean, log_variance.clamp(*LOG_VARIANCE_RANGE)

    def forward(self, phone: Tensor, features: Tensor, sentence: Tensor) -> tuple[Tensor, Tensor]:
        """[N], [N, F], [N] -> standardised mean and log variance, each [N, parts, WIDTH].

        Sentences lie end to end, and none sees its neighbours.
        """
        return self._outputs(*self.inputs(phone, features, sentence))

    def predict(self, phone: Tensor, features: Tensor, neighbours: Tensor) -> tuple[Tensor, Tensor]:
        """As `forward`, but from its `inputs`, to the mean and the precision in the columns' own units."""
        mean, log_variance = self._outputs(phone, features, neighbours)
        return torch.addcmul(self.mean, mean, self.spread), (self._log_precision - log_variance).exp_()

    @cached_property
    def _log_precision(self) -> Tensor:
        return -2 * self.spread.log()
