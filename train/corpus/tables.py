"""Tables of transcripts as people and spreadsheets write them. The audio files present decide how one is read."""

import math
import re
from collections import Counter
from collections.abc import Container, Iterator
from dataclasses import dataclass
from functools import cache

from train.corpus.speaker_column import guess_speaker_column, named_speaker_column

_DELIMITERS = ("|", "\t", ";", ",")
_FESTVOX_ROW = re.compile(r'^\s*\(\s*(\S+)\s+["“]?(.*?)["”]?\s*\)\s*$')
_SPACED_ROW = re.compile(r"^\s*([^\s|;,]+?):?\s+(.*)$")
_TEXT_HEADER = re.compile(r"(?:\w+[ _-])?(?:te?xto?|transcript\w*|sentence|prompt|caption)(?:[ _-]normali[sz]ed)?")
_MOST_LINES_IN_CELL = 10


@dataclass(frozen=True)
class Row:
    """It unpacks as its name and text."""

    name: str
    text: str
    speaker: str = ""

    def __iter__(self) -> Iterator[str]:
        return iter((self.name, self.text))


def parse_table(text: str, audio_names: Container[str]) -> list[Row]:
    """The rows of a Festvox, delimited or `id text` table, whichever reading names the most audio files."""
    lines = [line for line in text.split("\n") if line.strip()]
    readings = [
        [Row(match[1], re.sub(r"\\(.)", r"\1", match[2])) for match in map(_FESTVOX_ROW.match, lines) if match],
        *(_delimited_rows(lines, delimiter, audio_names) for delimiter in _DELIMITERS if delimiter in text),
        _without_titles([Row(*match.groups()) for match in map(_SPACED_ROW.match, lines) if match], audio_names),
    ]

    def count_telling(rows: list[Row]) -> int:
        """A speaker without a text counts, or a reading that takes the speaker for the text would win."""
        return sum(row.name in audio_names and bool(row.text.strip() or row.speaker) for row in rows)

    best = max(readings, key=count_telling)
    return best if count_telling(best) else []


def count_usable(rows: list[Row], audio_names: Container[str]) -> int:
    """How many rows give text to an audio file."""
    return sum(row.name in audio_names and bool(row.text.strip()) for row in rows)


def _delimited_rows(lines: list[str], delimiter: str, audio_names: Container[str]) -> list[Row]:
    table = _split_rows(lines, delimiter, audio_names)
    # Each name votes once, since a speaker's number can match a numbered file in every row.
    votes = Counter(
        column for column, cell in {pair for cells in table for pair in enumerate(cells)} if cell in audio_names
    )
    if not votes:
        return []
    # A column of row numbers can match numbered files too, so ties go to the cells that say more.
    id_column = max(
        sorted(votes), key=lambda column: (votes[column], sum(len(_cell(cells, column)) for cells in table))
    )
    known = [cells for cells in table if _cell(cells, id_column) in audio_names]
    above = table[: table.index(known[0])]
    header = _header(above, id_column)
    width = _filled_width(header) if header else _usual_width(known, delimiter)
    speaker_column = named_speaker_column(header, id_column) if header else _speaker_column(known, id_column, width)
    text_column = _named_text_column(header)
    if text_column in (None, id_column):
        text_column = _wordiest_column(known, id_column, speaker_column, width, delimiter)
    if text_column is None:
        if speaker_column is None:
            return []
        return [Row(_cell(cells, id_column), "", _cell(cells, speaker_column)) for cells in known]
    speakers = Counter(_cell(cells, speaker_column) for cells in known if speaker_column is not None)

    rows = []
    for cells in table:
        if cells == header or not _cell(cells, id_column):
            continue
        # A delimiter inside unquoted text splits it into more cells than the table has columns.
        surplus = max(0, _filled_width(cells) - width)
        text = delimiter.join(cells[text_column : text_column + surplus + 1])
        name, speaker = (
            "" if column is None else _cell(cells, column + (surplus if column > text_column else 0))
            for column in (id_column, speaker_column)
        )
        if not text.strip() and delimiter == "|" and text_column == 2 and _is_prose(_cell(cells, 1)):
            if speaker_column != 1:
                text = cells[1]  # LJSpeech's normalised column is often left blank
            elif len(cells) == 2 and speakers[speaker] < 2:
                text, speaker = cells[1], ""  # Piper lets a row do without its speaker
        rows.append(Row(name, text, speaker))
    return _without_titles(rows, audio_names)


def _header(above: list[list[str]], id_column: int) -> list[str]:
    """The nearest row above the table that names the column of the text or, failing that, of the speaker."""
    naming_text = (cells for cells in above[::-1] if _named_text_column(cells) not in (None, id_column))
    titles = (
        cells for cells in above[::-1] if _filled_width(cells) > 1 and not re.search(r"\d", _cell(cells, id_column))
    )
    naming_speaker = (cells for cells in titles if named_speaker_column(cells, id_column) is not None)
    return next(naming_text, None) or next(naming_speaker, [])


def _speaker_column(table: list[list[str]], id_column: int, width: int) -> int | None:
    whole = [cells for cells in table if _filled_width(cells) == width]
    columns = {column: [_cell(cells, column) for cells in whole] for column in range(width) if column != id_column}
    return guess_speaker_column(columns)


def _split_rows(lines: list[str], delimiter: str, audio_names: Container[str]) -> list[list[str]]:
    """Unlike `csv`, never lets an unmatched quotation mark swallow the rows after it."""
    table = []
    start = 0
    while start < len(lines):
        end = start + 1
        if lines[start].count('"') % 2:
            for last in range(end, min(len(lines), start + _MOST_LINES_IN_CELL)):
                if any(cell in audio_names for cell in _split_cells(lines[last], delimiter)):
                    break
                if lines[last].count('"') % 2:
                    end = last + 1
                    break
        table.append(_split_cells(" ".join(lines[start:end]), delimiter))
        start = end
    return table


def _split_cells(line: str, delimiter: str) -> list[str]:
    return [plain or quoted.replace('""', '"') for quoted, plain in _cell_pattern(delimiter).findall(line + delimiter)]


@cache
def _cell_pattern(delimiter: str) -> re.Pattern[str]:
    # LJSpeech does not quote, and its sentences may open a quotation in one column and close it in the next.
    inside = '[^"|]' if delimiter == "|" else '[^"]'
    return re.compile(rf'(?: *"((?:{inside}|"")*)" *|([^{delimiter}]*))[{delimiter}]')


def _cell(cells: list[str], column: int) -> str:
    return cells[column].strip() if column < len(cells) else ""


def _filled_width(cells: list[str]) -> int:
    return max((column + 1 for column, cell in enumerate(cells) if cell.strip()), default=0)


def _usual_width(table: list[list[str]], delimiter: str) -> int:
    """The number of columns of a table without a header."""
    if delimiter in "|\t":
        return max(Counter(map(_filled_width, table)).most_common(1)[0][0], 2)
    # In prose a space follows a comma; between cells, none does, unless the writer pads every cell.
    padded = all(cells[1].startswith(" ") for cells in table if len(cells) > 1)
    filled = [cells for cells in table if cells[-1].strip()] or table  # a blank last cell is still a column
    widths = [_filled_width([cell for cell in cells if padded or not cell.startswith(" ")]) for cells in filled]
    return min((width for width in widths if width > 1), default=2)


def _named_text_column(header: list[str]) -> int | None:
    named = [column for column, cell in enumerate(header) if _TEXT_HEADER.fullmatch(cell.strip().lower())]
    return max(named, key=lambda column: "norm" in header[column].lower(), default=None)


def _wordiest_column(
    table: list[list[str]], id_column: int, speaker_column: int | None, width: int, delimiter: str
) -> int | None:
    """The column with the most letters, not counting the speaker's or cells that are repeated."""
    letters = {}
    for column in set(range(width)) - {id_column, speaker_column}:
        values = {_cell(cells, column) for cells in table}
        is_label = width > 2 and len(table) > 2 and len(values) == 1 and not _is_prose(*values)
        letters[column] = 0 if is_label else sum(character.isalpha() for value in values for character in value)
    if not any(letters.values()):
        return None
    if delimiter == "|" and id_column == 0 and letters.get(2, 0) > 0.8 * letters.get(1, math.inf):
        return 2  # LJSpeech's third column spells out what was said for numbers and abbreviations
    return max(letters, key=lambda column: letters[column])


def _is_prose(cell: str) -> bool:
    return " " in cell or cell.endswith((".", "?", "!", "。"))


def _without_titles(rows: list[Row], audio_names: Container[str]) -> list[Row]:
    """Drop titles, headers and comments, but keep a first row that only lacks its audio."""
    first = next((index for index, row in enumerate(rows) if row.name in audio_names), len(rows))
    return [
        row
        for index, row in enumerate(rows)
        if row.name in audio_names
        or (row.text.strip() and not row.name.startswith("#") and (index > first or re.search(r"\d", row.name)))
    ]
