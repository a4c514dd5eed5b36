"""What the values of `break`, `prosody` and `emphasis` mean."""

import re
from collections.abc import Callable, Mapping
from typing import TypeVar

from tts_torch.errors import TTSError
from tts_torch.markup.parsing import shown
from tts_torch.text.records import Style

LONGEST_BREAK = 600.0  # seconds

STRENGTHS = {"none": 0.0, "x-weak": 0.1, "weak": 0.2, "medium": 0.4, "strong": 0.7, "x-strong": 1.2}
EMPHASES = {
    "reduced": Style(1.1, 0.95, 0.75),
    "none": Style(),
    "moderate": Style(0.85, 1.08, 1.25),
    "strong": Style(0.75, 1.15, 1.5),
}
_LABELS = {
    "rate": {"x-slow": 0.5, "slow": 0.75, "medium": 1.0, "fast": 1.3, "x-fast": 1.75},
    "pitch": {"x-low": 0.75, "low": 0.87, "medium": 1.0, "high": 1.15, "x-high": 1.33},
    "volume": {"silent": 0.0, "x-soft": 0.25, "soft": 0.5, "medium": 1.0, "loud": 1.5, "x-loud": 2.0},
}
_LEAST_PERCENTAGE = {"rate": 20, "pitch": 50, "volume": 1}  # that can be meant as a factor; 20% is Polly's slowest
_NO_CHANGE_AT_ZERO = {("rate", ""), ("pitch", ""), ("pitch", "hz")}
_EXAMPLES = {"rate": "80%, +20%, 1.5", "pitch": "+10%, -2st, +20Hz, 180Hz", "volume": "-6dB, +20%, 50"}
_QUANTITY = re.compile(r"([+-]?)([0-9]{1,12}(?:\.[0-9]*)?|\.[0-9]+) ?(%|[a-z]*)")

Meaning = TypeVar("Meaning")


def labelled(attribute: str, value: str, meanings: Mapping[str, Meaning]) -> Meaning:
    if value.lower() not in meanings:
        raise TTSError(f"the {attribute} {shown(value)} is unknown. Use one of: {', '.join(meanings)}.")
    return meanings[value.lower()]


def break_seconds(time: str) -> float:
    found = _QUANTITY.fullmatch(time.lower())
    if not found or found[1] == "-" or found[3] not in ("s", "ms", ""):
        raise TTSError(f"the time {shown(time)} is no length. Write it as 750ms or 1.5s.")
    return checked_break(float(found[2]) / (1 if found[3] == "s" else 1000))


def checked_break(seconds: float) -> float:
    if seconds > LONGEST_BREAK:
        raise TTSError(f"a break of {seconds:g} s is too long. Keep it to {LONGEST_BREAK:g} s.")
    return seconds


def _decibels(change: float) -> float:
    return float(10 ** (min(change, 200) / 20))


def prosody_factor(name: str, value: str, current: float, median_pitch: float, is_azure: bool = False) -> float:
    """A signed value changes the `current` factor. Labels and other values start from the speaker's own.

    A percentage without a sign is a factor in SSML 1.1 and Polly, but a change in Azure, whose users write 0% for none.
    """
    labels = _LABELS[name] | {"default": 1.0}
    if value.lower() in labels:
        return labels[value.lower()]
    if found := _QUANTITY.fullmatch(value.lower()):
        sign, number, unit = found[1], float(found[1] + found[2]), found[3]
        if number == 0 and (name, unit) in _NO_CHANGE_AT_ZERO:
            return current
        if unit == "%":
            is_change = sign or is_azure or number < _LEAST_PERCENTAGE[name]
            return current * (1 + number / 100) if is_change else number / 100
        base = current if sign else 0.0
        meanings: dict[tuple[str, str], Callable[[], float]] = {
            ("rate", ""): lambda: base + number,
            ("pitch", "hz"): lambda: base + number / median_pitch,
            ("pitch", "st"): lambda: current * 2 ** (min(number, 120) / 12),
            ("volume", ""): lambda: base + number / 100,
            ("volume", "db"): lambda: current * _decibels(number),
        }
        if (name, unit) in meanings:
            return meanings[name, unit]()
    raise TTSError(f"the {name} {shown(value)} is unknown. Write it as {_EXAMPLES[name]} or: {', '.join(labels)}.")
