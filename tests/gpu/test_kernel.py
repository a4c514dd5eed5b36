"""The fused kernels: interpreted, compiled, refused, and run where there is a GPU."""

import os
import subprocess
import sys
import types
import warnings
from pathlib import Path

import numpy as np
import pytest
import torch

from train.alignment.graph import Labels, build_graph
from train.alignment.viterbi import ALIGNMENT, best_paths, tensor_paths
from tts_torch.compute import kernels
from tts_torch.compute.kernels import checked
from tts_torch.compute.soft_viterbi import SOFT_MIN, expected_loss, loss_and_slopes
from tts_torch.compute.viterbi import best_path
from tts_torch.compute.viterbi_dispatch import VITERBI, search_path
from tts_torch.text.phones import PAUSE
from tts_torch.text.records import Syllable, Word

CPU = torch.device("cpu")
SHAPES = [(1, 2, 5), (2, 1, 1), (5, 2, 24), (3, 1, 64), (3, 1, 100)]
SOFT_SHAPES = [(1, 2, 5), (2, 1, 1), (4, 2, 24), (3, 1, 70)]
# Where each step's kernel is, and a variant of it.
KERNELS = {
    VITERBI: ("tts_torch.compute.viterbi_kernel", "kernel_path", (torch.float32, 24)),
    SOFT_MIN: ("tts_torch.compute.soft_viterbi_kernel", "kernel_loss_and_slopes", (24,)),
    ALIGNMENT: ("train.alignment.viterbi_kernel", "kernel_paths", ()),
}
each_step = pytest.mark.parametrize("step", KERNELS, ids=lambda step: step.name)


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


def assert_same_loss_and_gradients(shapes, device):
    generator = torch.Generator().manual_seed(0)
    for shape in shapes:
        given = [3 * torch.randn(size, generator=generator) for size in (shape, (*shape, shape[2])) * 2]
        given[0][..., 1::3] = 1e3
        given[1][:, :, 1::2, ::3] = torch.inf
        given[1][0] = given[3][0] = torch.nan
        given[3] = given[3].mT
        moved = [each.to(device, copy=True).requires_grad_() for each in given]
        loss = expected_loss(*moved, 0.25)
        found = [each.cpu() for each in (loss, *torch.autograd.grad(loss.sum(), moved))]
        wanted = [each.float() for each in loss_and_slopes(*(each.double() for each in given), 0.25)]
        torch.testing.assert_close(found, wanted, atol=1e-4 * shape[0], rtol=1e-3)


def alignments(device):
    """Of graphs with variants, optional pauses, free ends and unwritten sound. Whole numbers make many ties."""
    rng, labels = np.random.default_rng(0), Labels()
    phones = {"en": {name: PAUSE._replace(ipa=name, manner="vowel") for name in "aiu"}}
    words = [Word("", (0, 0), tuple((Syllable((name,)),) for name in names), "en", ",") for names in ("ai", "uia")]
    graphs = [build_graph(words, phones, labels, *options) for options in ([], [True], [False, range(-1, 2)])]
    inputs = [torch.tensor(rng.integers(3, size=(frames, 4))).float().to(device) for frames in (22, 9, 17)]
    weights = torch.tensor(40 * rng.integers(2, size=(len(labels.all) + 1, 4))).float().to(device)
    return [path.tolist() for path in best_paths(graphs, inputs, weights)]


def interpret():
    from memory_watch import MemoryWatch

    wanted, patch = alignments(CPU), pytest.MonkeyPatch()
    watch = MemoryWatch(patch)
    for step, (*_, variant) in KERNELS.items():
        assert checked(step, CPU, *variant) is step.load()
    patch.setattr(kernels.Fused, "on", lambda step, *_: step.load())
    assert_same_paths(search_path, SHAPES, CPU)
    assert_same_loss_and_gradients(SOFT_SHAPES, CPU)
    assert alignments(CPU) == wanted

    lost = search_path(torch.full((3, 1, 5), torch.nan), torch.zeros(3, 1, 5, 5))
    assert lost.min() >= 0 and lost.max() < 5
    likelihoods, trellis = ALIGNMENT.trial()
    ALIGNMENT.load()(likelihoods[:2] * torch.nan, trellis._replace(frames=trellis.frames.clamp(max=2)))
    assert not watch.faults

    watch.heeds_barriers = False
    assert_same_paths(search_path, SHAPES[1:2], CPU)
    assert watch.faults == {"threads race"}


@pytest.fixture(autouse=True)
def first_use():
    checked.cache_clear()
    yield
    checked.cache_clear()


def test_the_interpreted_kernels_agree_with_the_tensor_paths_and_have_no_races():
    pytest.importorskip("triton")
    # Triton reads the variable when it is imported, so this takes a process of its own.
    environment = os.environ | {"TRITON_INTERPRET": "1", "PYTHONPATH": str(Path(__file__).parents[2])}
    result = subprocess.run([sys.executable, __file__], env=environment, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr


@pytest.fixture
def launches(monkeypatch):
    """Each kernel that is launched, with its arguments by name and its options. None of them runs."""
    triton, launched = pytest.importorskip("triton"), []

    def record(kernel, *arguments, grid, warmup, **options):
        launched.append((kernel, dict(zip(kernel.arg_names, arguments, strict=True)), options))

    monkeypatch.setattr(triton.JITFunction, "run", record)
    return launched


@pytest.mark.parametrize(
    ("step", "capability", "variant"),
    [
        *((step, capability, variant) for step, (*_, variant) in KERNELS.items() for capability in (80, 90)),
        (VITERBI, 80, (torch.float64, 6)),
        (VITERBI, 90, (torch.float32, 150)),
        (SOFT_MIN, 80, (70,)),
    ],
    ids=lambda value: getattr(value, "name", str(value)),
)
def test_the_kernel_compiles_as_it_is_launched(step, capability, variant, launches, tmp_path, monkeypatch):
    import triton
    from triton.backends.compiler import GPUTarget
    from triton.runtime.jit import mangle_type

    monkeypatch.setenv("TRITON_CACHE_DIR", str(tmp_path))
    step.load()(*step.trial(*variant))
    [(kernel, arguments, options)] = launches
    constants = {each.name: arguments[each.name] for each in kernel.params if each.is_constexpr}
    signature = {name: "constexpr" if name in constants else mangle_type(value) for name, value in arguments.items()}
    aligned = {(at,): [["tt.divisibility", 16]] for at, kind in enumerate(signature.values()) if kind[0] == "*"}
    source = triton.compiler.ASTSource(kernel, signature, constants, aligned)
    compiled = triton.compile(source, GPUTarget("cuda", capability, 32), options)
    assert f".target sm_{capability}" in compiled.asm["ptx"] and compiled.asm["cubin"].startswith(b"\x7fELF")


@each_step
def test_the_pretend_gpu_counts_what_a_kernel_launches(step, launches, pretend_gpu):
    kernel, arguments = step.load(), step.trial(*KERNELS[step][2])
    with pretend_gpu(gradients=True) as gpu:
        moved = [each.to(gpu.device) if hasattr(each, "to") else each for each in arguments]
        with gpu.counting() as real:
            kernel(*moved)
        with gpu.counting() as pretended:
            gpu.with_stand_in(step).load()(*moved)
    assert real.launches.total() + len(launches) == pretended.launches.total() and not real.reads + real.uploads


def failing(error):
    def kernel(*_):
        raise error

    return kernel


def highest_of_ties(node, edge):
    return node.shape[2] - 1 - best_path(node.flip(2), edge.flip(2, 3))


def wrong_only_in_a_gradient(*arguments):
    expected, node_slope, edge_slope, *shares = loss_and_slopes(*arguments)
    return expected, node_slope, 1.02 * edge_slope, *shares


def blind_past_one_tile(likelihoods, trellis):
    return tensor_paths(likelihoods, trellis._replace(column=trellis.column * (trellis.state < 1024)))


def install(step, kernel, monkeypatch):
    module, name, _ = KERNELS[step]
    monkeypatch.setitem(sys.modules, module, kernel and types.SimpleNamespace(**{name: kernel}))


@pytest.mark.parametrize(
    ("step", "kernel", "cause"),
    [
        *((step, None, "pip install triton") for step in KERNELS),
        *((step, failing(RuntimeError("no gcc")), "no gcc") for step in KERNELS),
        (VITERBI, highest_of_ties, "disagrees"),
        (VITERBI, lambda *arguments: best_path(*arguments).int(), "disagrees"),
        (SOFT_MIN, wrong_only_in_a_gradient, "disagrees"),
        (SOFT_MIN, lambda *arguments: [torch.nan * each for each in loss_and_slopes(*arguments)], "disagrees"),
        (ALIGNMENT, blind_past_one_tile, "disagrees"),
    ],
)
def test_a_missing_wrong_or_broken_kernel_gives_way_with_one_warning(step, kernel, cause, monkeypatch):
    install(step, kernel, monkeypatch)
    monkeypatch.setattr(kernels, "KERNEL_DEVICES", ("cpu",))
    with pytest.warns(UserWarning, match=f"{step.name} kernel .*{cause}") as caught:
        assert [step.on(CPU, *KERNELS[step][2]) for _ in range(2)] == [step.tensor_path] * 2
    assert len(caught) == 1


@each_step
def test_a_full_gpu_is_not_held_against_the_kernel(step, monkeypatch):
    install(step, failing(torch.OutOfMemoryError()), monkeypatch)
    with pytest.raises(torch.OutOfMemoryError):
        checked(step, CPU, *KERNELS[step][2])
    install(step, lambda *arguments: step.tensor_path(*arguments), monkeypatch)
    assert checked(step, CPU, *KERNELS[step][2]) is step.load()


def test_the_cpu_needs_no_triton(monkeypatch):
    for step in KERNELS:
        install(step, None, monkeypatch)
    with warnings.catch_warnings(action="error"):
        assert_same_paths(search_path, SHAPES, CPU)
        assert_same_loss_and_gradients(SOFT_SHAPES, CPU)
        alignments(CPU)


def test_a_real_gpu_finds_what_the_cpu_does(gpu):
    pytest.importorskip("triton")
    with warnings.catch_warnings():
        warnings.filterwarnings("error", "The fused .* kernel")
        assert_same_paths(search_path, [*SHAPES, (20, 3, 65), (20, 3, 300), (300, 64, 24)], gpu)
        assert_same_loss_and_gradients([*SOFT_SHAPES, (20, 3, 150), (100, 8, 24)], gpu)
        assert alignments(gpu) == alignments(CPU)


if __name__ == "__main__":
    interpret()
