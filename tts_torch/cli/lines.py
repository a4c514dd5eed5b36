"""Speaks each line of a text into a file of its own, alone or as one of several ranks."""

import hashlib
import re
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from tts_torch.cli.ranks import Ranks
from tts_torch.cli.resume_hashes import is_finished, is_outdated, origin_hash, write_origin
from tts_torch.errors import TTSError
from tts_torch.io.atomic import PARTIAL_SUFFIX
from tts_torch.output.speech import Speech
from tts_torch.store.manifest import manifest_values
from tts_torch.text.records import Style
from tts_torch.voice import Voice

CHARACTERS_AT_ONCE = 20_000  # about twenty minutes of speech
FAILURES_LISTED = 20


class Line(NamedTuple):
    number: int  # among the non-empty lines: the name of its file
    place: int  # among all lines, as an editor counts them
    text: str

    def file(self, suffix: str) -> str:
        return f"{self.number:06d}{suffix}"


def _numbered(text: str) -> list[Line]:
    filled = ((place, line) for place, line in enumerate(text.split("\n"), 1) if line.strip())
    return [Line(number, place, line) for number, (place, line) in enumerate(filled, 1)]


def _batches(lines: Iterable[Line]) -> Iterator[list[Line]]:
    batch: list[Line] = []
    size = 0
    for line in lines:
        if batch and size + len(line.text) > CHARACTERS_AT_ONCE:
            yield batch
            batch, size = [], 0
        batch.append(line)
        size += len(line.text)
    if batch:
        yield batch


def _speak(speak: Callable[[list[str]], list[Speech]], lines: Sequence[Line]) -> Iterator[tuple[Line, Speech | str]]:
    """Each line with its speech, or with the reason it has none. A batch that fails is halved to find the cause."""
    try:
        speeches = speak([line.text for line in lines])
    except Exception as error:  # whatever one line provokes, the others are still wanted
        reason = str(error.__cause__ if isinstance(error.__cause__, TTSError) else error)
        if not isinstance(error, TTSError):
            reason = f"{type(error).__name__}: {reason}"
    else:
        yield from zip(lines, speeches, strict=True)
        return
    if len(lines) == 1:
        yield lines[0], reason
    else:
        yield from _speak(speak, lines[: len(lines) // 2])
        yield from _speak(speak, lines[len(lines) // 2 :])


def _tidy(folder: Path, suffix: str, count: int, ranks: Ranks) -> None:
    """Remove what a killed run left half written. Another rank's partial file may be in use, and is its own to mind."""
    partial = re.compile(rf"\.(\d{{6,}})\..*{re.escape(PARTIAL_SUFFIX)}")
    whole, surplus = re.compile(rf"(\d{{6,}}){re.escape(suffix)}"), 0
    with suppress(OSError):  # writing says what is wrong with the folder
        for path in folder.iterdir():
            if (found := partial.fullmatch(path.name)) and ranks.owns(int(found[1])):
                path.unlink(missing_ok=True)
            elif found := whole.fullmatch(path.name):
                surplus += int(found[1]) > count
    if surplus and ranks.own == 0:
        warnings.warn(f"{folder} also holds {surplus} file(s) numbered past this text's last line.", stacklevel=3)


def settings_hash(voice: Voice, options: dict[str, Any], settings: object) -> str:
    """Of all that shapes a file's sound but its text."""
    return hashlib.sha256(repr((manifest_values(voice.folder), options, settings)).encode()).hexdigest()


def speak_lines(
    voice: Voice,
    text: str,
    folder: Path,
    style: Style,
    *,
    resume: bool = False,
    suffix: str = ".wav",
    save: Callable[[Speech, Path], None] = Speech.save,
    markup: str = "auto",
    settings: object = None,
    word_gap: float = 0.0,
) -> None:
    """Write 000001.wav, ... for the non-empty lines; under torchrun, for this rank's share of them.

    `save` must write atomically. `resume` keeps a file unless its line, the voice, the style, the markup or the
    `repr` of `settings` (any other option that shapes the sound) has changed since it was written.
    """
    lines, ranks = _numbered(text), Ranks()
    options: dict[str, Any] = style._asdict() | {"markup": markup} | ({"word_gap": word_gap} if word_gap else {})
    shared = settings_hash(voice, options, settings)

    def origin(line: Line) -> str:
        return origin_hash(shared, line.text)

    def is_wanted(line: Line) -> bool:
        return ranks.owns(line.number) and not (resume and is_finished(folder / line.file(suffix), origin(line)))

    if ranks.count > 1:  # a stray WORLD_SIZE would otherwise drop lines without a word
        sys.stderr.write(f"Rank {ranks.own} of {ranks.count} speaks its share of the lines, on {voice.device}.\n")
    _tidy(folder, suffix, len(lines), ranks)
    failed = []
    for batch in _batches(filter(is_wanted, lines)):
        for line, outcome in _speak(lambda texts: voice.synthesize_batch(texts, **options), batch):
            path = folder / line.file(suffix)
            if isinstance(outcome, str):
                failed.append(line.place)
                sys.stderr.write(f"Line {line.place} ({path.name}) was not spoken: {outcome}\n")
                if is_outdated(path, origin(line)):
                    with suppress(OSError):
                        path.unlink()  # it would pass for this line's speech
            else:
                save(outcome, path)
                write_origin(path, origin(line))
        ranks.report_progress()
    ranks.report_finished()
    if failed:
        ranks.wait_for_the_others()
        listed = ", ".join(map(str, failed[:FAILURES_LISTED])) + (", ..." if len(failed) > FAILURES_LISTED else "")
        raise TTSError(
            f"Could not speak line{'s' if len(failed) > 1 else ''} {listed}. Correct the text and run the same "
            "command with --resume, which keeps the finished files."
        )
