"""The life of the program: one start, and a clear error when it is absent, hangs or dies."""

import os
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from tts_torch import TTSError
from tts_torch.cli import main
from tts_torch.text import load_language
from tts_torch.text.espeak import catalogue

# Passes lines on to the real program, but for two words.
STAND_IN = """#!{python}
import os, subprocess, sys, time
if "-v" not in sys.argv:
    os.execv({real!r}, [{real!r}, *sys.argv[1:]])
open({log!r}, "a").write("start\\n")
real = subprocess.Popen([{real!r}, *sys.argv[1:]], stdin=subprocess.PIPE, bufsize=0)
for line in sys.stdin.buffer:
    if b"sterf" in line:
        real.kill()
        sys.exit("out of luck")
    if b"hang" in line:
        time.sleep(600)
    real.stdin.write(line)
"""


@pytest.fixture
def only_programs_in(tmp_path, monkeypatch):
    real = shutil.which("espeak-ng")
    monkeypatch.setenv("PATH", str(tmp_path))
    load_language.cache_clear()
    yield tmp_path, real
    load_language.cache_clear()


@pytest.fixture
def starts(only_programs_in):
    folder, real = only_programs_in
    (folder / "espeak-ng").write_text(STAND_IN.format(python=sys.executable, real=real, log=str(folder / "log")))
    (folder / "espeak-ng").chmod(0o755)
    return lambda: len((folder / "log").read_text().split())


def read(text):
    return [word.pronunciations for sentence in load_language("nl").sentences(text) for word in sentence.words]


def test_it_starts_once_and_threads_get_their_own_answers(starts):
    texts = [f"Ik zie {number} katten. Jij ook?" for number in range(40)]
    expected = list(map(read, texts))
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(read, texts)) == expected
    assert starts() == 1 and len(set(map(tuple, expected))) == len(texts)


@pytest.mark.parametrize(("word", "cause"), [("sterf", r"died \(out of luck\) on 'Ik sterf'"), ("hang", "no answer")])
def test_a_failure_is_named_and_the_next_request_works(starts, monkeypatch, word, cause):
    expected = read("Goede morgen")
    with monkeypatch.context() as patch, pytest.raises(TTSError, match=cause):
        patch.setattr(catalogue, "PATIENCE", 0.5 if word == "hang" else 10)
        read(f"Ik {word}")
    assert read("Goede morgen") == expected and starts() == 2


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_fork_starts_its_own(starts):
    expected = read("Goede morgen")
    if not (child := os.fork()):
        os._exit(read("Goede morgen") != expected)
    assert os.waitpid(child, 0)[1] == 0 and read("Goede morgen") == expected and starts() == 2


def test_where_it_is_absent_the_message_says_how_to_install_it(only_programs_in, capsys):
    assert main(["text", "-l", "de", "Hallo"]) == 1 and "apt install espeak-ng" in capsys.readouterr().err
    assert main(["languages"]) == 0
    listed, hint = capsys.readouterr()
    assert "built in" in listed and "eSpeak" not in listed and "apt install espeak-ng" in hint


def test_languages_lists_each_with_its_front_end(tmp_path, monkeypatch, capsys):
    (tmp_path / "fi").mkdir()
    (tmp_path / "fi" / "phones.tsv").touch()
    monkeypatch.setenv("TTS_TORCH_LANGUAGES", str(tmp_path))
    assert main(["languages"]) == 0
    rows = dict(line.split()[:2] for line in capsys.readouterr().out.splitlines())
    assert [rows[code] for code in ("es", "es-419", "fi", "fr", "de")] == [
        "built",
        "built",
        "folder",
        "eSpeak",
        "eSpeak",
    ]
