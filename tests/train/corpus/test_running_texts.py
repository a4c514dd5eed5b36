import zipfile

import pytest

from train.corpus.running_texts import read_running_text, running_text
from tts_torch.io.encodings import NO_HINTS

SAID = "The Ferry\n\nIt left at dawn & sank.\n\noars\n\nropes\n\nRow on\nRow home\n\nThe end."
PAGE = """<html><head><title>No</title><style>p {}</style></head><body><h1>The Ferry</h1>
<p>It <i>left</i> at
  dawn<sup><a href="#n">1</a></sup> &amp; sa&shy;nk.</p><ul><li>oars<li><b>ropes</b></ul>
<p>Row on<br>
Row home</p><p>The end.</p></body></html>"""
MARKDOWN = """# The Ferry
It *left* at [dawn](http://x.org)[^1] & sank.

- oars
- **ropes**

Row on  \nRow home

The end."""


@pytest.mark.parametrize(("name", "source"), [("a.html", PAGE), ("a.txt", PAGE), ("a.md", MARKDOWN)])
def test_a_document_loses_its_markup(tmp_path, name, source):
    (tmp_path / name).write_text(source, encoding="utf-16")
    assert read_running_text(tmp_path / name, NO_HINTS).text == SAID


def test_an_epub_is_read_in_the_order_of_its_spine(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.epub", "w") as book:
        book.writestr("META-INF/container.xml", '<rootfile full-path="p.opf"/>')
        items = '<item id="a" href="a.html"/><item id="b" href="b.html"/>'
        book.writestr("p.opf", f'{items}<itemref idref="b"/><itemref idref="a"/>')
        book.writestr("a.html", "<p>Afterword</p>")
        book.writestr("b.html", PAGE)
    assert read_running_text(tmp_path / "a.epub", NO_HINTS).text == f"{SAID}\n\nAfterword"


@pytest.mark.parametrize(
    ("written", "said"),
    [
        ("  Row on,\n  row home.\n  \n\n\n* Rest", "Row on,\nrow home.\n\n* Rest"),
        ("It _was\nnot_ so, _un_likely; see a_b_c.", "It was\nnot so, unlikely; see a_b_c."),
        (
            "He saw it[2] sink.[A] Rivers¹ rose 10² times. [Illustration: A boat]",
            "He saw it sink. Rivers rose 10² times.",
        ),
        ("a pas-\n  senger, a lan\u00ad\ntern\n\nand ro\u00adpes", "a passenger,\na lantern\n\nand ropes"),
        ("0:01\nwe left\n0:04\nat 5:30", "we left\nat 5:30"),
        ("[00:01.000 --> 00:04.000] We left\n(1:00:04) at dawn.", "We left\nat dawn."),
        ("1.000\t4.000\tWe left\n4.000\t5.500\tat dawn.", "We left\nat dawn."),
        ("We left at\n5:30 sharp.", "We left at\n5:30 sharp."),
        ("\x1b[32mWe left\x1b[0m.", "We left."),
        ("the har-\n\n\fbour was\n\fshut", "the harbour\nwas\nshut"),
        ("half-mast or half-\nmast in Anglo-\nSaxon -\nyes", "half-mast or half-mast\nin Anglo-Saxon\n-\nyes"),
    ],
)
def test_plain_text_loses_the_marks_of_print(written, said):
    assert running_text("a", written).text == said


def spoken(*cues):
    source = "".join(f"00:00:{2 * n:02}.000 --> 00:00:{2 * n + 2:02}.000\n{text}\n\n" for n, text in enumerate(cues))
    read = running_text("a", f"WEBVTT\n\n{source}")
    ends = [*(cue.offset for cue in read.cues[1:]), None]
    return [(cue.start, read.text[cue.offset : end].strip()) for cue, end in zip(read.cues, ends, strict=True)]


def test_cues_hold_only_what_is_said():
    assert spoken(
        "[music]",
        "♪ Row, row\nyour boat ♪",
        "PILOT: We <i>left</i>\nat dawn (laughs), and",
        "<v Ann>then (as you may know) sank.",
        "- Ann Lee: Why?\n- (door slams loudly shut)",
        "Ann Lee: Tell me.",
        "One thing: rain at 5:30.",
    ) == [
        (4, "We left at dawn, and"),
        (6, "then (as you may know) sank."),
        (8, "Why?"),
        (10, "Tell me."),
        (12, "One thing: rain at 5:30."),
    ]


def test_rolling_captions_say_each_line_once():
    cues = spoken("we<00:00:00.500><c> left</c>", "we left\nat dawn", "at dawn\nand sank")
    assert cues == [(0, "we left"), (2, "at dawn"), (4, "and sank")]
