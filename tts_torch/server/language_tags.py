"""The ways in which clients write a voice's language."""

import re
from pathlib import Path

from tts_torch.text.tables import read_pairs

_REGIONS = read_pairs(Path(__file__).with_name("regions.tsv"))


def standard_tag(tag: str) -> str:
    """`nl_be` as `nl-BE`."""
    base, *rest = re.split("[-_]", tag.lower())
    return "-".join([base, *(part.upper() if len(part) == 2 else part for part in rest)])


def base_language(tag: str) -> str:
    return standard_tag(tag).partition("-")[0]


def language_tags(language: str) -> list[str]:
    """With and without its region, for clients that match exactly: `en`, `en_US` and `en-US`."""
    own, base = standard_tag(language), base_language(language)
    regional = [own, f"{base}-{_REGIONS[own]}"] if own in _REGIONS else [own]
    return list(dict.fromkeys([language, base, *(tag.replace("-", mark) for tag in regional for mark in "_-")]))
