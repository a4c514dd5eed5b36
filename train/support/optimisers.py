"""Optimisers that leave the GPU alone when their parameters are on the CPU."""

import torch


class _WithoutGraphCheck:
    """At each step PyTorch asks any listed GPU whether a graph is being captured, which fails on one that cannot start.

    Nothing here captures graphs. The check has had both of these names.
    """

    def _accelerator_graph_capture_health_check(self) -> None:
        pass

    _cuda_graph_capture_health_check = _accelerator_graph_capture_health_check


class Adam(_WithoutGraphCheck, torch.optim.Adam):
    pass


class AdamW(_WithoutGraphCheck, torch.optim.AdamW):
    pass
