"""The report's time lines and its table of minutes."""

import html
import re
from dataclasses import replace

import pytest

from train.corpus.audio import file_seconds
from train.corpus.originals import clock
from train.corpus.records import Fault, Stretch, Timeline
from train.report.diphones import measure_coverage
from train.report.page import write_report
from train.report.portions import portions_of
from train.report.timelines import KEPT, UNCHOSEN, Account, Span, account_for
from tts_torch.store.storage import read_voice

MARKUP = '"><script>alert(1)</script> & {{ 7 * 7 }}'


@pytest.fixture
def page_of(voice_folder, tmp_path):
    def write(prepared):
        return write_report(tmp_path, prepared, read_voice(voice_folder), measure_coverage(prepared), []).read_text()

    return write


def with_timelines(prepared, timelines):
    return replace(prepared, text=replace(prepared.text, corpus=replace(prepared.text.corpus, timelines=timelines)))


def counted_minutes(prepared):
    spans = (prepared.audio.spans[number] for number in prepared.alignments)
    portions = portions_of(prepared, account_for(prepared), sum(end - start for start, end in spans) / 16_000 / 60)
    return sum(each.minutes for each in portions if each.is_counted)


def without_last(prepared):
    """As `voice.share` would leave it."""
    *chosen, last = prepared.text.corpus.recordings
    text = replace(prepared.text, corpus=replace(prepared.text.corpus, recordings=chosen), unchosen=[last])
    alignments = {number: each for number, each in prepared.alignments.items() if prepared.audio.ids[number] != last.id}
    return replace(prepared, text=text, alignments=alignments)


def test_each_stretch_shows_its_last_fate_and_the_minutes_add_up(from_chapters, chapters):
    prepared = without_last(from_chapters("prepared"))
    fates = {span.sentence: span.fate for account in account_for(prepared) for span in account.spans}
    assert fates[""] == "it is not in the text" and fates["two-0004"] == "the transcript does not match the audio"
    assert fates["two-0017"] == UNCHOSEN
    used = {prepared.audio.ids[number] for number in prepared.alignments}
    assert {name for name in fates if fates[name] == KEPT} == used - {"clip"}
    whole = sum(map(file_seconds, {each.path for each in chapters.recordings})) / 60
    assert counted_minutes(prepared) == pytest.approx(whole, abs=0.002)


def test_a_recording_that_is_lost_whole_counts_once(from_chapters, chapters):
    prepared, path = from_chapters("prepared"), chapters.recordings[0].path
    seconds = file_seconds(path)
    lost = Timeline("again", seconds, [Stretch(0, seconds, reason="it is not in the text")])
    more = replace(
        with_timelines(prepared, [*chapters.timelines, lost]), faults=[*prepared.faults, Fault("again", "no", path)]
    )
    assert counted_minutes(more) - counted_minutes(prepared) == pytest.approx(seconds / 60)


def test_the_page_names_original_files_and_times(from_chapters, chapters, page_of):
    page = page_of(from_chapters("prepared"))
    start, end, *_ = chapters.timelines[1].stretches[6]
    assert page.count('<details class="timeline') == 2 and not re.search(r"<bdi>two-\d", page)
    assert f"{clock(start)} to {clock(end + 0.999)}</span>\nit is not in the text" in page
    assert re.search(r"<figcaption><code><bdi>(two|=Léa/part 1)\.flac</bdi></code> at 0:0\d:\d\d, fit", page)


def test_short_clips_are_summed_up_and_names_stay_text(from_chapters, page_of):
    whole = [Timeline(f"c{number}", 3, [Stretch(0.5, 2.5, "clip")]) for number in range(1000)]
    stumbles = [Timeline(MARKUP, seconds, [Stretch(0, 1, reason=MARKUP)]) for seconds in (3, 300)]
    page = page_of(with_timelines(from_chapters("prepared"), whole + stumbles))
    assert page.count('class="bar"') == 1 and "c999" not in page and "The 1 that lost something" in page
    assert "Short recordings: 1,001, with 33.3 of their\n50.0 minutes" in page
    assert "<script" not in page and html.unescape(page).count(MARKUP) == 7


def test_a_long_bar_is_broken_into_half_hours():
    spans = [Span(0, 900, KEPT), Span(901, 1620, KEPT), Span(1620, 1890, "music"), Span(2250, 2700, KEPT)]
    rows = list(Account("talk", 2700, spans).rows())
    assert [(row.start, row.width) for row in rows] == [(0, 100), (1800, 50)]
    marks = [[(round(left), round(width), run.fate) for left, width, run in row.marks] for row in rows]
    assert marks == [[(0, 90, KEPT), (90, 10, "music")], [(0, 10, "music"), (50, 50, KEPT)]]
    assert clock(36_061.9) == "10:01:01"
