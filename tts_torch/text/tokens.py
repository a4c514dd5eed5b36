"""Written text to spoken words, by a language's table of rules."""

import logging
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from tts_torch.text.records import PUNCTUATION
from tts_torch.text.unwrapping import PARAGRAPH_BREAK, Unwrapped
from tts_torch.text.vocabulary import Vocabulary

LETTER = "letter"  # the tag of a letter that is said by its name

# No rule sees further ahead than this, which keeps the time linear whatever the patterns are.
RULE_REACH = 200

_MARK_STRENGTH = {mark: strength for strength, mark in enumerate(("", ",", ";", ".", "!", "?"))}
_SPACE = re.compile(r"\s+")

Reader = Callable[[re.Match[str]], str | None]
SkipHandler = Callable[[str, int], None]


@dataclass(slots=True)
class Token:
    """One spoken word, before it is pronounced."""

    text: str  # in lower case
    span: tuple[int, int]
    tag: str = ""  # chooses between pronunciations: LETTER, or whatever the language's taggers set
    punctuation: str = ""
    is_capitalised: bool = False
    written: str = ""  # with any space after it, for a front end that reads whole clauses

    @property
    def is_letter(self) -> bool:
        return self.tag == LETTER

    def punctuate(self, mark: str) -> None:
        """Of several marks in a row, the strongest counts."""
        if _MARK_STRENGTH[mark] > _MARK_STRENGTH[self.punctuation]:
            self.punctuation = mark


@dataclass(frozen=True)
class Rule:
    """One kind of written text, and how to read it.

    `read` returns None to leave the match to later rules, or else items separated by spaces: words in lower case,
    letters to be said by name in upper case, and marks from PUNCTUATION. "call B B C , now" has all three.
    """

    first: str  # a pattern for the first character, so that most rules need not be tried or even compiled
    pattern: str
    read: Reader

    @cached_property
    def regex(self) -> re.Pattern[str]:
        return re.compile(self.pattern)


@dataclass(frozen=True, eq=False)
class Tokenizer:
    rules: Sequence[Rule]  # the first that matches and does not decline wins
    # The fast path: group 1 is a word that is read as written, and the match takes the space after it too.
    plain_word: re.Pattern[str] = field(default=re.compile("(?!)"))
    not_plain: frozenset[str] = frozenset()  # words, in lower case, that the rules must see all the same
    equivalents: Mapping[int, int] = field(default_factory=dict)  # one character for one, so that spans hold
    kept: Vocabulary | None = None  # words that stay as written, whatever the rules would make of them
    _rules_by_first: dict[str, list[Rule]] = field(default_factory=dict, init=False, repr=False)

    def tokens(self, text: str, on_skip: SkipHandler) -> Iterator[Token]:
        """Each token with its final punctuation. `on_skip` gets each character that no rule reads, and its index."""
        clean = Unwrapped(text.translate(self.equivalents))
        items = self._words_and_marks(clean.text, lambda skipped, index: on_skip(skipped, clean.source_index(index)))
        tokens = _attach_marks(items)
        return (replace(each, span=clean.source_span(each.span)) for each in tokens) if clean.is_shifted else tokens

    def keeping(self, words: Vocabulary) -> "Tokenizer":
        kept = Vocabulary([*self.kept.words, *words.words]) if self.kept else words
        return replace(self, kept=kept, not_plain=self.not_plain | kept.beginnings)

    def _words_and_marks(self, text: str, on_skip: SkipHandler) -> Iterator[Token | str]:
        position, length, match_plain = 0, len(text), self.plain_word.match
        while position < length:
            plain = match_plain(text, position, position + RULE_REACH)
            if plain and (word := (written := plain[1]).lower()) not in self.not_plain:
                yield Token(word, plain.span(1), "", "", word != written)
                position = plain.end()
            elif space := _SPACE.match(text, position):
                if PARAGRAPH_BREAK.search(space[0]):
                    yield "."
                position = space.end()
            elif found := self._apply_rules(text, position):
                reading, end = found
                for item in reading.split():
                    if item in PUNCTUATION:
                        yield item
                    else:
                        tag = LETTER if item[0].isupper() else ""
                        yield Token(
                            item.lower(), (position, end), tag, is_capitalised=item.title() in text[position:end]
                        )
                position = end
            else:
                on_skip(text[position], position)
                position += 1

    def _apply_rules(self, text: str, position: int) -> tuple[str, int] | None:
        found = self._first_reading(text, position, position + RULE_REACH)
        if self.kept is None:
            return found
        reading, end = found or ("", position)
        items = reading.split()
        if kept := self.kept.at(text, position):
            word, word_end = kept
            if word not in items or end < word_end:
                if text[word_end:end] == ".":  # an abbreviation's own, which may end the sentence too
                    return (f"{word} ." if items[-1:] == ["."] else word), end
                return word, word_end
        for start, word in self.kept.inside(text, position, end):  # the unit of "5 km"
            if word not in items:
                return self._first_reading(text, position, start) or found
        return found

    def _first_reading(self, text: str, position: int, limit: int) -> tuple[str, int] | None:
        for rule in self._rules_starting_with(text[position]):
            match = rule.regex.match(text, position, limit)
            if match and match.end() > position and (reading := rule.read(match)) is not None:
                return reading, match.end()
        return None

    def _rules_starting_with(self, character: str) -> list[Rule]:
        rules = self._rules_by_first.get(character)
        if rules is None:
            rules = [rule for rule in self.rules if re.match(rule.first, character)]
            if len(self._rules_by_first) < 10_000:
                self._rules_by_first[character] = rules
        return rules


def _attach_marks(items: Iterable[Token | str]) -> Iterator[Token]:
    held = None
    for item in items:
        if isinstance(item, Token):
            if held:
                yield held
            held = item
        elif held:
            held.punctuate(item)
    if held:
        yield held


def warn_once_of_skips(language_code: str) -> SkipHandler:
    """A handler for one text. It logs the first skipped character only."""
    has_warned = False

    def on_skip(character: str, index: int) -> None:
        nonlocal has_warned
        if not has_warned:
            has_warned = True
            logging.getLogger(__name__).warning(
                "Skipping text that language %r cannot speak, first %r at character %d.",
                language_code,
                character,
                index,
            )

    return on_skip
