"""The searches of a build on a GPU: they find what the CPU does, and launch no more for more time steps.

`pytest -s` prints the counts.
"""

from types import SimpleNamespace

import numpy as np
import pytest
import torch

from train.alignment import align, aligner
from train.alignment.graph import Labels, build_graph
from train.alignment.models import articulatory_models
from train.alignment.observations import Observer
from train.alignment.searching import Recording, search_together
from train.alignment.viterbi import ALIGNMENT, tensor_paths
from train.analysis import Frames
from train.analysis.batches import NARROW_HOP, NARROW_RATE
from train.analysis.pitch import track_pitch
from train.cost_weights.leave_one_out import LeaveOneOutBatch
from train.cost_weights.tuning import path_distances, tune
from tts_torch.compute.soft_viterbi import SOFT_MIN, loss_and_slopes
from tts_torch.selection.search import Padding
from tts_torch.text import load_language
from tts_torch.text.records import Syllable, Word

pytestmark = pytest.mark.filterwarnings("error:The fused")

CPU = torch.device("cpu")
PHONES = {"en": load_language("en").phones}
WORDS = [Word("", (0, 0), ((Syllable(("S", "AA")),), (Syllable(("S", "IY")),)), "en", ",")] * 2
SOUNDS = np.array([0, 1, 2, 0, 1, 2, 0])  # silence, the fricative and the vowel


def spoken(frames_each):
    sounds = SOUNDS.repeat(frames_each)
    rng = np.random.default_rng(0)
    mfcc = torch.tensor(rng.normal(0, 2, (3, 20))[sounds] + rng.normal(0, 1, (len(sounds), 20))).float()
    energy = torch.tensor(np.array([-70, -40, -18])[sounds] + rng.normal(0, 1, len(sounds))).float()
    return Frames(mfcc, energy, torch.zeros_like(energy), torch.tensor(sounds == 2), torch.zeros(0, dtype=torch.long))


def steady_traffic(gpu, work, short, long):
    """That of `work(long)`, which must be that of `work(short)` once the kernels have been tried."""
    counts = []
    for given in (short, short, long):
        with gpu.counting() as traffic:
            work(given)
        counts.append(traffic)
    assert vars(counts[1]) == vars(counts[2])
    print(counts[2])
    return counts[2]


def test_the_aligner_from_frames_to_boundaries(on_gpu, monkeypatch):
    monkeypatch.setattr(aligner, "SCHEDULE", (aligner.SCHEDULE[0], aligner.SCHEDULE[-1]))
    lengths = (20, 30)
    frames = list(map(spoken, lengths))

    def work(device):
        return align([WORDS] * len(frames), frames, PHONES, device, unwritten=True)

    reads_in = [
        f"train.alignment.{name}" for name in ("viterbi", "models", "scoring", "observations.Observer.__init__")
    ]
    for ours, wanted, length in zip(on_gpu(work, reads_in=reads_in), work(CPU), lengths, strict=True):
        np.testing.assert_allclose(ours.states[:, -1], length * np.arange(1, len(SOUNDS) + 1), atol=length / 4)
        np.testing.assert_allclose(ours.states, wanted.states, atol=1)
        assert ours.mismatch == pytest.approx(wanted.mismatch, abs=0.05)


def test_the_tensor_paths_can_take_over_on_the_device(on_gpu):
    likelihoods, trellis = ALIGNMENT.trial()
    *lattices, temperature = SOFT_MIN.trial(3)

    def work(device):
        slopes = loss_and_slopes(*(each[:3].to(device) for each in lattices), temperature)
        return tensor_paths(likelihoods.to(device), trellis.to(device)).cpu(), *(each.cpu() for each in slopes)

    torch.testing.assert_close(on_gpu(work, reads_in=["train.alignment"]), work(CPU), atol=1e-4, rtol=0)


def test_alignment_launches_no_more_for_longer_recordings(pretend_gpu):
    labels = Labels()
    short, long = (Recording(0, build_graph(WORDS, PHONES, labels), spoken(length)) for length in (10, 100))
    with pretend_gpu() as gpu:
        observe = Observer([long.frames], gpu.device)
        models = articulatory_models(labels.all, observe(short.frames).features.shape[1], gpu.device)
        traffic = steady_traffic(
            gpu, lambda recording: list(search_together([recording], observe, models)), short, long
        )
    assert traffic.launches["fused kernel"] == 2 and traffic.reads.total() == 1


def test_pitch_tracking_launches_no_more_for_longer_recordings(pretend_gpu):
    def work(frames):
        narrow = torch.sin(torch.arange(frames * NARROW_HOP) * (2 * torch.pi * 150 / NARROW_RATE))
        given = narrow, torch.zeros(frames), torch.ones(frames, dtype=torch.bool)
        log_f0, _ = track_pitch(*(each[None].to(gpu.device) for each in given), 80, 400)
        assert log_f0.cpu().median().exp() == pytest.approx(150, rel=0.01)

    with pretend_gpu() as gpu:
        traffic = steady_traffic(gpu, work, 100, 2000)
    assert traffic.launches["fused kernel"] == 4 and set(traffic.reads) == {"test"}


def tunable_selector(device):
    """With the weights that tuning learns, and lattices that depend on them all."""

    def weight():
        return torch.nn.Parameter(torch.ones(1, device=device))

    target, join = (SimpleNamespace(weights=weight(), log_scales=weight()) for _ in range(2))
    costs = SimpleNamespace(target=target, join=join, balance=weight())

    def lattice(targets, units, padding):
        node = padding.pad(units * target.weights * target.log_scales) * costs.balance
        return node, node[..., None] * node[:, :, None] * join.weights * join.log_scales

    return SimpleNamespace(costs=costs, lattice=lattice, device=device)


def test_tuning_launches_no_more_for_longer_sentences(pretend_gpu):
    def work(steps):
        units = torch.arange(3, device=gpu.device).repeat(steps, 1)
        padding = Padding.of(torch.zeros(steps, dtype=torch.long), gpu.device)
        batch = LeaveOneOutBatch(padding, None, units, units == 0, units / 2, units[..., None] / 3 * units[:, None])
        tune(selector, [batch], 1, 1.0, torch.Generator(), lambda step, loss: None)
        path_distances(selector, [batch])

    with pretend_gpu(gradients=True) as gpu:
        selector = tunable_selector(gpu.device)
        traffic = steady_traffic(gpu, work, 5, 80)
    assert selector.costs.balance.grad.device == gpu.device
    assert traffic.launches["fused kernel"] == 1 + 2  # the soft-min, and the search that judges it
    assert traffic.reads == {"train.cost_weights.tuning.path_distances": 2}  # its two means
