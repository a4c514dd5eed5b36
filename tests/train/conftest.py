"""A test that builds does so in its own copy of the small voice's folder and cache."""

import shutil

import numpy as np
import pytest
import soundfile

from train import pipeline
from train.corpus.records import Corpus, Excerpt, Recording, Stretch, Timeline
from train.corpus.transcripts import Transcribed
from train.pipeline import STAGES, build_voice, start_build
from tts_torch.text import load_language

FEW_PROMPTS = 20
RATE = 16_000


@pytest.fixture
def voices(configure, voice_folder, tmp_path, monkeypatch):
    folder = tmp_path / "les veus d’Àngels"
    for name in (voice_folder.name, ".cache"):
        shutil.copytree(voice_folder.parent / name, folder / name)
    monkeypatch.setenv("TTS_TORCH_VOICES", str(folder))
    monkeypatch.chdir(tmp_path)
    return folder


@pytest.fixture
def build(voices, configure, capsys):
    """Build with more overrides, and return what was printed."""

    def run(*overrides):
        build_voice(configure(*overrides), [])
        return "".join(capsys.readouterr())

    return run


@pytest.fixture
def prepare(voices, configure):
    """Only the stages up to aligned units."""

    def run(*overrides):
        with start_build(configure(*overrides)) as started:
            return started.run("prepared")

    return run


@pytest.fixture
def few_prompts(small_corpus, tmp_path):
    """About a minute of speech that a test may spoil, with a text file beside each recording."""
    folder = tmp_path / "few"
    folder.mkdir()
    for row in (small_corpus / "metadata.csv").read_text().splitlines()[:FEW_PROMPTS]:
        name, text = row.split("|")
        shutil.copy(small_corpus / "wavs" / f"{name}.wav", folder)
        (folder / f"{name}.txt").write_text(text)
    return folder


@pytest.fixture
def contents():
    return lambda folder: {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="session")
def chapters(small_corpus, tmp_path_factory):
    """Two long files and a clip, as if they had been cut. The clip and each first sentence hold a long silence.

    The fourth sentence of each file has the wrong text, and the stretch after the sixth is no sentence.
    """
    folder = tmp_path_factory.mktemp("chapters")
    rows = [row.split("|") for row in (small_corpus / "metadata.csv").read_text().splitlines()]
    prompts = [(soundfile.read(small_corpus / "wavs" / f"{name}.wav")[0], text) for name, text in rows]

    def halting(first):
        (before, opening), (after, closing) = prompts[first : first + 2]
        return np.concatenate([before, np.zeros(3 * RATE), after]), f"{opening} {closing}"

    sound, text = halting(0)
    soundfile.write(folder / "clip.wav", sound, RATE)
    recordings, timelines = [Recording("clip", folder / "clip.wav", text)], []
    for name, first in (("=Léa/part 1", 2), ("two", 20)):
        path, sounds, stretches = folder / f"{name}.flac", [], []
        for number, (sound, text) in enumerate([halting(first), *prompts[first + 2 : first + 18]], 1):
            sounds += [np.zeros(RATE // 2 * (number % 3)), sound]
            end = sum(map(len, sounds)) / RATE
            start, sentence = end - len(sound) / RATE, f"{name}-{number:04}"
            if number == 7:
                stretches.append(Stretch(start, end, reason="it is not in the text"))
            else:
                said = "Huge yellow giraffes juggle among the shrubs." if number == 4 else text
                recordings.append(Recording(sentence, path, said, Excerpt(name, start, end)))
                stretches.append(Stretch(start, end, sentence))
        path.parent.mkdir(exist_ok=True)
        soundfile.write(path, np.concatenate(sounds), RATE)
        timelines.append(Timeline(name, end, stretches))
    return Corpus(recordings, [], "Read by the prompts' speaker.", "Share alike.", timelines=timelines)


@pytest.fixture
def from_chapters(chapters, configure, tmp_path, monkeypatch):
    """Run a build of the `chapters` as far as a stage, with the session's cache, and publish it to `tmp_path`."""

    def run(last, *overrides, corpus=chapters):
        sentences = {each.id: list(load_language("en").sentences(each.text)) for each in corpus.recordings}
        text = Transcribed(corpus, sentences, ["en"])
        stages = [each._replace(function=lambda *_: text) if each.name == "transcripts" else each for each in STAGES]
        monkeypatch.setattr(pipeline, "STAGES", stages)
        quick = ["weights.steps=0", "weights.tuning_steps=0", "calibrate=false", "network.epochs=1"]
        with start_build(configure("voice.name=chapters", *quick, *overrides)) as build:
            build.provided["destination"] = tmp_path / "chapters"
            return build.run(last)

    return run
