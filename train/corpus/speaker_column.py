"""Finds the column of a table that names each row's speaker, by its header or by what it holds."""

import re
from collections.abc import Mapping, Sequence
from statistics import StatisticsError, correlation

# The surest first. `client_id` is Common Voice's.
_HEADERS = [
    re.compile(rf"(?:{words})(?:[ _-]?(?:id|idx|name|no|number))?")
    for words in (
        "speaker|spkr?|talker|locutora?|hablante|parlant|locuteur|sprecher|spreker|说话人",
        "client|reader|narrator|actor|sid",
        "voice|person|character",
    )
]
_HASH = re.compile(r"[0-9a-f]{32,}")
_NAME = re.compile(r"\S+(?: \S+){0,3}(?<![?!。？！])")
_MEASURE = re.compile(r"[-+]?\d*[.,:][\d.,:]+ ?\w{0,3}")
_MOST_NAMES = 2 / 3  # for each row
_LEAST_NAME_LIKE = 0.8  # of the cells, so that a few broken rows do not hide the column
_FEW_ROWS = 10  # such as a validation list, where no name need come twice
_GROWS_WITH_TEXT = 0.7  # the correlation at which whole numbers are lengths


def named_speaker_column(header: Sequence[str], id_column: int) -> int | None:
    cells = [(column, cell.strip().lower()) for column, cell in enumerate(header) if column != id_column]
    return next((column for pattern in _HEADERS for column, cell in cells if pattern.fullmatch(cell)), None)


def guess_speaker_column(columns: Mapping[int, Sequence[str]]) -> int | None:
    """`columns` has the cells of all but the id's column. Names are short, and come again with other texts."""
    labels = [column for column, cells in columns.items() if _are_labels(cells)]
    texts = [column for column, cells in columns.items() if column not in labels and _count_letters(cells)]
    if not texts:  # a few words, each said many times
        worded = [column for column in labels if _count_letters(columns[column])]
        texts = [max(worded, key=lambda column: (_count_wordings(columns[column]), column))] if worded else []
    if not texts:
        return None
    text_column = max(texts, key=lambda column: _count_letters(columns[column]))
    text = columns[text_column]
    for column, cells in columns.items():
        if column in labels and column != text_column:
            if not _follow_from(cells, text) and not (column > text_column and _are_lengths(cells, text)):
                return column
        elif column == text_column - 1 == 1 and _are_few_names(cells, text):
            return column
    return None


def _count_letters(cells: Sequence[str]) -> int:
    return sum(character.isalpha() for cell in cells for character in cell)


def _count_wordings(cells: Sequence[str]) -> int:
    """Where speakers outnumber the texts, their names are codes with digits."""
    return sum(not any(map(str.isdigit, cell)) for cell in set(cells))


def _are_labels(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell]
    names = set(filled)
    name_like = sum(bool(_NAME.fullmatch(cell)) and not _MEASURE.fullmatch(cell) for cell in filled)
    if name_like <= _LEAST_NAME_LIKE * len(filled):
        return False
    if 2 * sum(name.endswith(".") for name in names) > len(names):  # sentences, not one "Jr."
        return False
    return len(names) <= _MOST_NAMES * len(filled) or all(map(_HASH.fullmatch, names))


def _follow_from(labels: Sequence[str], texts: Sequence[str]) -> bool:
    """Whether they are the text in another form, as `7` is of `seven` in each of several takes."""
    pairs = {(label, text.casefold()) for label, text in zip(labels, texts, strict=True)}
    return 1 < len(set(labels)) == len(pairs) < len(labels)


def _are_lengths(labels: Sequence[str], texts: Sequence[str]) -> bool:
    try:
        return correlation([int(label) for label in labels], [len(text) for text in texts]) > _GROWS_WITH_TEXT
    except (ValueError, StatisticsError):
        return False


def _are_few_names(cells: Sequence[str], texts: Sequence[str]) -> bool:
    rows = zip(cells, texts, strict=True)
    return 1 < len(cells) <= _FEW_ROWS and all(
        cell.isalpha() and " " in text and cell.casefold() not in text.casefold() for cell, text in rows
    )
