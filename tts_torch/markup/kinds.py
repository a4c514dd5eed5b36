"""The kinds of markup, how a text's kind is told, and each one's tree of elements."""

import re
from pathlib import Path

from tts_torch.errors import TTSError
from tts_torch.markup.documents.asides import FOOTNOTE_MARK
from tts_torch.markup.documents.lines import meant_line_ends
from tts_torch.markup.parsing import Element, Source, detect, parse
from tts_torch.markup.sable import as_ssml

MARKUPS = ("auto", "text", "ssml", "sable", "markdown", "html", "srt", "vtt")
SUBTITLES = ("srt", "vtt")
DOCUMENTS = ("markdown", "html", *SUBTITLES)

_BY_SUFFIX = {
    **dict.fromkeys((".md", ".markdown", ".mdown", ".mkd"), "markdown"),
    **dict.fromkeys((".html", ".htm", ".xhtml"), "html"),
    **{f".{name}": name for name in SUBTITLES},
}
_OPENINGS = {
    "html": re.compile(r"(?is)(?:[\s\ufeff]++|<!--(?>.*?-->)|<\?xml(?>.*?\?>))*+<(?:!DOCTYPE\s++html|html)(?![^\s>])"),
    "vtt": re.compile(r"[\s\ufeff]*+WEBVTT(?!\S)"),
    "srt": re.compile(r"[\s\ufeff]*+(?:[0-9]++\s++)?[0-9]++:[0-9]{2}:[0-9]{2}[,.][0-9]++ *+--> *+[0-9]++:"),
}
# A text with none of these has no construct, and is spared the parser.
_SIGN_OF_MARKUP = re.compile(
    r"[<*_`|\x1b\x9b]|\][(:]|&#?\w{1,31};|~~|^[ \t]*+(?:[#>]|[-+][ \t]|[0-9]{1,3}[.)][ \t]|[^\w\n]++$)", re.MULTILINE
)
_LINE_OF_PROSE = re.compile(r"""[A-Za-z][A-Za-z0-9 .,;:?!'"-]*+""")  # has none, and is quicker to tell
_BLANK_LINE = re.compile(r"\n\s*\n")


def check_markup(markup: str) -> None:
    if markup not in MARKUPS:
        raise TTSError(f"The markup {markup!r} is unknown. Use one of: {', '.join(MARKUPS)}.")


def markup_of_file(path: Path) -> str:
    return _BY_SUFFIX.get(path.suffix.lower(), "auto")


def kind_of(text: str, markup: str) -> str:
    """The markup, or for "auto" that of a text which begins as such a document does. Any other stays "auto"."""
    if markup != "auto":
        return markup
    for kind, opening in _OPENINGS.items():
        if opening.match(text):
            return kind
    return detect(text) or "auto"


def _may_have_markup(text: str) -> bool:
    if _LINE_OF_PROSE.fullmatch(text):
        return False
    if _SIGN_OF_MARKUP.search(text) or FOOTNOTE_MARK.search(text):
        return True
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    return any(meant_line_ends(paragraph.strip().split("\n")) for paragraph in _BLANK_LINE.split(text))


def tree(source: Source, kind: str) -> Element | None:
    """None for a plain text. The parsers of documents are imported late, as most texts need none."""
    if kind in ("ssml", "sable"):
        root = parse(source, is_sable=kind == "sable")
        return as_ssml(root) if kind == "sable" else root
    if kind == "text" or (kind == "auto" and not _may_have_markup(source.text)):
        return None
    if kind in SUBTITLES:
        from tts_torch.markup.documents.subtitles import read_subtitles

        cues = sorted(read_subtitles(source), key=lambda cue: cue.position)
        return Element("speak", {}, (0, 0), [Element("s", {}, (0, 0), [cue.content]) for cue in cues])
    if kind == "html":
        from tts_torch.markup.documents.html import read_html

        return read_html(source.text)
    from tts_torch.markup.documents.markdown import read_markdown, read_unmarked

    return read_markdown(source.text) if kind == "markdown" else read_unmarked(source.text)
