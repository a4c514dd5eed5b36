"""The report of a voice."""

import base64
import html
import io
import re
import shutil
import subprocess
from dataclasses import replace

import pytest
import soundfile
import torch

from train.corpus import Fault
from train.report.diphones import measure_coverage
from train.report.needs import diphone_needs
from train.report.page import write_report
from train.report.samples import speak_samples
from tts_torch.store.storage import read_voice
from tts_torch.text import load_language
from tts_torch.text.lexicon import with_lexicon

MARKUP = "</bdi><script>alert(1)</script><img src=x> & {{ 7 * 7 }}"
BROWSER_CHECK = """<script>
const loaded = (media, url, event) =>
  new Promise((yes, no) => { media[event] = yes; media.onerror = no; media.src = url; });
const all = (selector) => [...document.querySelectorAll(selector)];
Promise.all([
  ...all("image").map((each) => loaded(new Image(), each.href.baseVal, "onload")),
  ...all("audio").map((each) => loaded(new Audio(), each.src, "onloadedmetadata")),
]).then((media) => console.log(`RESULT ${media.length} ${document.documentElement.scrollWidth <= innerWidth}`),
        () => console.log("RESULT broken")).then(() => window.close());
</script>"""


@pytest.fixture
def page(voice_folder):
    return (voice_folder / "report.html").read_text(encoding="utf-8")


def test_it_has_every_part_and_needs_no_other_file(page):
    parts = ["samples", "recordings", "guesses", "coverage", "alignment", "weights"]
    assert re.findall(r'<section id="(\w+)"', page) == parts
    assert set(re.findall(r'(?:src|href)="(data:|#|.)', page)) == {"data:", "#"}
    assert "Target cost" in page and "Join cost" in page and page.count('class="needed" title') == 20
    clips = re.findall(r'data:audio/flac;base64,([^"]+)', page)
    assert len(clips) == 11 and page.count('class="worst"') == 8
    assert all(soundfile.read(io.BytesIO(base64.b64decode(clip)))[0].std() > 0.01 for clip in clips)


def test_users_text_stays_text_and_a_voice_may_lack_weights(prepare, voices):
    prepared, folder = prepare(), voices / "small"
    text = prepared.text
    recordings = [replace(each, text=MARKUP) for each in text.corpus.recordings]
    sentences = text.sentences | {"extra": list(load_language("en").sentences("Zorblax and zorblax met Quibnar."))}
    text = replace(text, corpus=replace(text.corpus, recordings=recordings), sentences=sentences)
    prepared = replace(prepared, text=text, faults=[Fault(f'"{MARKUP}\udcff', MARKUP)])
    data = read_voice(folder)
    data = replace(data, weights={}, manifest=replace(data.manifest, credit=MARKUP))
    samples = speak_samples(folder, prepared, torch.device("cpu"))
    page = write_report(folder, prepared, data, measure_coverage(prepared), samples).read_text()
    assert "<script" not in page and "<img" not in page and html.unescape(page).count(MARKUP) == 11
    assert "No weights were fitted" in page
    lexicon = html.unescape(re.search(r'<pre tabindex="0">(.*?)</pre>', page, re.DOTALL)[1])
    assert lexicon.index("zorblax ") < lexicon.index("quibnar ")
    assert not next(with_lexicon(load_language("en"), lexicon, "page").sentences("zorblax")).words[0].is_guessed


def test_a_build_says_what_the_voice_lacks(build):
    printed = build()
    assert re.search(r"Never said.*\bZH\b", printed)
    assert 5 < float(re.search(r"lacks ([\d.]+)% of the diphones of ordinary text, as in: \w", printed)[1]) < 50


def test_a_language_without_counts_is_judged_by_where_its_words_meet():
    words = next(load_language("en").sentences("Cats nap.")).words
    needs = diphone_needs("no table", words)
    assert set(needs) == {("s", "k"), ("s", "n"), ("p", "k"), ("p", "n")} and needs["p", "k"].example == "nap cats"


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Debian's chromium")
def test_a_browser_loads_every_sound_and_picture(page, tmp_path):
    allowing_the_check = page.replace("default-src 'none';", "default-src 'none'; script-src 'unsafe-inline';")
    (tmp_path / "page.html").write_text(allowing_the_check.replace("</body>", BROWSER_CHECK), encoding="utf-8")
    options = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking", "--no-first-run"]
    options += ["--disable-component-update", "--enable-logging=stderr", f"--user-data-dir={tmp_path / 'profile'}"]
    command = ["chromium", *options, (tmp_path / "page.html").as_uri()]
    result = subprocess.run(command, capture_output=True, text=True, timeout=300, check=False)
    assert "RESULT 19 true" in result.stderr, result.stderr
