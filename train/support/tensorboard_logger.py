"""Writes what the fitting does to TensorBoard."""

import time
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, cast

import numpy as np
from torch import Tensor

if TYPE_CHECKING:
    from torch.utils.tensorboard import FileWriter, SummaryWriter

OUTPUTS = Path("outputs")
PLOT_CELLS = 128


class TensorBoardLogger:
    """Makes its folder only when something is written."""

    def __init__(self, voice: str) -> None:
        self.folder = OUTPUTS / voice / time.strftime("%Y-%m-%d_%H-%M-%S")
        self.curves: set[str] = set()  # the tags of the scalars so far

    @cached_property
    def writer(self) -> "SummaryWriter":
        from torch.utils.tensorboard import SummaryWriter

        return SummaryWriter(str(self.folder))

    def scalar(self, tag: str, value: float | Tensor, step: int) -> None:
        self.scalars({tag: value}, step)

    def scalars(self, values: Mapping[str, float | Tensor], step: int) -> None:
        """By tag. They share one event, since each event takes long to write."""
        from tensorboard.compat.proto.summary_pb2 import Summary

        self.curves.update(values)
        summary = Summary(value=[Summary.Value(tag=tag, simple_value=float(value)) for tag, value in values.items()])
        cast("FileWriter", self.writer.file_writer).add_summary(summary, step)

    def scatter(self, tag: str, predicted: Tensor, true: Tensor, step: int) -> None:
        """A density plot with the true distance across, the predicted one up, and the ideal in red."""
        across, up = true.flatten().cpu().numpy(), predicted.flatten().cpu().numpy()
        top = float(np.quantile(across, 0.995)) + 1e-6
        density = np.sqrt(np.histogram2d(up, across, PLOT_CELLS, [(0, top), (0, top)])[0])
        image = 1 - density[..., None] / max(density.max(), 1) * np.array([1.0, 0.8, 0.4])
        image[np.arange(PLOT_CELLS), np.arange(PLOT_CELLS)] = (1, 0, 0)
        self.writer.add_image(tag, image[::-1].repeat(4, 0).repeat(4, 1), step, dataformats="HWC")
        self.writer.add_text(tag, f"True distance across, predicted up, both from 0 to {top:.1f} dB.", step)

    def audio(self, tag: str, samples: np.ndarray, sample_rate: int) -> None:
        self.writer.add_audio(tag, samples[None], 0, sample_rate=sample_rate)

    def close(self) -> None:
        if "writer" in vars(self):
            self.writer.close()
