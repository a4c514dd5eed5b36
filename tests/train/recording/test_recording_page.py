"""The command and its page, in Chromium, with a file for a microphone."""

import re
import shutil
from contextlib import ExitStack

import httpx
import numpy as np
import pytest
import soundfile
from playwright.sync_api import expect, sync_playwright

import tts_torch
from train.corpus import fetch, load_audio
from train.recording.built_voice import check_replaceable
from train.recording.folder import EARLIER, HIDDEN, Folder, Script, read_script
from tts_torch.errors import TTSError

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
BRIEF = ["network.epochs=3", "weights.steps=5", "weights.preselection_steps=0", "weights.tuning_steps=0"]
POSTED = 24

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="needs Debian's chromium")
expect.set_options(timeout=120_000)

# Notes every change that a screen reader could speak during a take, and keeps the microphone's track.
SPIES = """
  const devices = navigator.mediaDevices ?? {}, open = devices.getUserMedia?.bind(devices);
  devices.getUserMedia = async wanted => {
    if (window.refusal) throw new DOMException("", window.refusal);
    const stream = await open(wanted);
    [window.track] = stream.getTracks();
    return stream;
  };
  window.spoken = [];
  const note = what => document.body?.classList.contains("recording") && spoken.push(what);
  addEventListener("focusin", event => note(event.target.id));
  new MutationObserver(changes => changes.forEach(({ target, attributeName }) => {
    if (attributeName?.startsWith("aria-") || target.closest?.("[role]")) note(target.id);
  })).observe(document, { subtree: true, childList: true, attributes: true });
"""


@pytest.fixture
def short(spoken):
    return min(spoken, key=lambda each: len(each.samples))


@pytest.fixture
def context(short, tmp_path):
    soundfile.write(tmp_path / "microphone.wav", np.append(short.samples, short.samples[: short.rate // 2]), short.rate)
    flags = ["--use-fake-device-for-media-stream", f"--use-file-for-fake-audio-capture={tmp_path / 'microphone.wav'}"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=flags)
        context, faults = browser.new_context(viewport={"width": 360, "height": 740}, permissions=["microphone"]), []
        context.set_default_timeout(120_000)
        context.add_init_script(SPIES)
        context.on("weberror", lambda error: faults.append(error.error))
        context.on("request", lambda request: "//127.0.0.1:" in request.url or faults.append(request.url))
        yield context
        assert not faults


@pytest.fixture
def serve(run_module, small_overrides, root, tmp_path):
    with ExitStack() as stack:

        def start(*arguments):
            overrides = [*small_overrides, "voice.name=mine", f"voice.corpus={root}", *BRIEF, "calibrate=false"]
            process = run_module("train.record", *overrides, *arguments, voices=tmp_path / "voices", wait=False)
            stack.enter_context(process)
            stack.callback(process.kill)
            log = ""
            while not (url := re.search(r"http://\S+", log)):
                line = process.stderr.readline()
                assert line, log
                log += line
            return process, url[0]

        yield start


def settle(page):
    page.wait_for_function("() => document.body.dataset.phase == 'ready'", polling=20)


def read_aloud(page, key="Space"):
    """The microphone says its sentence over and over, so a take that began in the middle of it is made again."""
    for attempt in range(8):
        page.keyboard.press("Space" if attempt else key)
        settle(page)
        if not page.is_visible("#keep"):
            return
    pytest.fail(page.inner_text("#result"))


def test_from_the_microphone_to_the_voice(context, serve, send, spoken, short, in_a_room, root, tmp_path):
    others = [each for each in spoken if each is not short][:POSTED]
    lines = [short.text, f"“{short.text}”", *(each.text for each in others), "The beige mirage was a pleasure."]
    (tmp_path / "script.txt").write_text("\n".join(lines))
    server, url = serve(f"script={tmp_path / 'script.txt'}", "port=0")
    page = context.new_page()
    page.goto(url)
    result = page.locator("#result")

    # The microphone: denied, missing, and then tested.
    expect(page.locator("#main")).to_be_focused()
    for refusal, words in (("NotAllowedError", "Allow it"), ("NotFoundError", "Plug one in"), (None, "")):
        page.evaluate("name => { window.refusal = name }", refusal)
        page.keyboard.press("Space")
        settle(page)
        assert words in result.inner_text()
    used = page.evaluate("track.getSettings()")
    assert not (used["echoCancellation"] or used["noiseSuppression"] or used["autoGainControl"])
    for key in ("h", "ArrowDown", "Escape"):
        page.keyboard.press(key)
    read_aloud(page)
    expect(result).to_contain_text("The microphone is fine")

    # A take, and the same again.
    read_aloud(page)
    expect(page.locator("#status")).to_contain_text(f"Saved sentence 1. Sentence 2 of {len(lines)}. {lines[1]}")
    folder = Folder(root, read_script(root))
    first = folder.take(0).read_bytes()
    assert soundfile.info(folder.take(0)).samplerate == used["sampleRate"]
    read_aloud(page, "r")
    assert [path.read_bytes() for path in (root / HIDDEN / EARLIER).iterdir()] == [first]
    page.keyboard.press("p")
    page.wait_for_function("() => playback.currentTime > 0")

    # Too little speech to build from. Then the server is killed during a take.
    page.keyboard.press("b")
    expect(page.locator("#build-error")).to_contain_text("too little usable speech")
    page.keyboard.press("Space")
    server.kill()
    settle(page)
    expect(page.locator("#notice")).to_contain_text("The server has stopped")
    expect(result).to_contain_text("This take is kept here")
    server, _ = serve(f"port={url.rpartition(':')[2]}")
    expect(result).not_to_contain_text("This take is kept here")
    settle(page)
    if page.is_visible("#keep"):
        page.keyboard.press("k")
    expect(page.locator("#minutes")).to_contain_text("2 takes")
    assert page.evaluate("spoken") == []

    # An unplugged microphone, a phrase, and a second tab.
    page.evaluate("track.dispatchEvent(new Event('ended'))")
    expect(result).to_contain_text("unplugged")
    for phrase in ("<b>Hi</b> | there", "Goodbye"):
        page.keyboard.press("a")
        page.keyboard.type(f"{phrase}\n")
        expect(page.locator("#phrases bdi").last).to_have_text(phrase)
        expect(page.locator("#main")).to_be_focused()
    second = context.new_page()
    second.goto(url)
    expect(second.locator("#notice")).to_contain_text("another tab")
    with second.expect_request("**/prefer") as request:
        second.keyboard.press("u")
    expect(page.locator("#notice")).to_contain_text("another tab")
    headers = {"X-Tab": request.value.headers["x-tab"], "X-Folder": folder.script.tag}
    with httpx.Client(base_url=url, headers=headers, trust_env=False, timeout=120) as http:
        assert http.delete("/takes/0", headers={"X-Tab": "another"}).status_code == 409
        word = next(each for each in fetch("asterisk-en").recordings if each.id == "goodbye")
        takes = dict(enumerate((each.samples for each in others), 2))
        takes |= {2: others[-1].samples, len(lines) + 1: in_a_room(load_audio(word.path, short.rate))}
        for number, samples in takes.items():
            assert send(http, number, samples, keep="true").json()["is_saved"]
    second.close()
    expect(page.locator("#notice")).to_be_hidden()

    # The voice.
    page.keyboard.press("b")
    page.wait_for_selector("#voice:visible, #build-error:not(:empty)")
    assert not page.inner_text("#build-error")
    page.keyboard.press("t")
    page.keyboard.type("Please enter your number.\n")
    page.wait_for_function("() => speech.currentTime > 0 && speech.duration > 0.8")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert "Worst aligned" in context.request.get(f"{url}/{page.get_attribute('#report', 'href')}").text()
    expect(page.locator("#again")).to_contain_text(lines[2])  # its take says another sentence
    page.locator("#next button", has_text=lines[-1]).click()
    page.evaluate("() => { window.MediaStreamTrackProcessor = undefined }")  # as in browsers that need the worklet
    page.keyboard.press("Space")
    settle(page)
    read_aloud(page)
    expect(result).to_contain_text("The microphone is fine")
    expect(page.locator("#sentence")).to_have_text(lines[-1])

    voice = tts_torch.load_voice(tmp_path / "voices" / "mine", "cpu")
    units = [unit for unit in voice.explain(voice.synthesize("Goodbye.")) if unit.word]
    assert {unit.recording for unit in units} == {folder.take(len(lines) + 1).stem}
    check_replaceable("mine", Folder(tmp_path / "moved", folder.script))
    check_replaceable("mine", Folder(root, Script("en")))
    with pytest.raises(TTSError, match="not built from"):
        check_replaceable("mine", Folder(tmp_path / "unrelated", Script("en")))
    server.terminate()
    assert server.wait() == 0 and "Traceback" not in server.stderr.read()
