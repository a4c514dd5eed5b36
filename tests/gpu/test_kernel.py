"""The fused Viterbi kernel: interpreted, compiled, refused, and run where there is a GPU."""

import os
import subprocess
import sys
import types
import warnings
from pathlib import Path

import pytest
import torch

from tts_torch.compute.kernels import checked
from tts_torch.compute.viterbi import best_path
from tts_torch.compute.viterbi_dispatch import VITERBI, search_path

KERNEL_MODULE = "tts_torch.compute.viterbi_kernel"
CPU = torch.device("cpu")
SHAPES = [(1, 2, 5), (2, 1, 1), (5, 2, 24), (3, 1, 64), (3, 1, 100)]


def lattices(shapes):
    generator = torch.Generator().manual_seed(0)
    for shape in shapes:
        node, edge = (torch.randn(size, generator=generator) for size in (shape, (*shape, shape[2])))
        edge[0] = torch.nan
        yield "negative costs", node, edge
        yield "ties", node.round().clamp(min=0), edge.round().clamp(min=0)
        yield "forbidden moves", node.masked_fill(node > 1, torch.inf), edge.masked_fill(edge > 0, torch.inf)
        yield "double and strided", node.double().mT.contiguous().mT, edge.double().mT
        padded = (torch.arange(shape[0]) < shape[0] // 2 + 1)[:, None, None]
        yield "padding", node * padded, edge * padded[..., None]


def assert_same_paths(search, shapes, device):
    for kind, node, edge in lattices(shapes):
        moved = node.to(device, copy=True)
        path = search(moved, edge.to(device))
        assert path.dtype == torch.long and torch.equal(path.cpu(), best_path(node, edge)), (kind, node.shape)
        assert torch.equal(moved.cpu(), node)


def interpret():
    from tts_torch.compute.viterbi_kernel import kernel_path

    assert_same_paths(kernel_path, SHAPES, CPU)
    assert checked(VITERBI, CPU, torch.float32, 24) is kernel_path
    lost = kernel_path(torch.full((3, 1, 5), torch.nan), torch.zeros(3, 1, 5, 5))
    assert lost.min() >= 0 and lost.max() < 5


@pytest.fixture(autouse=True)
def first_use():
    checked.cache_clear()
    yield
    checked.cache_clear()


def test_the_interpreted_kernel_finds_the_paths_of_the_tensor_path():
    pytest.importorskip("triton")
    # Triton reads the variable when it is imported, so this takes a process of its own.
    environment = os.environ | {"TRITON_INTERPRET": "1", "PYTHONPATH": str(Path(__file__).parents[2])}
    result = subprocess.run([sys.executable, __file__], env=environment, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr


@pytest.mark.parametrize(
    ("capability", "cost", "states"), [(80, "fp32", 24), (90, "fp32", 24), (80, "fp64", 6), (90, "fp32", 150)]
)
def test_the_kernel_compiles(capability, cost, states, tmp_path, monkeypatch):
    triton = pytest.importorskip("triton")
    from triton.backends.compiler import GPUTarget

    from tts_torch.compute.viterbi_kernel import tile_for, viterbi_kernel

    monkeypatch.setenv("TRITON_CACHE_DIR", str(tmp_path))
    constants = {"STATES": states, "TILE": tile_for(states)}
    signature = {"totals": f"*{cost}", "edge": f"*{cost}", "path": "*i64", "steps": "i32", "lattices": "i32"}
    source = triton.compiler.ASTSource(viterbi_kernel, signature | dict.fromkeys(constants, "constexpr"), constants)
    compiled = triton.compile(source, target=GPUTarget("cuda", capability, 32))
    assert f".target sm_{capability}" in compiled.asm["ptx"] and compiled.asm["cubin"].startswith(b"\x7fELF")


def failing(error):
    def search(node, edge):
        raise error

    return search


def highest_of_ties(node, edge):
    return node.shape[2] - 1 - best_path(node.flip(2), edge.flip(2, 3))


@pytest.mark.parametrize(
    ("kernel", "cause"),
    [(None, "pip install triton"), (highest_of_ties, "disagrees"), (failing(RuntimeError("no gcc")), "no gcc")],
)
def test_a_missing_wrong_or_broken_kernel_gives_way_with_one_warning(kernel, cause, monkeypatch):
    monkeypatch.setitem(sys.modules, KERNEL_MODULE, kernel and types.SimpleNamespace(kernel_path=kernel))
    with pytest.warns(UserWarning, match=cause) as caught:
        assert [checked(VITERBI, CPU, torch.float32, 24) for _ in range(2)] == [best_path] * 2
    assert len(caught) == 1


def test_a_full_gpu_is_not_held_against_the_kernel(monkeypatch):
    module = types.SimpleNamespace(kernel_path=failing(torch.OutOfMemoryError()))
    monkeypatch.setitem(sys.modules, KERNEL_MODULE, module)
    with pytest.raises(torch.OutOfMemoryError):
        checked(VITERBI, CPU, torch.float32, 24)
    module.kernel_path = lambda node, edge: best_path(node, edge)
    assert checked(VITERBI, CPU, torch.float32, 24) is module.kernel_path


def test_the_cpu_needs_no_triton(monkeypatch):
    monkeypatch.setitem(sys.modules, KERNEL_MODULE, None)
    with warnings.catch_warnings(action="error"):
        assert_same_paths(search_path, SHAPES, CPU)


def test_a_real_gpu_finds_the_paths_of_the_cpu(gpu):
    pytest.importorskip("triton")
    with warnings.catch_warnings():
        warnings.filterwarnings("error", "The fused Viterbi kernel")
        assert_same_paths(search_path, [*SHAPES, (20, 3, 65), (20, 3, 300), (300, 64, 24)], gpu)


if __name__ == "__main__":
    interpret()
