import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="needs Debian's chromium")
expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        offline = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=[offline])


@pytest.fixture
def page(browser):
    page, faults = browser.new_page(viewport={"width": 360, "height": 740}), []
    page.set_default_timeout(60_000)
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda request: "//127.0.0.1:" in request.url or faults.append(request.url))
    yield page
    page.close()
    assert not faults


def speak(page, text):
    page.fill("#text", text)
    page.press("#text", "Control+Enter")


def test_speaking_by_keyboard_on_a_phone(page, server, voice):
    text = "😀 Pay $25 now."
    speech = voice.synthesize(text, rate=1.05, pitch=0.95)
    page.goto(server.url)
    expect(page.locator("#voice option")).to_have_text(["first (en)", "second <b>one (en)"])
    page.fill("#text", text)
    for key in ("Tab", "ArrowDown", "Tab", "ArrowRight", "Tab", "ArrowLeft", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("#words")).to_have_text(text)
    assert page.locator("#words span").all_inner_texts()[-3:] == ["Pay", "$25", "now"]
    page.wait_for_function("() => audio.currentTime > 0.01")
    page.evaluate("time => { audio.pause(); audio.currentTime = time }", speech.words[-2].start + 0.02)
    expect(page.locator("#words [aria-current]")).to_have_text("$25")

    with page.expect_download() as download:
        page.press("#download", "Enter")
    assert download.value.path().read_bytes() == speech.encode("wav")

    units = voice.explain(speech)
    for key in ("Tab", "Home", "ArrowRight", "ArrowRight"):
        page.keyboard.press(key)
    expect(page.locator("#source")).to_contain_text(f"From {units[2].recording}, {units[2].source_start:.2f}"[:-1])
    assert float(page.inner_text("#target caption").split()[-1]) == pytest.approx(
        sum(units[2].target.values()), abs=0.02
    )
    page.hover("#chart", position={"x": 200, "y": 50})
    time = (200 + page.evaluate("chart.scrollLeft")) / page.evaluate("chart.scrollWidth") * speech.duration
    pointed = units[int(page.get_attribute("#chart", "aria-valuenow")) - 1]
    assert pointed.start - 0.01 < time < pointed.end + 0.01
    expect(page.locator("#source")).to_contain_text(f"Unit {pointed.unit},")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_the_key_errors_and_markup(page, guarded_server):
    page.goto(guarded_server.url)
    page.fill("#key", "sésame")
    speak(page, "a" * 201)
    expect(page.locator("#error")).to_contain_text("200 characters")
    speak(page, "One <img src=x> two")
    expect(page.locator("#words")).to_have_text("One <img src=x> two")
    speak(page, '<speak>One &amp; <prosody rate="slow">two</prosody>.</speak>')
    expect(page.locator("#words")).to_have_text("One & two.")
    speak(page, '<speak><break time="1s"/></speak>')
    expect(page.locator("#units")).to_be_hidden()
    expect(page.locator("#error")).to_be_empty()
