"""The table that compares the coverage of sets of texts."""

from collections.abc import Mapping, Sequence

import numpy as np

from train.coverage.units import UNITS, Sounds

_LEGEND = "Coverage is the share of the kinds of unit in `all`; in brackets, the share of their occurrences."


def coverage_table(sounds: Sounds, sets: Mapping[str, Sequence[int]]) -> str:
    rows = [
        ["", "all", *sets],
        ["Texts", *(str(len(texts)) for texts in (sounds.seconds, *sets.values()))],
        ["Estimated minutes", f"{sounds.seconds.sum() / 60:.1f}"],
    ]
    rows[-1] += [f"{sounds.seconds[list(texts)].sum() / 60:.1f}" for texts in sets.values()]
    members = [np.isin(sounds.text, texts) for texts in sets.values()]
    for kind in UNITS:
        units = sounds.units(kind)
        counts = np.bincount(units)
        kinds = np.count_nonzero(counts)
        covered = [counts[np.unique(units[member])] for member in members]
        rows.append([kind, str(kinds), *(f"{len(own) / kinds:.1%} ({own.sum() / len(units):.2%})" for own in covered)])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["   ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])]) for name, *cells in rows]
    return "\n".join([*lines, _LEGEND])
