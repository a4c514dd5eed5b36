"""Corrects what eSpeak NG says for a word, and adds the other ways that speakers say it, by `sound_rules.tsv`."""

import re
from pathlib import Path
from typing import NamedTuple

from tts_torch.text.dictionary import Phones
from tts_torch.text.tables import read_table

MOST_VARIANTS = 4


class _Rule(NamedTuple):
    word: re.Pattern[str]
    phones: re.Pattern[str]
    replacement: str


class SoundRules:
    def __init__(self, base_code: str) -> None:
        self._rules: dict[str, list[_Rule]] = {"always": [], "also": []}
        for codes, kind, word, phones, replacement in read_table(Path(__file__).with_suffix(".tsv")):
            if base_code in codes.split():
                whole_phones = re.compile(rf"(?<!\S)(?:{phones})(?!\S)")
                self._rules[kind].append(_Rule(re.compile(word), whole_phones, replacement.replace("∅", "")))

    def pronunciations(self, word: str, phones: Phones) -> list[Phones]:
        """The likeliest first."""
        written = " ".join(phones)
        for rule in self._rules["always"]:
            if rule.word.fullmatch(word):
                written = " ".join(rule.phones.sub(rule.replacement, written).split()) or written
        others = (
            written[: found.start()] + found.expand(rule.replacement) + written[found.end() :]
            for rule in self._rules["also"]
            if rule.word.fullmatch(word)
            for found in rule.phones.finditer(written)
        )
        return [tuple(each.split()) for each in (written, *others) if each.strip()][:MOST_VARIANTS]
