"""A real GPU where there is one, and a pretend one everywhere."""

import sys
from collections import Counter
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cache

import pytest
import torch
from torch._subclasses.fake_tensor import FakeTensor, FakeTensorMode, unset_fake_temporarily
from torch.utils._python_dispatch import TorchDispatchMode, _disable_current_modes
from torch.utils._pytree import tree_leaves, tree_map, tree_map_only

from tts_torch.compute import kernels

aten = torch.ops.aten
COMPOSITE = torch._C.DispatchKey.CompositeImplicitAutograd
INDEXING = (aten.index, aten.index_put, aten.index_put_, aten._index_put_impl_)
ALLOCATING = (aten.empty, aten.empty_like, aten.empty_strided, aten.new_empty, aten._unsafe_view)
KERNEL_LAUNCHES = {"Viterbi": 2, "alignment": 2}  # these copy or clear a tensor first; any other is one launch


@dataclass
class Traffic:
    """What the host asked of the GPU, by the function that asked."""

    launches: Counter = field(default_factory=Counter)  # operators that compute; most are one kernel
    reads: Counter = field(default_factory=Counter)  # the host waits for a result
    uploads: Counter = field(default_factory=Counter)  # from pageable memory, so the host waits for these too

    def __str__(self):
        return "\n".join(f"{counts.total()} {name}: {dict(counts)}" for name, counts in vars(self).items())


def caller():
    frame = sys._getframe()
    while frame:
        module, name = frame.f_globals.get("__name__", ""), frame.f_code.co_qualname
        if module.startswith(("tts_torch.", "train.")) and name != "take":
            return f"{module}.{name.partition('.<locals>')[0]}"
        frame = frame.f_back
    return "test"


def on_host(value):
    if isinstance(value, torch.device):
        return torch.device("cpu")
    return value.values_on_host if isinstance(value, FakeTensor) else value


class PretendGPU(TorchDispatchMode):
    """`cuda` tensors are FakeTensorMode's, which refuses mixed devices. Each also carries its values on the CPU.

    FakeTensorMode alone stops at the first value that the host reads. This goes on, and counts the read.
    """

    def __init__(self, device):
        super().__init__()
        self.device = device
        self.traffic = Traffic()

    @contextmanager
    def counting(self):
        outer, self.traffic = self.traffic, Traffic()
        try:
            yield self.traffic
        finally:
            self.traffic = outer

    def _place(self, values):
        fake = torch.empty_strided(values.shape, values.stride(), dtype=values.dtype, device=self.device)
        fake.values_on_host = values
        return fake

    def __torch_dispatch__(self, operator, _, args=(), kwargs=None):
        kwargs = kwargs or {}
        if operator.namespace == "prim":
            return operator(*args, **kwargs)
        if torch.is_inference_mode_enabled() and torch._C._dispatch_has_kernel_for_dispatch_key(
            operator.name(), COMPOSITE
        ):
            with self:  # this mode hands over operators that are made of others, which are the ones to count
                return operator._op_dk(COMPOSITE, *args, **kwargs)
        tensors = [each for each in tree_leaves((args, kwargs)) if isinstance(each, torch.Tensor)]
        from_gpu = any(isinstance(each, FakeTensor) for each in tensors)
        to_gpu = kwargs["device"].type != "cpu" if kwargs.get("device") else from_gpu
        with unset_fake_temporarily():
            values = operator(*tree_map(on_host, args), **tree_map(on_host, kwargs))
        if not from_gpu and not to_gpu:
            return values
        family, place = operator.overloadpacket, caller()
        if family is aten.copy_:
            to_gpu = isinstance(args[0], FakeTensor)
        if not to_gpu or torch.Tag.data_dependent_output in operator.tags:
            if to_gpu or family in (aten._to_copy, aten.copy_):
                self.traffic.reads[place] += 1
            return values
        if any(not isinstance(each, FakeTensor) and (each.dim() or family is aten._to_copy) for each in tensors):
            self.traffic.uploads[place] += 1
        elif not operator.is_view and family not in ALLOCATING:
            self.traffic.launches[place] += 1
        if self._sized_by_values(operator, args, kwargs):
            self.traffic.reads[place] += 1
            return args[0] if operator._schema.is_mutable else tree_map_only(torch.Tensor, self._place, values)
        result = operator(*args, **kwargs)
        for fake, own in zip(tree_leaves(result), tree_leaves(values), strict=True):
            if isinstance(fake, FakeTensor):
                fake.values_on_host = own
        return result

    @staticmethod
    def _sized_by_values(operator, args, kwargs):
        if operator.overloadpacket in INDEXING:
            return any(index is not None and index.dtype == torch.bool for index in args[1])
        return torch.Tag.dynamic_output_shape in operator.tags and kwargs.get("output_size") is None

    def with_stand_in(self, step):
        """Triton cannot read fake tensors, so the kernel's values come from the tensor path, on the host."""

        def kernel(*arguments):
            assert all(each.device == self.device for each in tree_leaves(arguments) if isinstance(each, torch.Tensor))
            self.traffic.launches["fused kernel"] += KERNEL_LAUNCHES.get(step.name, 1)
            with _disable_current_modes():
                values = step.tensor_path(*tree_map(on_host, arguments))
            return tree_map_only(torch.Tensor, self._place, values)

        return replace(step, load=lambda: kernel)


@pytest.fixture
def pretend_gpu(monkeypatch):
    """`with pretend_gpu() as gpu:` makes `gpu.device` usable inside the block."""
    check = kernels.checked.__wrapped__

    @contextmanager
    def switch_on(gradients=False):
        if not gradients and not torch.backends.cuda.is_built():
            pytest.skip("a CPU-only torch cannot index even a pretend cuda tensor")
        # Autograd asks the CUDA driver for streams, so gradients are taken on another device that is not the CPU.
        gpu = PretendGPU(torch.device("meta" if gradients else "cuda:0"))
        with monkeypatch.context() as patch, FakeTensorMode(allow_non_fake_inputs=True), gpu:
            patch.setattr(kernels, "KERNEL_DEVICES", (gpu.device.type,))
            patch.setattr(kernels, "checked", cache(lambda step, *key: check(gpu.with_stand_in(step), *key)))
            patch.setattr(torch.cuda, "mem_get_info", lambda device=None: (16 << 30, 16 << 30))
            patch.setattr(sys.modules["torch.optim.adam"], "_device_dtype_check_for_fused", lambda _: None)
            yield gpu

    return switch_on


@pytest.fixture
def gpu():
    if not torch.cuda.is_available():
        pytest.skip("needs a CUDA GPU")
    return torch.device("cuda", 0)


@pytest.fixture(params=["pretend", "real"])
def on_gpu(request):
    """`on_gpu(work)` returns `work(device)`. Only the code named in `reads_in` may wait for the pretend GPU."""

    def pretend(work, reads_in=(), gradients=False):
        with switch_on(gradients) as gpu:
            result = work(gpu.device)
            assert gpu.traffic.launches, "nothing was computed on the device"
            may_wait = ("test", kernels.__name__, *reads_in)  # a kernel's trial waits, once
            assert not [place for place in gpu.traffic.reads if not place.startswith(may_wait)]
            return result

    if request.param == "real":
        device = request.getfixturevalue("gpu")
        return lambda work, **_: work(device)
    switch_on = request.getfixturevalue("pretend_gpu")
    return pretend
