"""SSML, SABLE and documents, read into sentences. It never imports torch.

parsing, sable or documents (elements) → ssml (a script) → wording (words) → timing (pauses and marks)
"""

import re
from collections.abc import Iterator

from tts_torch.markup.kinds import MARKUPS, SUBTITLES, check_markup, kind_of, tree
from tts_torch.markup.parsing import PAUSE, Element, Source, Text
from tts_torch.markup.script import Speaker
from tts_torch.markup.spelling import name_lone_sign, sign_names
from tts_torch.markup.ssml import Interpreter
from tts_torch.markup.timing import timed_sentences
from tts_torch.text.records import Sentence

__all__ = ["MARKUPS", "Speaker", "check_markup", "line_sentences", "sentences"]


def _whole(text: str) -> Element:
    return Element("speak", {}, (0, 0), [Text(text, (0, len(text)))])


def _read(root: Element, source: Source, speaker: Speaker, kind: str) -> Iterator[Sentence]:
    name_lone_sign(root, speaker.languages[0])
    return timed_sentences(Interpreter(source, speaker, is_strict=kind in ("ssml", "sable")).run(root), source)


def sentences(text: str, speaker: Speaker, markup: str = "auto") -> Iterator[Sentence]:
    """Markup is checked whole at the call, and its words are read lazily. Spans refer to `text`."""
    check_markup(markup)
    source, kind, language = Source(text), kind_of(text, markup), speaker.languages[0]
    if kind in SUBTITLES:
        from tts_torch.markup.dubbing import dubbed_sentences

        return dubbed_sentences(source, speaker)
    root = _whole(text) if text.strip() in sign_names(language) else tree(source, kind)
    return language.sentences(text) if root is None else _read(root, source, speaker, kind)


def _end_sentences_at_lines(element: Element) -> None:
    children: list[Element | Text] = []
    for child in element.children:
        if isinstance(child, Element):
            _end_sentences_at_lines(child)
        is_line_end = child.text == "\n" if isinstance(child, Text) else child.name == PAUSE and not child.children
        children.append(Element("s", {}, child.span) if is_line_end else child)
    element.children = children


def line_sentences(text: str, speaker: Speaker, markup: str = "auto") -> Iterator[Sentence]:
    """As `sentences`, but in a text of no stated kind no number or abbreviation reaches past its line."""
    source, kind = Source(text), kind_of(text, markup)
    if kind != "auto" or "\n" not in text.strip():
        yield from sentences(text, speaker, markup)
    elif root := tree(source, kind):
        _end_sentences_at_lines(root)
        yield from _read(root, source, speaker, kind)
    else:
        for line in re.finditer(".+", text):
            for sentence in sentences(line[0], speaker, "text"):
                for word in sentence.words:
                    word.span = (word.span[0] + line.start(), word.span[1] + line.start())
                yield sentence
