"""The Mandarin token rules, and the division of characters into words."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise

from tts_torch.text.tokens import Rule, SkipHandler, Token, Tokenizer
from tts_torch.text.vocabulary import Vocabulary
from tts_torch.text.zh import codes, dashes, dates, durations, latin, marks, numerals, operators, quantities, slashes
from tts_torch.text.zh.data import HAN, HAN_RUN
from tts_torch.text.zh.dictionary import simplify
from tts_torch.text.zh.lexicon import TONELESS
from tts_torch.text.zh.libraries import character_readings, cut_words
from tts_torch.text.zh.unwrapping import unwrap

_CHARACTER = re.compile(f"[{HAN}]")


def _hide_unreadable(match: re.Match[str]) -> str:
    return match[0] if character_readings(match[0]) else "\ufffd"


@dataclass(frozen=True, eq=False)
class MandarinTokenizer(Tokenizer):
    whole_words: Vocabulary | None = None  # a user's words in characters, which segmentation must not divide

    def keeping(self, words: Vocabulary) -> Tokenizer:
        own = {word for word in words.words if HAN_RUN.fullmatch(word)}
        whole = Vocabulary([*own, *(self.whole_words.words if self.whole_words else ())])
        return Tokenizer.keeping(replace(self, whole_words=whole), Vocabulary(words.words - own))

    def tokens(self, text: str, on_skip: SkipHandler) -> Iterator[Token]:
        unwrapped = unwrap(text.translate(self.equivalents))
        readable = _CHARACTER.sub(_hide_unreadable, unwrapped.text)

        def skip(character: str, index: int) -> None:
            source = unwrapped.source_index(index)
            on_skip(text[source], source)

        for token in super().tokens(readable, skip):
            start, end = token.span
            if token.text.endswith(latin.TONELESS_MARK):
                token.text, token.tag = token.text[:-1], TONELESS
            if token.text != readable[start:end] or not HAN_RUN.fullmatch(token.text):
                yield replace(token, span=unwrapped.source_span(start, end))
                continue
            for left, right in pairwise(self._word_edges(token.text)):
                span = unwrapped.source_span(start + left, start + right)
                mark = token.punctuation if start + right == end else ""
                yield replace(token, text=token.text[left:right], span=span, punctuation=mark)

    def _word_edges(self, characters: str) -> list[int]:
        simplified = simplify(characters)
        words = cut_words(simplified)
        edges = {0, *accumulate(map(len, words))}
        # A 儿 that the segmenter leaves alone is the suffix of the word before.
        edges -= {edge for edge in edges if edge and simplified[edge : edge + 1] == "儿" and edge + 1 in edges}
        start = 0
        while self.whole_words and start < len(characters):
            word, end = self.whole_words.at(characters, start) or ("", start)
            # One edge must agree with the segmenter, or an entry for 行长 would be found in 进行长期.
            if len(word) > 1 and (start in edges or end in edges):
                edges = (edges - set(range(start, end))) | {start, end}
                start = end
            else:
                start += 1
        return sorted(edges)


TOKENIZER = MandarinTokenizer(
    rules=(
        Rule(f"[{HAN}]", HAN_RUN.pattern, lambda match: match[0]),
        *latin.ADDRESS_RULES,
        *dates.RULES,
        *codes.RULES,
        *durations.RULES,
        *slashes.RULES,
        *dashes.NUMBER_RULES,
        *quantities.RULES,
        *numerals.RULES,
        *operators.RULES,
        *dashes.RULES,
        *marks.RULES,
        *latin.WORD_RULES,
    ),
    equivalents=marks.EQUIVALENTS,
)
