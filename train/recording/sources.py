"""Where the sentences to read come from: a shipped script, a user's script, or the best of any text."""

import csv
import re
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from statistics import mean, median_low
from typing import NamedTuple

from train.corpus.faults import list_names
from train.coverage.greedy import choose
from train.coverage.prompts import Prompts
from train.coverage.scripts import SCRIPT_MINUTES, SubsetOptions
from train.coverage.units import describe_sounds
from train.recording.folder import Prompt, Script
from train.recording.wording import check_prompt, tidy
from train.support.fingerprints import fingerprint
from train.support.progress import note
from tts_torch.errors import TTSError
from tts_torch.io.encodings import read_text
from tts_torch.text import Language
from tts_torch.text.alphabet import encoding_hints

SHIPPED = Path(__file__).with_name("scripts")
LINES_NAMED = 20
WORDY_SHARE = 0.7  # of the wordiest column's words in a cell

_ROWS = {"|": re.compile(r"\|"), "\t": re.compile(r"\S *\t")} | {
    separator: re.compile(rf'\A"?[\w.-]*\d[\w.-]*"?{separator}(?!\d)') for separator in ";,"
}


class Sources(NamedTuple):
    script: str | None
    choosing: SubsetOptions  # with the text, if there is one


def shipped_script(code: str) -> Path:
    """A variant, such as es-419, reads its language's script."""
    scripts = {path.stem: path for path in sorted(SHIPPED.glob("*.txt"))}
    if (base := code.partition("-")[0]) not in scripts:
        raise TTSError(
            f"There is no ready script for the language {code}, only for {', '.join(scripts)}. Add text=FILE to have "
            "sentences chosen from any text, or script=FILE to read a list of your own."
        )
    return scripts[base]


def _cells(lines: list[str]) -> tuple[list[list[str]], str]:
    """A table's rows and separator. Sentences have commas too, so those count only after a name such as s0001."""
    for separator, is_row in _ROWS.items():
        if 2 * sum(bool(is_row.search(line)) for line in lines) > sum(bool(line.strip()) for line in lines):
            is_quoted = separator != "|"
            return [
                next(csv.reader([line], delimiter=separator), []) if is_quoted else line.split("|") for line in lines
            ], separator
    return [[line] for line in lines], ""


def _without_names(lines: list[str]) -> list[str]:
    """The text is the last of the wordy columns: of LJSpeech's two, the second has the numbers spelt out."""
    rows, separator = _cells(lines)
    width = median_low([len(cells) for cells in rows if "".join(cells).strip()] or [1])
    rows = [
        [*cells[: width - 1], separator.join(cells[width - 1 :])] if len(cells) > width else cells for cells in rows
    ]
    columns = zip(*(cells for cells in rows if len(cells) == width), strict=True)
    words = [mean([len(cell.split()) for cell in column if cell.strip()] or [0]) for column in columns] or [0]
    wordy = [column for column in range(width) if words[column] >= WORDY_SHARE * max(words)]

    def text(cells: list[str]) -> str:
        if len(cells) == 1:
            return cells[0]  # a line that was added without a name
        return next((cells[column] for column in reversed(wordy) if "".join(cells[column : column + 1]).strip()), "")

    return list(map(text, rows))


def script_lines(content: str, language: Language, source: Path) -> list[str]:
    usable, objections = [], defaultdict(list)
    for number, line in enumerate(map(tidy, _without_names(content.splitlines())), 1):
        try:
            if line:
                check_prompt(line, language)
                usable.append(line)
        except TTSError as objection:
            objections[str(objection)].append(f"line {number}")
    for reason, places in objections.items():
        note(f"Left out of {source}: {reason}\n{list_names(places, LINES_NAMED)}")
    if not usable:
        raise TTSError(f"{source} has no line to record. Give one sentence a line, or use text= for prose.")
    return usable


def _chosen(content: str, language: Language, source: Path, options: SubsetOptions) -> list[str]:
    prompts = Prompts(language, range(options.shortest, options.longest + 1))
    sounds = describe_sounds(([sentence] for sentence in prompts.read(content)), [language.code])
    if not prompts.written:
        left_out = "; ".join(f"{number} {reason}" for reason, number in prompts.left_out.most_common()) or "none"
        raise TTSError(
            f"{source} has no sentence to record (left out: {left_out}). Give more text, or set language= to its own."
        )
    minutes = options.minutes or SCRIPT_MINUTES
    if not (chosen := choose(sounds, range(len(prompts.written)), 60 * minutes, options.criteria)):
        raise TTSError(f"No sentence fits in {minutes:g} minutes. Raise minutes=.")
    return [tidy(prompts.written[index]) for index in chosen]


def with_sources(script: Script, sources: Sources, language: Language) -> Script:
    """A folder keeps its script. A file that it has not seen before adds its sentences at the end."""
    options = sources.choosing
    if sources.script and options.text:
        raise TTSError("script= and text= are two ways to give the sentences. Leave one out.")
    given = sources.script or options.text
    if script.prompts and not given:
        return script
    source = Path(given).expanduser() if given else shipped_script(language.code)
    if script.prompts and not source.exists():
        note(f"{source} is not there. Going on with the folder's own script.")
        return script
    content = read_text(source, encoding_hints([language.code], options.encoding if given else None, "encoding="))
    digest = fingerprint([content, bool(options.text), options.minutes])
    if digest in script.sources:
        return script
    lines = _chosen(content, language, source, options) if options.text else script_lines(content, language, source)
    known = {prompt.text for prompt in script.prompts}
    added = [Prompt(line) for line in dict.fromkeys(lines) if line not in known]
    if script.prompts:
        note(f"The folder keeps its script, and {source} adds {len(added)} sentences to it.")
    newest = len(script.prompts) if added else script.newest
    return replace(script, prompts=[*script.prompts, *added], sources=[*script.sources, digest], newest=newest)
