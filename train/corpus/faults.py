"""Tells the user which recordings were left out, one paragraph for each cause."""

import re
import textwrap
from collections import defaultdict
from collections.abc import Iterable, Sequence

from train.corpus.records import NO_WORDS, Fault

NAMES_SHOWN = 100
WORDLESS_NAMES_SHOWN = 3
_FIGURE = re.compile(r" \(\d[^)]*\)")


def by_cause(faults: Iterable[Fault]) -> dict[str, list[Fault]]:
    """The commonest cause first. Reasons that differ only in a figure are one cause."""
    groups = defaultdict(list)
    for fault in faults:
        groups[_FIGURE.sub("", fault.reason)].append(fault)
    return dict(sorted(groups.items(), key=lambda group: -len(group[1])))


def printable(name: str) -> str:
    return "".join(each if each.isprintable() else "?" for each in name)


def list_names(names: Sequence[str], most: int = NAMES_SHOWN) -> str:
    listed = ", ".join(map(printable, names[:most])) + (f" and {len(names) - most} more" if len(names) > most else "")
    return textwrap.fill(
        listed, 100, initial_indent="  ", subsequent_indent="  ", break_on_hyphens=False, break_long_words=False
    )


def summarise(faults: Iterable[Fault]) -> str:
    paragraphs = []
    for cause, group in by_cause(faults).items():
        names = [fault.id for fault in group]
        if cause == NO_WORDS:
            heading = f"Passed over {len(names)} with no words in the transcript, as is usual for tones and silences:"
            paragraphs.append(f"{heading}\n{list_names(names, WORDLESS_NAMES_SHOWN)}")
        else:
            paragraphs.append(f"Left out {len(names)} where {cause.rstrip('.')}:\n{list_names(names)}")
    return "\n".join(paragraphs)
