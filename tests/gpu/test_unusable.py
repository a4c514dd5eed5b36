"""A GPU that is listed but fails, with the errors that PyTorch raises. Nothing here touches a real one."""

import pickle
import runpy
import shutil
import sys
import warnings
from dataclasses import replace

import numpy as np
import pytest
import torch
from torch.overrides import TorchFunctionMode

from train import pipeline
from train.evaluate import evaluate_voice
from train.support import optimisers
from tts_torch import TTSError, load_voice
from tts_torch.compute import devices
from tts_torch.compute.devices import resolve_device
from tts_torch.engine import Engine, load_engine
from tts_torch.store.storage import read_voice

GPU, CPU = torch.device("cuda", 0), torch.device("cpu")
AcceleratorError = getattr(torch, "AcceleratorError", RuntimeError)
ADVICE = "\nCUDA kernel errors might be asynchronously reported at some other API call"
FULL = torch.OutOfMemoryError("CUDA out of memory. Tried to allocate 20.00 MiB. GPU 0 has a total capacity of 3.81 GiB")
FORKED = RuntimeError("Cannot re-initialize CUDA in forked subprocess. To use CUDA with multiprocessing, you must use")
FAULTS = {
    "too old.*pytorch.org": AcceleratorError(f"CUDA error: no kernel image is available for execution{ADVICE}"),
    "out of memory.*Stop other": FULL,
    "out of memory.*Stop": RuntimeError("CUDA error: CUBLAS_STATUS_ALLOC_FAILED when calling `cublasCreate(handle)`"),
    "busy.*Stop other": AcceleratorError(f"CUDA error: CUDA-capable device(s) is/are busy or unavailable{ADVICE}"),
    "forked.*spawn": FORKED,
    "driver is too old.*Update": RuntimeError("The NVIDIA driver on your system is too old (found version 11040)."),
    "lazily.*nvidia-smi": torch.cuda.DeferredCudaCallError("CUDA call failed lazily at initialization with error: x\n"),
    "CUFFT_INTERNAL_ERROR.*nvidia-smi": RuntimeError("cuFFT error: CUFFT_INTERNAL_ERROR"),
}
TEXT = "Please hold the line."


class FailingGPU(TorchFunctionMode):
    def __init__(self, error):
        super().__init__()
        self.error = error

    def __torch_function__(self, function, types, args=(), kwargs=None):
        if any(isinstance(each, torch.device) and each.type == "cuda" for each in (*args, *(kwargs or {}).values())):
            raise self.error
        return function(*args, **kwargs or {})


@pytest.fixture(autouse=True)
def two_listed_gpus(voice_folder, monkeypatch):
    monkeypatch.setattr(torch.cuda, "is_available", lambda: True)
    monkeypatch.setattr(torch.cuda, "device_count", lambda: 2)
    monkeypatch.delenv("LOCAL_RANK", raising=False)


@pytest.fixture
def passing_trial(monkeypatch):
    monkeypatch.setattr(devices, "_try_out", lambda device: None)


@pytest.fixture
def loaded_on_gpu(passing_trial, monkeypatch):
    """Loads a voice that claims to be on the GPU, and raises `error` when it speaks there."""

    class Claiming(Engine):
        def __init__(self, data, device):
            super().__init__(data, CPU)
            self.device, self.wanted_device = device, str(device)

        def ban(self, units):
            claimed, self.device = self.device, CPU
            super().ban(units)
            self.device = claimed

        def speak_batch(self, utterances):
            if self.device != CPU:
                raise self.error
            return super().speak_batch(utterances)

    def load(folder, device, error):
        with monkeypatch.context() as patch:
            patch.setattr("tts_torch.engine.Engine", Claiming)
            voice = load_voice(folder, device)
        Claiming.error = error
        return voice

    return load


@pytest.mark.parametrize("when", ["tried", "loaded"])
@pytest.mark.parametrize("message", FAULTS)
def test_auto_warns_and_uses_the_cpu_and_cuda_names_the_cause(voice_folder, request, message, when):
    if when == "loaded":
        request.getfixturevalue("passing_trial")
    with FailingGPU(FAULTS[message]):
        with pytest.warns(UserWarning, match=f"cuda:0.*{message}") as warned:
            assert load_voice(voice_folder).device == CPU
        with pytest.raises(TTSError, match=f"cuda:1.*{message}.*device cpu") as raised:
            load_voice(voice_folder, "cuda:1")
    assert len(warned) == 1 and "Using the CPU" in str(warned[0].message)
    assert "damaged" not in str(raised.value) and "\n" not in str(raised.value)
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)


def test_several_voices_get_one_warning(voice_folder):
    with FailingGPU(FORKED), warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("default")
        assert resolve_device("auto") == load_voice(voice_folder).device == load_voice(voice_folder).device == CPU
    assert len(warned) == 1


def test_an_error_that_is_not_the_gpus_passes_through(voice_folder, passing_trial):
    with FailingGPU(RuntimeError("Expected all tensors on cuda:0")), pytest.raises(RuntimeError, match="Expected all"):
        load_voice(voice_folder)


@pytest.mark.filterwarnings("default")
def test_a_rank_names_its_own_gpu_and_speaks_its_lines(cli, monkeypatch, tmp_path):
    for name, value in {"RANK": "1", "LOCAL_RANK": "1", "WORLD_SIZE": "2"}.items():
        monkeypatch.setenv(name, value)
    (tmp_path / "lines.txt").write_text("One.\nTwo.\n")
    command = ["say", "-v", "small", "-f", tmp_path / "lines.txt", "--lines", "-o", tmp_path / "out"]
    with FailingGPU(FULL):
        status, _, errors = cli(*command, "--device", "cuda")
        assert status == 1 and errors.startswith("Error: The GPU cuda:1 cannot be used")
        status, _, errors = cli(*command)
    assert status == 0 and errors.count("Warning: The GPU cuda:1 cannot be used") == 1
    assert len(list((tmp_path / "out").glob("*.wav"))) == 1


@pytest.mark.parametrize(("error", "cause"), [(FULL, "A sentence does not fit"), (FORKED, "forked")])
def test_a_gpu_that_fails_after_loading_gives_way_and_the_bans_stay(voice, copy, cli, loaded_on_gpu, error, cause):
    used = voice.explain(voice.synthesize(TEXT))[4].recording
    assert cli("ban", "-v", copy, "--recording", used)[0] == 0
    wanted = load_voice(copy, "cpu").synthesize(TEXT).samples
    assert not np.array_equal(wanted, voice.synthesize(TEXT).samples)
    with pytest.raises(TTSError, match=cause):
        loaded_on_gpu(copy, "cuda", error).synthesize(TEXT)
    moving = loaded_on_gpu(copy, "auto", error)
    with pytest.warns(UserWarning, match=cause) as warned:
        assert all(np.array_equal(moving.synthesize(TEXT).samples, wanted) for _ in range(2))
    assert len(warned) == 1


def test_an_engine_hands_on_whether_its_gpu_may_be_left(voice_folder, loaded_on_gpu):
    automatic, strict = (loaded_on_gpu(voice_folder, name, FULL)._engine for name in ("auto", "cuda"))
    with FailingGPU(FULL):
        with pytest.warns(UserWarning, match="The voice does not fit"):
            assert load_engine(voice_folder, automatic.wanted_device).wanted_device == "cpu"
        with pytest.raises(TTSError, match="The voice does not fit"):
            load_engine(voice_folder, strict.wanted_device)


def test_a_voice_that_markup_names_may_leave_the_gpu_too(voice_folder, copy, loaded_on_gpu, monkeypatch):
    monkeypatch.setenv("TTS_TORCH_VOICES", str(copy.parent))
    automatic, strict = (loaded_on_gpu(voice_folder, name, FULL) for name in ("auto", "cuda"))
    text = f'<speak><voice name="copy">{TEXT}</voice></speak>'
    with FailingGPU(FULL):
        with pytest.warns(UserWarning, match="The voice does not fit"):
            assert automatic.synthesize(text).duration > 0.5
        with pytest.raises(TTSError, match="The voice does not fit"):
            strict.synthesize(text)


@pytest.fixture
def in_a_copy(configure, voice_folder, tmp_path, monkeypatch):
    """Of the small voice and its finished stages."""
    shutil.copytree(voice_folder.parent / ".cache", tmp_path / "voices" / ".cache")
    monkeypatch.setenv("TTS_TORCH_VOICES", str(shutil.copytree(voice_folder, tmp_path / "voices" / "small").parent))
    monkeypatch.chdir(tmp_path)


def test_a_build_whose_gpu_fails_midway_ends_on_the_cpu(configure, in_a_copy, passing_trial, tmp_path):
    changes = ["calibrate=false", "waveform.shaping=0.5"]
    with FailingGPU(FULL):
        with pytest.raises(TTSError, match=r"cuda:0.*out of memory"):
            pipeline.build_voice(configure(*changes, "device=cuda"), [])
        with pytest.warns(UserWarning, match=r"cuda:0.*out of memory") as warned:
            pipeline.build_voice(configure(*changes), [])
    assert len(warned) == 1 and read_voice(tmp_path / "voices" / "small").manifest.waveform.shaping == 0.5


def test_an_evaluation_warns_once(configure, voice_folder, in_a_copy):
    settings = configure("evaluate.recognise=false", "evaluate.mos=false", "evaluate.sentences=1")
    with FailingGPU(FORKED):
        with pytest.raises(TTSError, match="forked"):
            evaluate_voice(replace(settings, device="cuda"), [])
        with pytest.warns(UserWarning, match="forked") as warned:
            report = evaluate_voice(settings, read_voice(voice_folder).manifest.overrides)
    assert len(warned) == 1 and report.figures["held_out"]["sentences"] == 1


@pytest.mark.filterwarnings("default")
def test_labels_are_exported_on_the_cpu(in_a_copy, monkeypatch, capsys, tmp_path):
    monkeypatch.setattr(sys, "argv", ["labels", "voice=small", "++out=étiquettes"])
    with FailingGPU(FORKED), warnings.catch_warnings():
        runpy.run_module("train.labels", run_name="__main__")
    assert capsys.readouterr().err.count("Warning: The GPU cuda:0") == 1
    assert list((tmp_path / "étiquettes").glob("*.TextGrid"))


@pytest.mark.parametrize("name", ["Adam", "AdamW"])
def test_fitting_on_the_cpu_asks_nothing_of_the_gpu(monkeypatch, name):
    def refuse(*_):
        raise FORKED

    monkeypatch.setattr(torch.backends.cuda, "is_built", lambda: True)
    monkeypatch.setattr(torch.cuda, "is_current_stream_capturing", refuse)
    monkeypatch.setattr(torch.accelerator, "current_accelerator", lambda **_: GPU)
    monkeypatch.setattr(torch.accelerator, "current_stream", refuse)
    weight = torch.ones(1, requires_grad=True)
    weight.grad = torch.ones(1)
    getattr(optimisers, name)([weight]).step()
    assert weight < 1
