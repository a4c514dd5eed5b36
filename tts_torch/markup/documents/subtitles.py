"""Reads SRT and WebVTT into cues."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from tts_torch.markup.documents.outline import Boundary, Outline
from tts_torch.markup.documents.tags import decoded
from tts_torch.markup.parsing import Element, Source
from tts_torch.markup.rewriting import Span

LATEST_HOURS = 24
ROLLING_SECONDS = 0.05

_TIME = r"(?:([0-9]{1,4}):)?([0-5]?[0-9]):([0-5]?[0-9])(?:[,.:]([0-9]{1,6}))?(?![0-9:])"
_TIMES = re.compile(rf"\s*{_TIME}\s*-+>\s*{_TIME}")
_SEEMS_TIMES = re.compile(r"\s*[0-9]+:\S*\s*--?>")
_LINE = re.compile(r"([^\r\n]*)(?:\r\n?|\n|\Z)")
_NO_CUE = re.compile(r"(?:NOTE|STYLE|REGION)(?!\S)")
_TAG = re.compile(
    r"<rt>[^<]*|</?(?:[biusvc]|font|lang|ruby|rt|br|span|em|strong)(?=[\s./>])[^<>]{0,200}>|<[0-9:.]{5,14}>"
    r"|\{(?:\\|[yY]:)[^{}]{0,200}\}|\\[Nn]|[♪♫♬]",
    re.IGNORECASE,
)
_NEW_SPEAKER = re.compile(r"(?:<[^<>]{0,200}>|\{[^{}]{0,200}\}|\s)*?(?:[-–—](?![0-9])|(?:>|&gt;){2}|(?=<v[ .]))")


class Subtitle(NamedTuple):
    start: float  # seconds
    end: float
    position: int  # of its line of times
    content: Element


def _seconds(hours: str | None, minutes: str, seconds: str, fraction: str | None) -> float:
    return 3600 * int(hours or 0) + 60 * int(minutes) + float(f"{seconds}.{fraction or 0}")


def _times(source: Source, line: Span) -> tuple[float, float]:
    found = _TIMES.match(source.text, *line)
    if not found:
        raise source.fault(line[0], "the times cannot be read. Write them as 00:01:02,500 --> 00:01:04,000.")
    start, end = _seconds(*found.group(1, 2, 3, 4)), _seconds(*found.group(5, 6, 7, 8))
    if end < start:
        raise source.fault(line[0], "the cue ends before it starts. Correct its times.")
    if end > 3600 * LATEST_HOURS:
        raise source.fault(line[0], f"the cue lies past {LATEST_HOURS} hours. Correct its times.")
    return start, end


def _blocks(source: Source) -> Iterator[tuple[Span, list[Span]]]:
    """Each line of times, with the lines of its text. Real files lack blank lines, or have too many."""
    text = source.text
    lines = [found.span(1) for found in _LINE.finditer(text)]
    written = [text[start:end].strip() for start, end in lines]
    timed = [number for number, line in enumerate(written) if _SEEMS_TIMES.match(line)]
    is_webvtt = text.lstrip("\ufeff \r\n").startswith("WEBVTT")
    for first, following in zip(timed, [*timed[1:], None], strict=False):
        own = [number for number in range(first + 1, following or len(lines)) if written[number]]
        if following and own:
            is_apart = not written[own[-1] - 1]
            if (written[own[-1]].isdecimal() and (is_apart or len(own) > 1)) or (is_webvtt and is_apart and own[1:]):
                own.pop()  # the next cue's number or name, or a note
        notes = (
            index for index, number in enumerate(own) if not written[number - 1] and _NO_CUE.match(written[number])
        )
        yield lines[first], [lines[number] for number in own[: next(notes, None) if is_webvtt else None]]


def _content(text: str, lines: list[Span]) -> Element:
    outline = Outline(hides_addresses=False)
    for start, end in lines:
        if turn := _NEW_SPEAKER.match(text, start, end):
            outline.closing(Boundary.SENTENCE)
            start = turn.end()
        for tag in _TAG.finditer(text, start, end):
            for piece in decoded(text, start, tag.start()):
                outline.text(piece)
            if tag[0].lower().startswith(("<br", "\\n")):
                outline.line_break()
            start = tag.end()
        for piece in decoded(text, start, min(end + 1, len(text))):
            outline.text(piece)
    return outline.finish()


def read_subtitles(source: Source) -> list[Subtitle]:
    """In the order of their times. Rolling captions show each line again in the next cue, and it is read once."""
    subtitles: list[Subtitle] = []
    last_line = None
    for times, lines in _blocks(source):
        start, end = _times(source, times)
        shown = [_TAG.sub("", source.text[slice(*line)]).strip() for line in lines]
        rolls_on = subtitles and abs(start - subtitles[-1].end) < ROLLING_SECONDS and shown[:1] == [last_line]
        if rolls_on and (len(lines) > 1 or end - start < ROLLING_SECONDS):
            lines = lines[1:]
        last_line = shown[-1] if shown else None
        subtitles.append(Subtitle(start, end, times[0], _content(source.text, lines)))
    if not subtitles and source.text.strip():
        raise source.fault(0, "there is no cue, such as 00:01:02,500 --> 00:01:04,000. Choose the markup 'auto'.")
    return sorted(subtitles, key=lambda each: each.start)
