"""Puts a corpus through the recording page in Chromium, in real time, and builds a voice from it and from its files.

python -m benchmarks.recording_page record CORPUS OUT   # OUT/recorded, hands-free, and its originals in OUT/original
python -m benchmarks.recording_page build OUT           # presses Build with nothing cached, and times it
python -m benchmarks.recording_page speak OUT           # test sentences in OUT/speech-original and OUT/speech-recorded
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import soundfile
from playwright.sync_api import Page, sync_playwright

from benchmarks.corpora import link_corpus
from train.corpus import Recording, read_corpus
from train.corpus.audio import file_seconds
from tts_torch import load_voice

SENTENCES, SENTENCE_COUNT = Path(__file__).with_name("test-sentences") / "en.txt", 100
GAP_SECONDS, FIRST_GAP_SECONDS = 2.0, 5.0
PATIENCE = 900_000  # milliseconds


def room_sound(samples: np.ndarray, rate: int, seconds: float) -> np.ndarray:
    """The recording's quietest 40 ms, back and forth: no microphone gives digital silence."""
    blocks = samples[: len(samples) // (rate // 25) * (rate // 25)].reshape(-1, rate // 25)
    quietest = blocks[blocks.std(1).argmin()]
    return np.resize(np.concatenate([quietest, quietest[::-1]]), round(seconds * rate))


def write_microphone(recordings: Sequence[Recording], path: Path) -> None:
    """The first recording comes twice, the first time for the microphone check."""
    pieces = []
    for index, recording in enumerate([recordings[0], *recordings]):
        samples, rate = soundfile.read(recording.path, dtype="float32")
        pieces += [room_sound(samples, rate, FIRST_GAP_SECONDS if index < 2 else GAP_SECONDS), samples]
    soundfile.write(path, np.concatenate([*pieces, room_sound(samples, rate, FIRST_GAP_SECONDS)]), rate, "PCM_16")


def _environment(out: Path) -> dict[str, str]:
    return os.environ | {"TTS_TORCH_VOICES": str(out / "voices")}


@contextmanager
def open_page(out: Path) -> Iterator[Page]:
    arguments = ["voice.name=recorded", f"voice.corpus={out / 'recorded'}", f"script={out / 'script.txt'}", "port=0"]
    command = [sys.executable, "-m", "train.record", *arguments]
    flags = ["--use-fake-device-for-media-stream", f"--use-file-for-fake-audio-capture={out / 'microphone.wav'}%noloop"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env=_environment(out)) as server:
        try:
            for line in server.stderr or ():
                print(line, end="")
                if address := re.search(r"http://\S+", line):
                    break
            else:
                sys.exit("The server did not start.")
            with sync_playwright() as playwright:
                browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
                page = browser.new_page(permissions=["microphone"])
                page.set_default_timeout(PATIENCE)
                page.goto(address[0])
                page.wait_for_selector("#main")
                yield page
        finally:
            server.terminate()


def _press_and_wait(page: Page, key: str) -> None:
    page.keyboard.press(key)
    page.wait_for_function("() => document.body.dataset.phase == 'ready'", polling=50)


def record(corpus: Path, out: Path, minutes: float) -> None:
    recordings = read_corpus(corpus).recordings
    ends = np.cumsum([file_seconds(each.path) for each in recordings])
    recordings = recordings[: np.searchsorted(ends, 60 * minutes) + 1]
    out.mkdir(parents=True)
    link_corpus(recordings, out / "original")
    shutil.copy(out / "original" / "metadata.csv", out / "script.txt")
    write_microphone(recordings, out / "microphone.wav")
    with open_page(out) as page:
        page.select_option("#ending", "hands-free")
        page.focus("#main")
        for _ in ("turn the microphone on", "test it"):
            _press_and_wait(page, "Space")
        print(page.inner_text("#result"), flush=True)
        if page.is_visible("#keep"):
            _press_and_wait(page, "k")
        queried = 0
        while "the last one" not in page.inner_text("#result"):
            _press_and_wait(page, "Space")
            if page.is_visible("#keep"):
                print(page.inner_text("#place"), *page.inner_text("#result").split("\n"), flush=True)
                queried += 1
                _press_and_wait(page, "k")
        print(f"{page.inner_text('#minutes')}; {queried} queried and kept; {page.inner_text('#coverage')}")


def build(out: Path) -> None:
    for made in ("recorded", ".cache"):
        shutil.rmtree(out / "voices" / made, ignore_errors=True)
    with open_page(out) as page:
        began = time.monotonic()
        page.click("#build")
        page.wait_for_selector("#voice:visible, #build-error:not(:empty)")
        if error := page.inner_text("#build-error"):
            sys.exit(error)
        built = time.monotonic()
        page.fill("#text", "This is my own voice.")
        page.press("#text", "Enter")
        page.wait_for_function("() => speech.currentTime > 0")
        print(page.text_content("#log"))
        print(f"Ready {built - began:.1f} s after Build, and speaking {time.monotonic() - built:.1f} s after that.")


def speak(out: Path) -> None:
    arguments = ["voice=custom", "voice.name=original", f"voice.corpus={out / 'original'}"]
    subprocess.run([sys.executable, "-m", "train.build", *arguments], check=True, env=_environment(out))
    sentences = SENTENCES.read_text(encoding="utf-8").splitlines()[:SENTENCE_COUNT]
    (out / "sentences.txt").write_text("\n".join(sentences) + "\n", encoding="utf-8")
    for name in ("original", "recorded"):
        for number, speech in enumerate(load_voice(out / "voices" / name).synthesize_batch(sentences)):
            speech.save(out / f"speech-{name}" / f"{number:03}.wav")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("action", choices=["record", "build", "speak"])
    parser.add_argument("corpus", type=Path, nargs="?")
    parser.add_argument("out", type=lambda text: Path(text).absolute())
    parser.add_argument("--minutes", type=float, default=10)
    arguments = parser.parse_args()
    if arguments.action != "record":
        {"build": build, "speak": speak}[arguments.action](arguments.out)
    elif arguments.corpus:
        record(arguments.corpus, arguments.out, arguments.minutes)
    else:
        parser.error("record needs a corpus and a new folder")


if __name__ == "__main__":
    main()
