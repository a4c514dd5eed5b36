"""The corrections that one language's Asterisk transcripts need."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Spelling:
    words: Mapping[str, str]  # by the form in lower case
    in_context: Sequence[tuple[str, str]]  # patterns and their replacements, applied in turn after `words`

    def restore(self, text: str) -> str:
        text = re.sub(r"\w+", self._restored_word, unicodedata.normalize("NFC", text))
        for pattern, replacement in self.in_context:
            text = re.sub(pattern, replacement, text)
        return text

    def correct_prompts(self, prompts: list[tuple[str, str]]) -> list[tuple[str, str]]:
        return [(name, self.restore(text)) for name, text in prompts]

    def _restored_word(self, match: re.Match[str]) -> str:
        word = self.words.get(match[0].lower(), match[0])
        return word[0].upper() + word[1:] if match[0][0].isupper() else word
