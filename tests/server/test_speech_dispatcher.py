import html
import os
import shutil
import subprocess
import tempfile
import time
from functools import partial
from pathlib import Path

import pytest

import tts_torch.server

CONFIG = Path(tts_torch.server.__file__).with_name("speech-dispatcher.conf")
FILTER = CONFIG.with_name("speech_dispatcher.py")

pytestmark = pytest.mark.skipif(
    not (shutil.which("spd-say") and shutil.which("curl")), reason="needs Debian's speech-dispatcher and curl"
)


@pytest.fixture
def home():
    with tempfile.TemporaryDirectory() as folder:  # short enough for the path of a socket
        yield Path(folder)


@pytest.fixture
def settings():
    return ""


@pytest.fixture
def spd_say(server, home, settings, pcm_of):
    """Speak through a private Speech Dispatcher, whose player keeps what it is given. Returns the samples."""
    (home / "modules").mkdir()
    config = CONFIG.read_text()
    assert config.count("http://127.0.0.1:59125") == 1
    (home / "modules" / "tts-torch.conf").write_text(config.replace("http://127.0.0.1:59125", server.url))
    (home / "speechd.conf").write_text(
        f'AddModule "tts-torch" "{shutil.copy(FILTER, home / "modules")}" "{home}/modules/tts-torch.conf"\n'
        f'AddModule "unfiltered" "sd_generic" "{home}/modules/tts-torch.conf"\n'
        f'AudioOutputMethod "libao"\nDefaultVolume 100\n{settings}'
    )
    (home / ".libao").write_text("default_driver=null\n")
    (home / "play").write_text(f'#!/bin/sh\nname={home}/$(date +%s%N).wav\ncat "$1" > $name && test -s $name\n')
    (home / "play").chmod(0o755)
    env = {"HOME": str(home), "XDG_RUNTIME_DIR": str(home), "PATH": f"{home}:{os.environ['PATH']}", "LANG": "C.UTF-8"}
    env["SPEECHD_ADDRESS"] = f"unix_socket:{home}/socket"

    def say(*arguments, module="tts-torch"):
        for path in home.glob("*.wav"):
            path.unlink()
        subprocess.run(["spd-say", "-w", "-o", module, *arguments], env=env, check=True, timeout=60)
        return b"".join(pcm_of(path.read_bytes()) for path in sorted(home.glob("*.wav")) if path.stat().st_size)

    command = [
        "speech-dispatcher",
        "-s",
        "-t",
        "60",
        "-C",
        home,
        "-L",
        home,
        "-c",
        "unix_socket",
        "-S",
        home / "socket",
    ]
    with subprocess.Popen(command, env=env, cwd=home) as dispatcher:
        try:
            while not (home / "socket").exists():
                assert dispatcher.poll() is None
                time.sleep(0.02)
            yield say
        finally:
            dispatcher.terminate()


@pytest.fixture
def pcm(voice):
    return lambda text, **options: voice.synthesize(text, **options).encode("pcm")


def spelled(characters):
    return f'<say-as interpret-as="characters">{html.escape(characters)}</say-as>'


@pytest.mark.parametrize("module", ["tts-torch", "unfiltered"])
def test_spd_say(spd_say, voice, pcm, home, module):
    say = partial(spd_say, module=module)
    text = "It's Dr. Lee's café; \"$(touch made)\" costs 5% & `more`."
    assert say("-l", "en-US", text) == pcm(text, markup="text")
    assert not (home / "made").exists()
    assert say("-l", "en", " ... ") == b""
    expected = pcm("Thank you.", rate=1 / 3, pitch=1 - 30 / voice.median_pitch, volume=0.5)
    assert say("-r", "-100", "-p", "-50", "-i", "0", "Thank you.") == expected
    assert say("We’ll pay €4.") == pcm("We’ll pay €4.")  # in the locale's language, "c"
    assert say("<speak>One</speak>") == pcm("<speak>One</speak>", markup="text")


def test_a_language_that_is_not_listed_keeps_its_characters(spd_say, pcm):
    assert spd_say("-l", "fr", "We’ll pay €4.") == spd_say("-l", "en-AU", "We’ll pay €4.") == pcm("We’ll pay €4.")


def test_spelling_mode_spells_until_it_is_left(spd_say, pcm):
    assert spd_say("-s", "Cat? R&b") == pcm(f"{spelled('Cat?')}, {spelled('R&b')}", markup="ssml")
    assert spd_say("-s", "o" * 40 + "ak") == pcm(spelled("o" * 40), markup="ssml") + pcm(spelled("ak"), markup="ssml")
    assert spd_say("-s", " ") == b""
    assert spd_say("Cat") == pcm("Cat")


def test_characters_and_keys_are_named(spd_say, pcm):
    for option, name, ssml in [
        ("-c", "a", spelled("a")),
        ("-c", "&", spelled("&")),
        ("-c", "space", "space"),
        ("-k", "control_shift_a", f"control shift {spelled('a')}"),
        ("-k", "alt_kp-+", f"alt keypad {spelled('+')}"),
        ("-k", "num-lock", "num lock"),
    ]:
        assert spd_say(option, name) == pcm(ssml, markup="ssml"), name


@pytest.mark.parametrize("settings", ['SymbolsPreproc "char"\nSymbolsPreprocFile "symbols.dic"\n'], ids=["stock"])
def test_punctuation_modes(spd_say, pcm):
    assert spd_say("-l", "en", "-m", "none", "Yes, sir") == pcm("Yes, sir")
    assert spd_say("-l", "en", "-m", "all", "Yes, sir") == pcm("Yes comma, sir")
