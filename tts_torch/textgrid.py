"""Writes labelled intervals in Praat's TextGrid format."""

from collections.abc import Mapping, Sequence

Interval = tuple[float, float, str]  # start and end in seconds, and a label


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def _seconds(time: float) -> str:
    return f"{time:.9f}".rstrip("0").rstrip(".")  # some readers know no exponents


def _covering(intervals: Sequence[Interval], duration: float) -> list[Interval]:
    """Praat wants a tier to run from 0 to the end with no gap, overlap or empty interval."""
    covered: list[Interval] = []
    reached = 0.0
    for start, end, label in sorted(intervals, key=lambda interval: interval[:2]):
        start, end = max(round(start, 9), reached), min(round(end, 9), duration)
        if end > start:
            if start > reached:
                covered.append((reached, start, ""))
            covered.append((start, end, label))
            reached = end
    if reached < duration or not covered:
        covered.append((reached, duration, ""))
    return covered


def textgrid(tiers: Mapping[str, Sequence[Interval]], duration: float) -> str:
    """One interval tier for each name. Gaps get empty labels, and intervals with no length are left out."""
    duration = round(duration, 9)
    extent = ["xmin = 0", f"xmax = {_seconds(duration)}"]
    lines = ['File type = "ooTextFile"', 'Object class = "TextGrid"', "", *extent]
    lines += ["tiers? <exists>", f"size = {len(tiers)}", "item []:"]
    for tier, (name, intervals) in enumerate(tiers.items(), 1):
        covered = _covering(intervals, duration)
        fields = ['class = "IntervalTier"', f"name = {_quoted(name)}", *extent, f"intervals: size = {len(covered)}"]
        for number, (start, end, label) in enumerate(covered, 1):
            fields += [f"intervals [{number}]:", f"    xmin = {_seconds(start)}", f"    xmax = {_seconds(end)}"]
            fields.append(f"    text = {_quoted(label)}")
        lines += [f"    item [{tier}]:", *(f"        {field}" for field in fields)]
    return "\n".join(lines) + "\n"
