"""A small voice, built once from a few minutes of the default recordings."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
QUICK = ["network.width=48", "network.epochs=15", "weights.tuning_steps=5", "held_out=0.1"]
PROMPTS = 60

os.environ.setdefault("OMP_NUM_THREADS", "1")  # the tensors are small, and waiting threads crawl on a busy machine


@pytest.fixture
def two_threads():
    import torch

    threads = torch.get_num_threads()
    torch.set_num_threads(2)
    yield
    torch.set_num_threads(threads)


@pytest.fixture(scope="session")
def small_corpus(tmp_path_factory):
    """Sixty sentence-long prompts in the LJSpeech layout."""
    import soundfile

    from train.corpus import fetch, load_audio

    folder = tmp_path_factory.mktemp("corpus")
    (folder / "wavs").mkdir()
    prompts = [each for each in fetch("asterisk-en").recordings if 5 <= len(each.text.split()) <= 14]
    rows = []
    for number, prompt in enumerate(prompts[:: len(prompts) // PROMPTS][:PROMPTS]):
        soundfile.write(folder / "wavs" / f"p{number:02}.wav", 0.8 * load_audio(prompt.path, 16_000), 16_000)
        rows.append(f"p{number:02}|{prompt.text}\n")
    (folder / "metadata.csv").write_text("".join(rows))
    return folder


@pytest.fixture(scope="session")
def workspace(tmp_path_factory):
    """The working folder of every command, with `voices` and `outputs` in it."""
    return tmp_path_factory.mktemp("workspace")


@pytest.fixture(scope="session")
def run_module(workspace):
    """Run `python -m ...` as a user would. With `wait=False`, returns the running process."""

    def run(*arguments, voices=workspace / "voices", wait=True, env=None, **options):
        command = [sys.executable, "-m", *map(str, arguments)]
        environment = os.environ | {"PYTHONPATH": str(ROOT), "TTS_TORCH_VOICES": str(voices)} | (env or {})
        shared = {"cwd": workspace, "env": environment, "text": True, "stdout": subprocess.PIPE} | options
        return (subprocess.run if wait else subprocess.Popen)(command, stderr=subprocess.PIPE, **shared)

    return run


@pytest.fixture(scope="session")
def small_overrides(small_corpus):
    return ["voice=custom", "voice.name=small", f"voice.corpus={small_corpus}", *QUICK]


@pytest.fixture(scope="session")
def voice_folder(run_module, small_overrides, workspace):
    """Built by `train.weights`, which has to work as the first command."""
    result = run_module("train.weights", *small_overrides)
    assert result.returncode == 0, result.stderr
    return workspace / "voices" / "small"


@pytest.fixture(scope="session")
def voice(voice_folder):
    import tts_torch

    return tts_torch.load_voice(voice_folder, device="cpu")


@pytest.fixture
def copy(voice_folder, tmp_path):
    """Of the small voice's folder, to spoil."""
    return shutil.copytree(voice_folder, tmp_path / "copy")


@pytest.fixture
def configure(small_overrides, voice_folder, workspace, monkeypatch):
    """The small voice's settings with more overrides, for building in this process with its cached stages."""
    import hydra

    from train.config.arguments import CONF, quote_override
    from train.config.checks import to_settings

    monkeypatch.setenv("TTS_TORCH_VOICES", str(voice_folder.parent))
    monkeypatch.chdir(workspace)

    def settings(*overrides):
        with hydra.initialize_config_dir(str(CONF), version_base="1.3"):
            return to_settings(hydra.compose("config", [*map(quote_override, [*small_overrides, *overrides])]))

    return settings


@pytest.fixture
def cli(voice_folder, monkeypatch, capsys):
    """Run `tts-torch` in this process, and return its exit code, output and errors."""
    from tts_torch.cli import main

    monkeypatch.setenv("TTS_TORCH_VOICES", str(voice_folder.parent))

    def run(*arguments):
        return main([str(each) for each in arguments]), *capsys.readouterr()

    return run
