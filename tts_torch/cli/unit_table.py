"""`--explain` as text: a table to read, or CSV, TSV or JSON for other programs."""

import csv
import json
from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, TextIO

if TYPE_CHECKING:
    from tts_torch.explain import UnitReport

_ROW = "{:>8} {:<12} {:<7} {:>7} {:>4} {:>6} {:>6}  {:<38} {}\n"
_LEAST_SHOWN = 0.005


def _printable(text: str) -> str:
    return "".join(character if character.isprintable() else "?" for character in text)


def source_of(report: "UnitReport") -> str:
    return f"{_printable(report.recording)} {report.source_start:.3f}-{report.source_end:.3f}"


def subcosts_of(report: "UnitReport") -> str:
    costs = report.target | {f"join.{name}": cost for name, cost in report.join.items()}
    largest_first = sorted(costs.items(), key=lambda item: -item[1])
    return " ".join(f"{name}={cost:.2f}" for name, cost in largest_first if cost >= _LEAST_SHOWN)


def write_table(reports: Sequence["UnitReport"], file: TextIO, is_first: bool) -> None:
    if is_first:
        file.write(_ROW.format("time", "word", "phone", "unit", "Hz", "target", "join", "recording", "sub-costs"))
    for each in reports:
        place = f"{each.start:.3f}", _printable(each.word), f"{each.phone}/{each.part + 1}", each.unit
        costs = f"{sum(each.target.values()):.2f}", f"{sum(each.join.values()):.2f}" if each.is_splice else "-"
        pitch = f"{each.pitch:.0f}" if each.pitch else "-"
        file.write(_ROW.format(*place, pitch, *costs, source_of(each), subcosts_of(each)))


def spreadsheet_cell(value: object) -> object:
    """A spreadsheet would run a recording's name as a formula."""
    return f"'{value}" if isinstance(value, str) and value.startswith(tuple("=+-@\t\r")) else value


def write_columns(delimiter: str, reports: Sequence["UnitReport"], file: TextIO, is_first: bool) -> None:
    from tts_torch.selection.subcosts import JOIN_SUBCOSTS, PACE, TARGET_SUBCOSTS

    writer = csv.writer(file, delimiter=delimiter, lineterminator="\n")
    for number, report in enumerate(reports):
        row = asdict(report)
        for kind, names in (
            ("target", [*TARGET_SUBCOSTS, PACE]),
            ("join", JOIN_SUBCOSTS),
        ):  # voices differ in which they use
            costs = row.pop(kind)
            row |= {f"{kind}.{name}": round(costs[name], 5) if name in costs else None for name in names}
        if is_first and not number:
            writer.writerow(row)
        writer.writerow(map(spreadsheet_cell, row.values()))


def write_json(reports: Sequence["UnitReport"], file: TextIO, is_first: bool) -> None:
    """The entries of a list, which the caller opens and closes."""
    for number, report in enumerate(reports):
        file.write(f"{'' if is_first and not number else ','}\n{json.dumps(asdict(report))}")
