"""A script's sentences of pronounced and styled words. Their spans still refer to the script's text."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from itertools import groupby

from tts_torch.markup.script import Passage, Script
from tts_torch.text.notation import Notation
from tts_torch.text.records import PLAIN, Sentence, Word
from tts_torch.text.sentences import split_sentences
from tts_torch.text.tokens import LETTER, Token, warn_once_of_skips

LOOK_AHEAD = 40  # characters of the next passage that rules may see: "a" is an article only if a word follows
STAND_IN = "lima"  # takes the place of a word that the tokeniser must not read

_OPENS_WITH_MARK = re.compile(r" ?[^\w\s]")


class Wording:
    def __init__(self, script: Script) -> None:
        self.script, self.text = script, "".join(script.text.parts)
        self._starts = [passage.start for passage in script.passages]
        self._on_skip = warn_once_of_skips(script.passages[0].delivery.language.code if script.passages else "")

    def _passage(self, item: Token | Word) -> Passage:
        return self.script.passages[bisect_right(self._starts, item.span[0]) - 1]

    def _tokenise(self, passage: Passage, start: int, end: int, before: str = "") -> Iterator[Token]:
        """The tokens of `before` and the text from `start` to `end`."""
        offset = start - len(before)

        def on_skip(character: str, index: int) -> None:
            if start <= offset + index < passage.end and not passage.phones:
                self._on_skip(character, self.script.text.origin((offset + index, offset + index + 1))[0])

        for token in passage.delivery.language.tokenizer.tokens(before + self.text[start:end], on_skip):
            token.span = (token.span[0] + offset, token.span[1] + offset)
            yield token

    def _alone(self, passage: Passage) -> Iterator[Token]:
        tokens = list(self._tokenise(passage, passage.start, passage.end))
        if passage.phones:  # pronounced as its first word for now, so that its neighbours adapt to something like it
            first = tokens[0] if tokens else Token(STAND_IN, (0, 0))
            tokens = [Token(first.text, (passage.end - 1, passage.end), first.tag)]
        elif len(tokens) == 1 and len(tokens[0].text) == 1 and tokens[0].text.islower():
            tokens[0].tag = LETTER
        yield from tokens

    def _in_context(self, passage: Passage, previous: Token | None) -> Iterator[Token]:
        """Punctuation or an ending that opens the passage goes to the `previous` word."""
        before = ""
        if previous and _OPENS_WITH_MARK.match(self.text, passage.start, passage.end):
            before = STAND_IN + " " * self.text[passage.start - 1].isspace()
        for token in self._tokenise(passage, passage.start, passage.end + LOOK_AHEAD, before):
            start, end = token.span
            if start >= passage.end:
                return
            if start < passage.start and previous:
                if token.text.startswith(STAND_IN + "'"):
                    previous.text += token.text.removeprefix(STAND_IN)
                elif end > passage.start:  # the stand-in was read together with what follows it
                    yield from self._in_context(passage, None)
                    return
                previous.punctuate(token.punctuation)
            elif end > passage.end:  # a reading must not reach across a break
                yield from self._tokenise(passage, start, passage.end)
                return
            else:
                yield token

    def _tokens(self) -> Iterator[Token]:
        held = None
        for passage in self.script.passages:
            for token in self._alone(passage) if passage.is_alone else self._in_context(passage, held):
                if held:
                    yield held
                held = token
            if held:
                for mark in set(passage.closing):
                    held.punctuate(mark)
        if held:
            yield held

    def _pronounce_as_told(self, word: Word, passage: Passage) -> None:
        language, phones = passage.delivery.language, passage.phones
        word.text = self.text[passage.start : passage.end].strip().lower()
        word.span = (passage.start + self.text.startswith(" ", passage.start), passage.end)
        if language.inflect and (ending := re.match(r"['’](\w+)", self.text[passage.end : passage.end + LOOK_AHEAD])):
            forms = language.inflect(f"{STAND_IN}'{ending[1]}", lambda stem: [passage.phones] * (stem == STAND_IN))
            phones = forms[0] if forms else phones
        word.pronunciations = (Notation(language.phones, language.pronouncer.syllabify).read(phones),)
        word.is_guessed = False

    def _words(self, tokens: list[Token]) -> list[Word]:
        """One sentence, in which each language pronounces its own words."""
        words: list[Word] = []
        for language, group in groupby(tokens, lambda token: self._passage(token).delivery.language):
            run = list(group)
            punctuation = run[-1].punctuation
            words += [word for sentence in language.sentences_from_tokens(run) for word in sentence.words]
            words[-1].punctuation = punctuation
        for word in words:
            if (passage := self._passage(word)).phones:
                self._pronounce_as_told(word, passage)
            first, last = (self.script.text.part_at(position) for position in (word.span[0], word.span[1] - 1))
            word.style = next((style for style in self.script.styles[first : last + 1] if style != PLAIN), PLAIN)
        return words

    def sentences(self) -> Iterator[Sentence]:
        for speaker, tokens in groupby(self._tokens(), lambda token: self._passage(token).delivery.speaker):
            main = speaker.languages[0]
            for sentence in split_sentences(tokens, main.clause_openers, main.function_words):
                yield Sentence(self._words(sentence), voice=speaker.name)
