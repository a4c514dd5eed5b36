"""Tells the characters of Chinese, Japanese and Korean by their width."""

from unicodedata import east_asian_width


def is_wide(character: str) -> bool:
    """Whether it takes two columns, as a Chinese character and the full-width form of a comma do."""
    return east_asian_width(character) in ("W", "F")


def is_unspaced(character: str) -> bool:
    """Whether it belongs to a script that puts no spaces between words. A full-width Latin letter does not."""
    return east_asian_width(character) == "W"
