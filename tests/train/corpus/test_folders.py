"""Which text goes with which recording."""

import numpy as np
import pytest
import soundfile

from train.config.settings import VoiceSettings
from train.corpus import read_corpus
from train.corpus.folders import read_folder
from train.support.byproducts import MARK
from tts_torch.errors import TTSError

LONG, CLIP = 31, 2
STORY = "The ferry left at dawn, and nobody waved.\nRain followed it down the river.\nThe pilot sang.\n" * 3
OTHER = STORY.replace("ferry", "barge")


def cue(text):
    return f"1\n00:00:01,000 --> 00:00:02,500\n{text}\n"


def write(folder, files):
    """A number stands for a recording of so many seconds."""
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, int):
            soundfile.write(folder / name, np.zeros(content * 100), 100)
        else:
            (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())


@pytest.fixture
def read(tmp_path):
    def read(files, code="en", **settings):
        write(tmp_path, files)
        own = {"source": None, "also": {}, "sample_rate": None, "lexicon": None, "labels": None} | settings
        return read_folder(str(tmp_path), VoiceSettings("v", str(tmp_path), share=1, denoise=0, **own), code)

    return read


def sources(corpus):
    return {each.id: each.text.name for each in corpus.uncut}


def test_only_clips_with_transcripts_need_no_cutting(read):
    files = {"a.wav": 30, "a.txt": "One.", "b.wav": LONG, "b.txt": "Two\nlines.", "c.wav": CLIP, "c.md": "*Three*."}
    corpus = read(files | {"d.wav": LONG, "e.wav": CLIP, "t.csv": "d|Four.\ne|Five."})
    assert [each.id for each in corpus.recordings] == ["a", "e"] and not corpus.faults
    assert {each.id: each.text.text for each in corpus.uncut} == {"b": "Two\nlines.", "c": "Three.", "d": "Four."}


@pytest.mark.parametrize(
    "name",
    ["talk.srt", "TALK.SRT", "talk.en.srt", "talk.en-US.vtt", "talk.wav.srt", "talk.wav.en.srt", "text/talk.vtt"],
)
def test_subtitles_as_download_tools_name_them(read, name):
    corpus = read(
        {"audio/talk.wav": LONG, "audio/more.wav": LONG, name if "/" in name else f"audio/{name}": cue("Hi.")}
    )
    assert [(each.id, each.text.text, each.text.cues) for each in corpus.uncut] == [("talk", "Hi.", ((1, 2.5, 0),))]
    assert [fault.id for fault in corpus.faults] == ["more"] and "voice.transcribe=true" in corpus.faults[0].reason


@pytest.mark.parametrize(("code", "tag"), [("en", "en-GB"), ("de", "ger"), ("cmn", "zh-Hans"), ("pt-br", "pt-BR")])
def test_the_builds_language_is_preferred(read, code, tag):
    files = {f"talk.{each}.srt": cue(each) for each in ("ar", "en-GB", "ger", "pt", "pt-BR", "zh-Hans")}
    assert sources(read(files | {"talk.wav": LONG}, code)) == {"talk": f"talk.{tag}.srt"}


@pytest.mark.parametrize(
    ("written", "chosen"), [("A summary.", "a.srt"), (STORY, "a.srt"), (OTHER, "a.txt")], ids=["short", "same", "other"]
)
def test_a_text_yields_to_subtitles_that_are_fuller_or_the_same(read, written, chosen):
    assert sources(read({"a.wav": LONG, "a.txt": written, "a.srt": cue(STORY)})) == {"a": chosen}


@pytest.mark.parametrize("seconds", [CLIP, LONG])
def test_loose_texts_are_joined_in_natural_order_without_the_clutter(read, tmp_path, seconds):
    clutter = dict.fromkeys(("README.md", "LICENSE.txt", "credits.html", "notes.txt", "words.txt"), "Not spoken.")
    clutter |= {"order.txt": "x2.wav\nx10.wav\n", "sums.txt": f"{'3f' * 16}  x2.wav\n"}
    clutter |= {"voices/v/report.html": f"<!-- {MARK} --><p>Not spoken."}
    files = {"x10.wav": seconds, "x2.wav": seconds, "part 10.md": "# End", "part 9.txt": STORY, "part 9.html": STORY}
    first, second = read(files | clutter, lexicon=str(tmp_path / "words.txt")).uncut
    assert (first.id, second.id) == ("x2", "x10") and first.text is second.text
    assert first.text.text == f"{STORY}\nEnd"


@pytest.mark.parametrize(
    ("audio", "text"), [("{}", "{}/{}.txt"), ("{}/mp3", "{}/text/{}.txt"), ("audio/{}", "text/{}.txt")]
)
def test_each_book_has_its_own_text(read, audio, text):
    files = {f"{audio.format(book)}/{number}.wav": LONG for book in ("ferry", "barge") for number in (1, 2)}
    files |= {text.format(book, book): STORY.replace("ferry", book) for book in ("ferry", "barge")}
    uncut = read(files | {"preface.txt": OTHER}).uncut
    assert len(uncut) == 4 and all(each.text.name == f"{each.id.split('/')[0]}.txt" for each in uncut)


def test_a_remark_beside_the_recordings_does_not_hide_the_book(read):
    (only,) = read({"disc/1.wav": LONG, "disc/rip.txt": "Ripped in May.", "book.txt": STORY}).uncut
    assert STORY.strip() in only.text.text


def test_a_table_of_titles_does_not_hide_the_book(read):
    corpus = read({"1.wav": LONG, "2.wav": LONG, "t.csv": "1,Dawn\n2,Dusk", "book.txt": STORY})
    assert sources(corpus) == {"1": "book.txt", "2": "book.txt"}


def test_a_remark_does_not_replace_a_short_row(read):
    assert sources(read({"a.wav": LONG, "t.csv": "a,Hush.", "ideas.txt": "Buy a pop filter."})) == {"a": "t.csv"}


def test_the_ending_of_a_volume_is_no_language(read):
    assert sources(read({"vol.wav": LONG, "vol.ii.txt": STORY, "vol.iv.txt": OTHER})) == {
        "vol": "vol.ii.txt, vol.iv.txt"
    }
    assert sources(read({"vol.en.txt": STORY})) == {"vol": "vol.en.txt"}


def test_a_few_lines_of_figures_do_not_make_a_chapter_phone_labels(read):
    corpus = read({"a.wav": LONG, "a.txt": f"{STORY}1801 1809 Oslo\n1810 1820 Bern\n{STORY}"})
    assert sources(corpus) == {"a": "a.txt"}


def test_cues_serve_only_one_recording(read):
    assert read({"rec.wav": LONG, "captions.srt": cue(STORY), "agenda.txt": "Ferries."}).uncut[0].text.cues
    assert not any(each.text.cues for each in read({"rec2.wav": LONG}).uncut)


@pytest.mark.parametrize("seconds", [CLIP, LONG])
@pytest.mark.parametrize(
    "book",
    [
        f"1 The start\n{STORY}2 The end\n{OTHER}",
        f"Chapter one\n{STORY}chapter, he said, and verse\n{OTHER}",
        "".join(f"{verse} And so it went on.\n" for _ in range(15) for verse in (1, 2, 3)),
    ],
    ids=["headings", "words", "verses"],
)
def test_a_book_is_no_table(read, book, seconds):
    corpus = read({"1.wav": seconds, "2.wav": seconds, "chapter.wav": seconds, "book.txt": book})
    assert [each.text.text for each in corpus.uncut] == [book.strip()] * 3 and not corpus.faults


@pytest.mark.parametrize(
    "layout",
    [
        {"list.txt": "".join(f"{number} Line {number}.\n" for number in range(1, 60))},
        {"list.txt": "My list\nRead in May\nBy me\n1.wav One.\n2.wav Two."},
        {"list.txt": "One.,1\nTwo.,2"},
        {"list.txt": "fig A fig.\npear A pear.\nplum A plum.\nlime A lime."},
        {"1.txt": "One.", "2.txt": "Two.", "7.txt": "Seven."},
    ],
)
def test_an_ordinary_corpus_with_a_stray_text_is_read_as_clips(read, tmp_path, layout):
    corpus = read(dict.fromkeys(("1.wav", "2.wav", "fig.wav", "spare.wav"), CLIP) | layout | {"ideas.md": STORY})
    plain = read_corpus(tmp_path)
    assert corpus.recordings == plain.recordings and not corpus.uncut
    assert [fault.id for fault in corpus.faults] == [fault.id for fault in plain.faults]


def test_a_transcript_that_lost_its_recording_is_no_book(read):
    files = {"ch1.wav": LONG, "ch1.txt": STORY, "ch2.txt": STORY * 9, "ch3.wav": LONG}
    assert [fault.id for fault in read(files).faults] == ["ch2", "ch3"]
    corpus = read({"whole.txt": OTHER * 9})
    assert sources(corpus) == {"ch1": "ch1.txt", "ch3": "whole.txt"} and [each.id for each in corpus.faults] == ["ch2"]


def test_the_speaker_is_chosen_among_long_recordings(read):
    files = dict.fromkeys(("a.wav", "b.wav", "c.wav"), LONG) | {"who.csv": "file,speaker\na,Ann\nb,Bo", "x.txt": STORY}
    corpus = read(files, speaker="bo")
    assert sources(corpus) == {"b": "x.txt"} and "speaker is in doubt" in corpus.faults[0].reason


@pytest.mark.parametrize(
    ("name", "content", "fix"),
    [
        ("epub", b"PK\3\4", "another copy"),
        ("srt", "1\n00:00:05,000 --> 00:00:01,000\nHi.", "Correct its times"),
        ("vtt", "Only words.", "rename it"),
        ("html", b"\1\0\0\2\0\3\0\0\4", "UTF-8"),
    ],
)
def test_a_damaged_text_is_named_with_its_fix(read, tmp_path, name, content, fix):
    with pytest.raises(TTSError, match=rf"book\.{name}.*{fix}"):
        read({"a.wav": LONG, f"book.{name}": content})
    (tmp_path / f"book.{name}").rename(tmp_path / f"a.{name}")
    (fault,) = read({"b.wav": LONG, "b.txt": STORY}).faults
    assert fault.id == "a" and f"a.{name}" in fault.reason and fix in fault.reason


def test_a_book_in_a_legacy_encoding(read):
    text = "Паром ушёл на рассвете, и никто не махал ему вслед."
    assert read({"a.wav": LONG, "kniga.txt": text.encode("koi8-r")}, "ru").uncut[0].text.text == text


def test_a_folder_without_text_names_both_fixes(read):
    with pytest.raises(TTSError, match=r"Add a metadata\.csv.*voice\.transcribe=true.*If notes\.txt is their text"):
        read({"a.wav": LONG, "b.wav": CLIP, "notes.txt": STORY})
