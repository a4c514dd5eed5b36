"""A script's sentences of pronounced and styled words. Their spans still refer to the script's text."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, pairwise

from tts_torch.markup.script import Passage, Script
from tts_torch.text.notation import Notation
from tts_torch.text.records import PLAIN, Pronunciation, Sentence, Word
from tts_torch.text.sentences import split_sentences
from tts_torch.text.tokens import LETTER, SkipHandler, Token, warn_once_of_skips

LOOK_AHEAD = 40  # characters of the next passage that rules may see: "a" is an article only if a word follows
STAND_IN = "lima"  # takes the place of a word that the tokeniser must not read

_SOME_PAUSE = 1.0  # seconds, until `timing` sets the true length
_OPENS_WITH_MARK = re.compile(r"\s?[^\w\s]")


class Wording:
    def __init__(self, script: Script, on_skip: SkipHandler | None = None) -> None:
        self.script, self.text = script, "".join(script.text.parts)
        self._starts = [passage.start for passage in script.passages]
        self._breaks = [cue.position for cue in script.cues if cue.kind == "break" and cue.seconds]
        self._on_skip = on_skip

    def _passage(self, item: Token | Word) -> Passage:
        return self.script.passages[bisect_right(self._starts, item.span[0]) - 1]

    def _tokenise(self, passage: Passage, start: int, end: int, before: str = "") -> Iterator[Token]:
        """The tokens of `before` and the text from `start` to `end`."""
        offset = start - len(before)

        def on_skip(character: str, index: int) -> None:
            if start <= offset + index < passage.end and not passage.phones:
                self._on_skip = self._on_skip or warn_once_of_skips(passage.state.language.code)
                self._on_skip(character, self.script.text.origin((offset + index, offset + index + 1))[0])

        for token in passage.state.language.tokenizer.tokens(before + self.text[start:end], on_skip):
            token.span = (token.span[0] + offset, token.span[1] + offset)
            yield token

    def _alone(self, passage: Passage) -> Iterator[Token]:
        tokens = list(self._tokenise(passage, passage.start, passage.end))
        if passage.phones:  # one word, which the taggers see as the first of its text
            first = tokens[0] if tokens else Token(STAND_IN, (0, 0))
            tokens = [replace(first, span=(passage.end - 1, passage.end), punctuation="")]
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

    def _told(self, passage: Passage) -> Pronunciation:
        """A `phoneme` tag's pronunciation, with any ending such as 's that follows the tag."""
        language, phones = passage.state.language, passage.phones
        if language.inflect and (ending := re.match(r"['’](\w+)", self.text[passage.end : passage.end + LOOK_AHEAD])):
            forms = language.inflect(f"{STAND_IN}'{ending[1]}", lambda stem: [passage.phones] * (stem == STAND_IN))
            phones = forms[0] if forms else phones
        return Notation(language.phones, language.pronouncer.syllabify).read(phones)

    def _prepare(self, words: list[Word]) -> None:
        """What a language's cross-word rules must know: given pronunciations, and that a break comes."""
        for word in words:
            if (passage := self._passage(word)).phones:
                word.pronunciations = (self._told(passage),)
        for word, following in pairwise(words):
            first, stop = (bisect_right(self._breaks, each.span[0]) for each in (word, following))
            word.pause = _SOME_PAUSE if stop > first else None

    def _keep_as_told(self, word: Word, passage: Passage) -> None:
        """Cross-word rules may change its tones and stress, but not its sounds."""
        told, adjusted = self._told(passage), word.pronunciations[0]
        is_same = [each.phones for each in told] == [each.phones for each in adjusted]
        word.pronunciations, word.is_guessed = (adjusted if is_same else told,), False
        word.text = self.text[passage.start : passage.end].strip().lower()
        word.span = (passage.start + self.text.startswith(" ", passage.start), passage.end)

    def _words(self, tokens: list[Token]) -> list[Word]:
        """One sentence, in which each language pronounces its own words."""
        words: list[Word] = []
        for language, group in groupby(tokens, lambda token: self._passage(token).state.language):
            run, prepared = list(group), replace(language, cross_word_rules=(self._prepare, *language.cross_word_rules))
            punctuation = run[-1].punctuation
            words += [word for sentence in prepared.sentences_from_tokens(run) for word in sentence.words]
            if words:
                words[-1].punctuation = punctuation
        for word in words:
            if (passage := self._passage(word)).phones:
                self._keep_as_told(word, passage)
            first, last = (self.script.text.part_at(position) for position in (word.span[0], word.span[1] - 1))
            word.style = next((style for style in self.script.styles[first : last + 1] if style != PLAIN), PLAIN)
            word.marked_style, word.pattern = word.style, next(filter(None, self.script.patterns[first : last + 1]), "")
        return words

    def sentences(self) -> Iterator[Sentence]:
        for speaker, tokens in groupby(self._tokens(), lambda token: self._passage(token).state.speaker):
            main = speaker.languages[0]
            for sentence in split_sentences(tokens, main.clause_openers, main.function_words, main.cue_words):
                if words := self._words(sentence):
                    yield Sentence(words, voice=speaker.name)
