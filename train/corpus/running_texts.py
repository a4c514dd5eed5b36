"""Reads a book, a page or subtitles as the plain text that a reader would say."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from train.corpus.records import Cue, RunningText
from tts_torch.errors import TTSError
from tts_torch.io.encodings import EncodingHints, read_text
from tts_torch.markup.documents.asides import TERMINAL_CODE, footnote_marks
from tts_torch.markup.documents.epub import read_epub
from tts_torch.markup.documents.html import read_html
from tts_torch.markup.documents.markdown import read_markdown
from tts_torch.markup.documents.subtitles import read_subtitles
from tts_torch.markup.kinds import SUBTITLES, kind_of, markup_of_file
from tts_torch.markup.parsing import ADDRESS, PAUSE, Element, Source, Text

NAMES_SHOWN = 3

_INVISIBLE = re.compile("[\u00ad\u200b\u2060]")
_BROKEN_WORD = re.compile(r"(?<![^\W\d_])([^\W\d_]++)([-‐\u00ad])[ \t]*\n(?:\s*\f\s*|[ \t]*)([^\W\d_]+)(\S*)[ \t]*\n?")
_WORD = re.compile(r"[^\W\d_]+(?:-[^\W\d_]+)?")
_ITALICS = re.compile(r"(?<!\w)_(?=[^\s_])([^_]{1,3000}+)(?<=\S)_(?!_)")
_PRINTERS_MARK = re.compile(r"(?<=[^\s\[])\[(?:[0-9]{1,3}|[A-Z*†‡])\]|\[(?:Illustration|Pg )[^\[\]]{0,500}\]")
_TIME = r"[0-9]{1,3}(?::[0-9]{2}){1,2}(?:[.,][0-9]+)?"
_TIME_STAMP = re.compile(
    rf"^[ \t]*(?:[\[(]{_TIME}(?: *-+>? *{_TIME})?[\])]|{_TIME}(?!\S)"
    r"|[0-9]+[.,][0-9]+\t[0-9]+[.,][0-9]+\t)(?:[ \t]*\n)?",  # as in Audacity's labels
    re.MULTILINE,
)
_LINES_A_STAMP = 5  # at most, in a transcript that has them
_ITEM_START = re.compile(r"(?:<(?:li|dd)\b[^<>]*>(?:\s|<[^<>]*>)*|\n[ \t>]*[-+*][ \t]+[^\w\n]*)\Z", re.IGNORECASE)
_ITEM_REACH = 300
_SONG = re.compile(r"[♪♫♬](?:(?:[^♪♫♬\n]*\n)?[^♪♫♬\n]*[♪♫♬]|.*)")
_SOUND_NOTE = re.compile(
    r"\[[^\[\]]*\]|【[^【】]*】|\*[^*\n]+\*(?!\w)"
    r"|^[ \t]*[(（][^()（）]*[)）]"
    r"|[(（](?:[^\s\d()（）]+(?: [^\s\d()（）]+)?|[A-Z ,'-]+)[)）]",  # a longer aside within a line is spoken
    re.MULTILINE,
)
_LABEL = re.compile(r"^[ \t]*([^\W\d_][\w.'’-]*(?: [\w.'’#-]+){0,3}) ?(?::(?!\S)|：)", re.MULTILINE)


def read_running_text(file: Path, hints: EncodingHints) -> RunningText:
    if file.suffix.lower() == ".epub":
        pages = (page[start:end] for chapter in read_epub(file) for page, start, end in chapter.parts)
        return RunningText(file.name, "\n\n".join(_document_text(page, "html") for page in pages))
    text = read_text(file, hints)
    try:
        return running_text(file.name, text, markup_of_file(file))
    except TTSError as error:
        problem = str(error).replace("Choose the markup 'auto'.", "If it is plain text, rename it to .txt.")
        raise TTSError(f"Cannot read {file}. {problem}") from None


def running_text(name: str, text: str, markup: str = "auto") -> RunningText:
    kind = kind_of(text, markup)
    if kind in SUBTITLES:
        return _subtitle_text(name, text)
    return RunningText(name, _document_text(text, kind) if kind in ("html", "markdown") else _plain_text(text))


def joined(texts: Sequence[RunningText]) -> RunningText:
    """Without cues, whose times are those of one recording."""
    more = f" and {len(texts) - NAMES_SHOWN} more" if len(texts) > NAMES_SHOWN else ""
    return RunningText(
        ", ".join(each.name for each in texts[:NAMES_SHOWN]) + more, "\n\n".join(each.text for each in texts)
    )


def _tidy(text: str) -> str:
    lines = (" ".join(line.split()) for line in _INVISIBLE.sub("", text).split("\n"))
    return unicodedata.normalize("NFC", re.sub(r"\n{3,}", "\n\n", "\n".join(lines)).strip())


def _plain_text(text: str) -> str:
    text = TERMINAL_CODE.sub("", text)
    unstamped, stamps = _TIME_STAMP.subn("", text)
    if stamps > 1 and _LINES_A_STAMP * stamps > text.count("\n"):
        text = unstamped
    text = _PRINTERS_MARK.sub("", _ITALICS.sub(r"\1", unicodedata.normalize("NFC", text)))
    edges = [0, *(edge for span in footnote_marks(text) for edge in span), len(text)]
    text = "".join(text[start:end] for start, end in zip(edges[::2], edges[1::2], strict=True))
    return _tidy(_with_whole_words(text))


def _with_whole_words(text: str) -> str:
    """A hyphen at a line end stays before a capital, and where the text mostly writes that word with one."""
    if not _BROKEN_WORD.search(text):
        return text
    counts = Counter(_WORD.findall(text.lower()))

    def mend(found: re.Match[str]) -> str:
        first, hyphen, second, rest = found.groups()
        is_compound = counts[f"{first}-{second}".lower()] > counts[(first + second).lower()]
        stays = hyphen != "\u00ad" and (is_compound or (second[0].isupper() and not first.isupper()))
        return f"{first}{'-' * stays}{second}{rest}\n"

    return _BROKEN_WORD.sub(mend, text)


def _document_text(source: str, kind: str) -> str:
    """The line ends in the source of a web page mean nothing."""

    def pieces(element: Element) -> Iterator[str]:
        for child in element.children:
            if isinstance(child, Text):
                yield child.text.replace("\n", " ") if kind == "html" else child.text
            elif child.name == PAUSE and not child.children:
                opens_item = _ITEM_START.search(source, max(child.span[0] - _ITEM_REACH, 0), child.span[0])
                yield "\f" if opens_item else "\v"
            elif child.name in ("p", "s"):
                yield from ("\f", *pieces(child), "\f")
            elif child.name not in (ADDRESS, "desc"):
                yield from pieces(child)

    text = "".join(pieces(read_html(source) if kind == "html" else read_markdown(source)))
    return _tidy(re.sub(r"\n?\v", "\n", text).replace("\f", "\n\n"))


def _subtitle_text(name: str, source: str) -> RunningText:
    subtitles = read_subtitles(Source(_SONG.sub("♪", source)))
    shown = [_SOUND_NOTE.sub(" ", _cue_lines(each.content)) for each in subtitles]
    labels = Counter(label for text in shown for label in _LABEL.findall(text))

    def unless_label(found: re.Match[str]) -> str:
        """Words before a colon are a name if they are in capitals, or open several lines and look like one."""
        label = found[1]
        is_name = not any(word.islower() for word in label.split()[-1:])
        return "" if (label.isupper() and len(label) > 1) or (is_name and labels[label] > 1) else found[0]

    lines, cues, offset = [], [], 0
    for subtitle, text in zip(subtitles, shown, strict=True):
        line = _tidy(_LABEL.sub(unless_label, text).replace("\n", " ")).lstrip(": ")
        line = re.sub(r" (?=[,.](?!\S))", "", line)  # where a note stood
        if any(map(str.isalnum, line)):
            lines.append(line)
            cues.append(Cue(subtitle.start, subtitle.end, offset))
            offset += len(line) + 1
    return RunningText(name, " ".join(lines), tuple(cues))


def _cue_lines(content: Element) -> str:
    return "".join(child.text if isinstance(child, Text) else _cue_lines(child) or "\n" for child in content.children)
