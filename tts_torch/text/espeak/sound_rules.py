"""Corrects what eSpeak NG says for a word, by `sound_rules.tsv`."""

import re
from pathlib import Path

from tts_torch.text.dictionary import Phones
from tts_torch.text.tables import read_table


class SoundRules:
    def __init__(self, base_code: str) -> None:
        self._rules = [
            (re.compile(word), re.compile(rf"(?<!\S)(?:{phones})(?!\S)"), replacement.replace("∅", ""))
            for code, word, phones, replacement in read_table(Path(__file__).with_suffix(".tsv"))
            if code == base_code
        ]

    def corrected(self, word: str, phones: Phones) -> Phones:
        for spelling, wrong, replacement in self._rules:
            if spelling.fullmatch(word):
                phones = tuple(wrong.sub(replacement, " ".join(phones)).split()) or phones
        return phones
