"""E-books, from the archive to a file for each chapter."""

import json
import re
import zipfile
from pathlib import Path

import pytest
import soundfile

from tts_torch.markup.documents import epub

REAL_BOOK = Path("/usr/share/developers-reference/developers-reference.epub")
PAGES = {
    "cover": '<img src="../../cover.png" alt=""/>',
    "z first": "<h1>The Call</h1><p>Please hold.</p>",
    "more": "<p>Thank you.</p>",
    "a": '<h2 id="two">Two</h2><p>Press one.</p><h3 id="sub">Then</h3><div id="three"><p>Goodbye.</p></div>',
    "notes": "<p>Not in the flow.</p>",
}
CONTENTS = [
    ("The Call", "z%20first.xhtml", ""),
    ("Two &amp; ../more", "a.xhtml#two", "a.xhtml#sub"),
    ("End", "a.xhtml#three", ""),
]
READING = "the call\nplease hold\nthank you\n\ntwo\npress one\nthen\n\ngoodbye\n"


def navigation():
    inner = '<ol><li><a href="text/{}">Part</a></li></ol>'
    items = (
        f'<li><a href="text/{link}"><b>{title}</b></a>{sub and inner.format(sub)}</li>' for title, link, sub in CONTENTS
    )
    marks = '<nav epub:type="landmarks"><ol><li><a href="text/more.xhtml">Start</a></li></ol></nav>'
    return f'{marks}<nav epub:type="toc"><ol>{"".join(items)}</ol></nav>'


def ncx():
    def point(title, link, sub=""):
        inner = sub and point("Part", sub)
        return f'<navPoint><navLabel><text>{title}</text></navLabel><content src="text/{link}"/>{inner}</navPoint>'

    points = "".join(point(*each) for each in CONTENTS)
    return f"<ncx><docTitle><text>Book</text></docTitle><navMap>{points}</navMap></ncx>"


def write_book(path, pages=PAGES, version=3, extra=None):
    listing = 'properties="nav"' if version == 3 else 'media-type="application/x-dtbncx+xml"'
    items = "".join(f'<opf:item id="{name}" href="text/{name.replace(" ", "%20")}.xhtml"/>' for name in sorted(pages))
    spine = "".join(f'<opf:itemref idref="{name}" linear="{"no" if name == "notes" else "yes"}"/>' for name in pages)
    files = {
        "META-INF/container.xml": '<container><rootfile full-path="book/package.opf"/></container>',
        "book/package.opf": f'<package>{items}<item id="toc" href="toc.xml" {listing}/>{spine}</package>',
        "book/toc.xml": {3: navigation(), 2: ncx(), 0: ""}[version],
        **{
            f"book/text/{name}.xhtml": f"<html><head><title/></head><body>{body}</body></html>"
            for name, body in pages.items()
        },
    }
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in (files | (extra or {})).items():
            archive.writestr(name, content)
    return path


@pytest.mark.parametrize("version", [2, 3])
def test_chapters_follow_the_spine_and_the_contents(cli, tmp_path, version):
    book = write_book(tmp_path / "a.epub", version=version)
    assert [chapter.title for chapter in epub.read_epub(book)] == ["The Call", "Two & ../more", "End"]
    assert cli("text", "-f", book) == (0, READING, "")


def test_without_contents_each_file_is_a_chapter_named_by_its_heading(tmp_path):
    assert [each.title for each in epub.read_epub(write_book(tmp_path / "a.epub", version=0))] == [
        "The Call",
        "",
        "Two",
    ]


def test_each_chapter_gets_a_file_and_resume_keeps_the_unchanged(cli, tmp_path):
    book, folder = write_book(tmp_path / "a.epub"), tmp_path / "out"
    command = ["say", "-f", book, "-o", folder, "--format", "flac", "--timings", "json"]
    code, _, progress = cli(*command)
    names = ["001-The-Call.flac", "002-Two-more.flac", "003-End.flac"]
    assert code == 0 and sorted(path.name for path in folder.glob("*.flac")) == names and "[3/3] End" in progress
    (word,) = json.loads((folder / "003-End.json").read_text())["words"]
    assert zipfile.ZipFile(book).read("book/text/a.xhtml").decode()[slice(*word["span"])] == "Goodbye"

    write_book(book, PAGES | {"more": "<p>Many thanks.</p>"})
    (folder / names[2]).rename(folder / f".{names[2]}.0.partial")
    assert re.findall("wrote|kept", cli(*command, "--resume")[2]) == ["wrote", "kept", "wrote"]
    assert not list(folder.glob(".*.partial"))
    assert "kept" not in cli(*command, "--resume", "--word-gap", "0.2")[2]


def test_a_sound_file_takes_the_whole_book(cli, tmp_path):
    book = write_book(tmp_path / "a.epub")
    assert (
        cli("say", "-f", book, "-o", tmp_path / "all.wav")[0] == cli("say", "-f", book, "-o", tmp_path / "each")[0] == 0
    )
    assert soundfile.info(tmp_path / "all.wav").frames == sum(
        soundfile.info(each).frames for each in tmp_path.glob("each/*.wav")
    )


def encryption(algorithm):
    return {"META-INF/encryption.xml": f'<encryption><enc:EncryptionMethod Algorithm="{algorithm}"/></encryption>'}


@pytest.mark.parametrize(
    ("extra", "cause"),
    [
        (encryption("http://www.w3.org/2001/04/xmlenc#aes128-cbc") | {"META-INF/rights.xml": ""}, "Adobe's DRM"),
        (encryption("http://www.w3.org/2001/04/xmlenc#aes256-cbc") | {"META-INF/license.lcpl": ""}, "Readium LCP"),
        ({"picture.png": bytes(2_000_000)}, "unpacks to 2 MB, past the limit of 1 MB"),
        ({"META-INF/container.xml": '<rootfile full-path="../outside.opf"/>'}, "lacks its own file"),
        ({"book/text/a.xhtml": bytes(range(256))}, "damaged or encrypted"),
        ({"book/package.opf": "<package/>"}, "no text"),
        (None, "no EPUB"),
    ],
)
def test_a_bad_book_is_refused_with_its_cause_and_nothing_is_written(cli, tmp_path, monkeypatch, extra, cause):
    monkeypatch.setattr(epub, "MOST_UNPACKED", 1_000_000)
    (tmp_path / "outside.opf").write_text("<package/>")
    book = write_book(tmp_path / "a.epub", extra=extra)
    if extra is None:
        book.write_bytes(book.read_bytes()[:300])
    code, _, errors = cli("say", "-f", book, "-o", tmp_path / "out")
    assert code == 1 and cause in errors and not (tmp_path / "out").exists()


def test_scrambled_fonts_are_no_drm_and_an_entity_opens_no_file(cli, tmp_path):
    (tmp_path / "secret.txt").write_text("hidden words")
    page = f'<!DOCTYPE html [<!ENTITY x SYSTEM "{(tmp_path / "secret.txt").as_uri()}">]><p>Thank you &x;</p>'
    extra = encryption("http://www.idpf.org/2008/embedding") | {"book/text/more.xhtml": page}
    code, printed, _ = cli("text", "-f", write_book(tmp_path / "a.epub", extra=extra))
    assert code == 0 and "thank you" in printed and "hidden" not in printed


@pytest.mark.skipif(not REAL_BOOK.exists(), reason="Debian's package developers-reference is not installed")
def test_a_real_book_is_read_without_a_tag_or_an_address(cli):
    code, printed, _ = cli("text", "-f", REAL_BOOK)
    assert code == 0 and len(printed.split()) > 30_000 and len(printed.split("\n\n")) > 8
    assert not re.findall(r"slash slash \w+ dot|\bhref\b|\bdiv\b|span class|x h t m l", printed)
