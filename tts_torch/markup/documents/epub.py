"""Finds the chapters of an e-book. All is read in memory, and a link is only ever looked up among its own entries."""

import posixpath
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from tts_torch.errors import TTSError
from tts_torch.io.encodings import decode_text
from tts_torch.markup.documents.html import HEADINGS, read_html
from tts_torch.markup.documents.tags import Tag, tags_and_texts

MOST_UNPACKED = 500_000_000  # bytes
MOST_TEXT = 50_000_000

_PAGE_TYPES = ("application/xhtml+xml", "text/html", "text/x-oeb1-document")
_FONT_OBFUSCATIONS = ("http://www.idpf.org/2008/embedding", "http://ns.adobe.com/pdf/enc#RC")
_DRM_BY_FILE = {
    "META-INF/rights.xml": "Adobe's DRM",
    "META-INF/sinf.xml": "Apple's FairPlay DRM",
    "META-INF/license.lcpl": "Readium LCP DRM",
    "rights.xml": "Kobo's DRM",
}
_ANOTHER_COPY = "Get another copy of the book."


class _Part(NamedTuple):
    page: str
    start: int
    end: int


class Chapter(NamedTuple):
    title: str
    parts: list[_Part]

    def html(self) -> str:
        """A place in it is that in the book's own file. Further files of the chapter follow."""
        return "\n".join(" " * start + page[start:end] for page, start, end in self.parts)


class _Entry(NamedTuple):
    """Of the table of contents."""

    title: str
    file: str
    fragment: str
    depth: int


def _local(name: str) -> str:
    return name.rpartition(":")[2]


def _resolved(base: str, link: str) -> tuple[str, str]:
    path, _, fragment = link.partition("#")
    return posixpath.normpath(posixpath.join(posixpath.dirname(base), unquote(path))) if path else base, unquote(
        fragment
    )


class _Archive:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive, self._bytes_read = archive, 0
        self._entries = {entry.filename.lower(): entry for entry in archive.infolist()}
        if (size := sum(entry.file_size for entry in archive.infolist())) > MOST_UNPACKED:
            raise TTSError(
                f"It unpacks to {size / 1e6:,.0f} MB, past the limit of {MOST_UNPACKED // 10**6} MB. Split it."
            )

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._entries

    def text(self, name: str) -> str:
        if name not in self:
            raise TTSError(f"It lacks its own file {name[:80]!r}, so it is damaged or no EPUB. {_ANOTHER_COPY}")
        entry = self._archive.NameToInfo.get(name) or self._entries[name.lower()]
        if entry.flag_bits & 1:
            raise TTSError("It is locked with a password. Get a copy without one.")
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # others unpack without bound
            raise TTSError(f"It is compressed in a way that EPUB does not allow. {_ANOTHER_COPY}")
        self._bytes_read += entry.file_size
        if self._bytes_read > MOST_TEXT:
            raise TTSError(f"Its text unpacks past the limit of {MOST_TEXT // 10**6} MB. Split it.")
        with self._archive.open(entry) as file:
            data = file.read(entry.file_size + 1)  # bounded, whatever the entry really holds
        try:
            return decode_text(data)
        except TTSError:
            raise TTSError(f"Its file {name[:80]!r} is damaged or encrypted. {_ANOTHER_COPY}") from None

    def tags(self, name: str) -> list[Tag]:
        things = tags_and_texts(self.text(name))
        return [each._replace(name=_local(each.name)) for each in things if isinstance(each, Tag) and each.opens]


def _refuse_drm(archive: _Archive) -> None:
    """Fonts may be scrambled in a book that is free of DRM, and a book that was freed may keep its licence."""
    tags = archive.tags("META-INF/encryption.xml") if "META-INF/encryption.xml" in archive else []
    algorithms = {tag.attributes.get("algorithm") for tag in tags if tag.name == "encryptionmethod"}
    if algorithms.difference(_FONT_OBFUSCATIONS) or "META-INF/sinf.xml" in archive or "rights.xml" in archive:
        scheme = next((name for file, name in _DRM_BY_FILE.items() if file in archive), "DRM")
        raise TTSError(f"It is protected by {scheme}, which tts-torch cannot read. Get a copy without DRM.")


def _contents(archive: _Archive, name: str) -> Iterator[_Entry]:
    """The entries of EPUB 3's navigation page, or of EPUB 2's NCX file."""
    depth, title, link, is_listing, is_titling = 0, "", "", False, False
    for thing in tags_and_texts(archive.text(name)):
        if not isinstance(thing, Tag):
            title += thing.text * is_titling
            continue
        kind, own = _local(thing.name), thing.attributes
        if kind in ("nav", "navmap"):
            if is_listing:
                return
            is_listing = thing.opens and "toc" in own.get("epub:type", "toc")
        elif kind in ("ol", "navpoint"):
            depth += thing.opens - thing.closes
        elif kind in ("a", "navlabel"):
            is_titling, title, link = (True, "", own.get("href", "")) if thing.opens else (False, title, link)
        if is_listing and ((kind == "a" and thing.closes) or (kind == "content" and thing.opens)):
            yield _Entry(" ".join(title.split()), *_resolved(name, own.get("src", link)), depth)


def _has_words(html: str) -> bool:
    return any(character.isalnum() for text in read_html(html).texts() for character in text.text)


def _first_heading(page: str, tags: list[Tag]) -> str:
    edges = [tag.span for tag in tags if tag.name in HEADINGS][:2]
    root = read_html(page[edges[0][0] : edges[1][1]].replace("<br", " <br")) if len(edges) == 2 else None
    return " ".join("".join(text.text for text in root.texts()).split()) if root else ""


def _chapter_starts(page: str, entries: list[_Entry]) -> dict[int, str]:
    """The places in a page where chapters start, with their titles. The first is 0, and may have none."""
    tags = [thing for thing in tags_and_texts(page) if isinstance(thing, Tag)]
    places = {tag.attributes.get("id") or tag.attributes.get("name"): tag.span[0] for tag in reversed(tags)}
    starts: dict[int, str] = {}
    for entry in entries:
        starts.setdefault(places.get(entry.fragment, 0), entry.title)
    first = min(starts, default=None)
    if first and not _has_words(page[:first]):
        starts[0] = starts.pop(first)
    starts.setdefault(0, _first_heading(page, [tag for tag in tags if first is None or tag.span[0] < first]))
    return dict(sorted(starts.items()))


def _chapters(archive: _Archive) -> list[Chapter]:
    _refuse_drm(archive)
    packages = (tag.attributes.get("full-path") for tag in archive.tags("META-INF/container.xml"))
    package = unquote(next(filter(None, packages), "content.opf"))
    tags = archive.tags(package)
    items = {tag.attributes.get("id"): tag.attributes for tag in tags if tag.name == "item"}
    files = {key: _resolved(package, item.get("href", ""))[0] for key, item in items.items()}
    navigation = [key for key, item in items.items() if "nav" in item.get("properties", "").split()]
    listings = [*navigation, *(key for key, item in items.items() if "dtbncx" in item.get("media-type", ""))]
    entries = next(
        filter(None, (list(_contents(archive, files[key])) for key in listings if files[key] in archive)), []
    )
    # Entries below a chapter's are its sections. A lone entry at the top is the book's own.
    depths = sorted(entry.depth for entry in entries)
    chapter_depth = depths[min(1, len(depths) - 1)] if depths else 0
    by_file: dict[str, list[_Entry]] = {}
    for entry in entries:
        if entry.depth <= chapter_depth or entry.file not in by_file:
            by_file.setdefault(entry.file, []).append(entry)

    spine = (tag.attributes for tag in tags if tag.name == "itemref")
    chapters: list[Chapter] = []
    for key in dict.fromkeys(own.get("idref") for own in spine if own.get("linear") != "no"):
        if key not in items or key in navigation or items[key].get("media-type", _PAGE_TYPES[0]) not in _PAGE_TYPES:
            continue
        page = archive.text(files[key])
        starts = _chapter_starts(page, by_file.get(files[key], []))
        for (start, title), end in zip(starts.items(), [*list(starts)[1:], len(page)], strict=True):
            if title or not (entries and chapters):
                chapters.append(Chapter(title, []))
            if _has_words(page[start:end]):
                chapters[-1].parts.append(_Part(page, start, end))
    return [chapter for chapter in chapters if chapter.parts]


def read_epub(path: Path) -> list[Chapter]:
    """Those that have words, in reading order."""
    try:
        with zipfile.ZipFile(path) as archive:
            chapters = _chapters(_Archive(archive))
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError):
        raise TTSError(f"Cannot read {path}. It is damaged, or no EPUB. {_ANOTHER_COPY}") from None
    except OSError as error:
        raise TTSError(f"Cannot read {path}: {error.strerror}. Give the path of a readable EPUB file.") from None
    except TTSError as error:
        raise TTSError(f"Cannot read {path}. {error}") from None
    if not chapters:
        raise TTSError(f"{path} has no text to speak. Its pages may be pictures: get an edition with text.")
    return chapters
