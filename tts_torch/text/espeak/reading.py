"""Has eSpeak NG read whole clauses, and shares their sounds out among the written words."""

import logging
import re
import unicodedata
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from functools import lru_cache
from itertools import accumulate, chain, islice, pairwise

from tts_torch.text.dictionary import Phones
from tts_torch.text.espeak.catalogue import EspeakVoice
from tts_torch.text.espeak.program import LONGEST_LINE, SEPARATOR, Program
from tts_torch.text.espeak.russian import vowels_by_letter
from tts_torch.text.espeak.sound_rules import SoundRules
from tts_torch.text.espeak.sounds import Sound, SoundReader, items
from tts_torch.text.espeak.stress_marks import restressed, without_marks
from tts_torch.text.ipa import IpaPhones
from tts_torch.text.pronouncer import MEMO_WORDS
from tts_torch.text.tokens import Token

HEARD = "heard:"  # opens a token's tag that holds its phones in their context
NEAR_PHONES = 2  # a word's edge is moved this far to meet one of eSpeak NG's own

# Mandarin's tones are contours such as 55 and 51, of which the IPA has only the first digit.
_CONTOURS = {"55": 1, "35": 2, "214": 3, "21": 3, "51": 4, "53": 4}
_NEUTRAL_TONE = 5

Words = list[list[Sound]]


def _written(token: Token) -> str:
    return token.written or f"{token.text} "


def _clauses(tokens: Sequence[Token]) -> Iterator[list[Token]]:
    """A letter that is said by its name is a clause of its own."""
    clause: list[Token] = []
    size = 0
    for token in tokens:
        length = len(_written(token).encode(errors="replace"))
        if clause and (
            clause[-1].punctuation or clause[-1].is_letter or token.is_letter or size + length > LONGEST_LINE
        ):
            yield clause
            clause, size = [], 0
        clause.append(token)
        size += length
    if clause:
        yield clause


def _is_word_for_word(clause: Sequence[Token], words: Words) -> bool:
    """A number that grew into two words, and two words that were run together, would also leave the count as it is."""
    return len(words) == len(clause) and all(
        without_marks(_written(token))[1:].strip() == token.text[1:]
        and not any(map(str.isdecimal, token.text))
        and len(sounds) <= len(unicodedata.normalize("NFD", token.text)) + 1
        for token, sounds in zip(clause, words, strict=True)
    )


def shared_out(words: Words, alone: Sequence[Words]) -> Words:
    """A clause's `words` regrouped into one for each written word, by how each of those sounds `alone`."""
    if sum(map(len, alone)) == len(words):
        remaining = iter(words)
        return [list(chain.from_iterable(islice(remaining, len(own)))) for own in alone]
    sounds, expected = list(chain.from_iterable(words)), [list(chain.from_iterable(own)) for own in alone]
    symbols = [sound.symbol for own in expected for sound in own], [sound.symbol for sound in sounds]
    places: list[int] = []  # in the clause, of each expected sound
    for _, start, end, first, stop in SequenceMatcher(None, *symbols, autojunk=False).get_opcodes():
        places += (first + (stop - first) * step // (end - start) for step in range(end - start))
    places.append(len(sounds))
    own_edges, edges = [0, *accumulate(map(len, words))], [0]
    wanted = [places[start] for start in accumulate(map(len, expected[:-1]))]
    for edge, following in pairwise([*wanted, len(sounds)]):
        index = bisect_left(own_edges, edge)
        near = min(own_edges[max(index - 1, 0) : index + 1], key=lambda each: abs(each - edge))
        edges.append(max(near if abs(near - edge) <= NEAR_PHONES and edges[-1] < near < following else edge, edges[-1]))
    return [sounds[start:end] for start, end in pairwise([*edges, len(sounds)])]


class Reader:
    def __init__(self, path: str, voice: EspeakVoice) -> None:
        self.phones, self._base = IpaPhones(), voice.code.partition("-")[0]
        self.sounds = SoundReader(voice.code, self.phones)
        self._rules = SoundRules(self._base)
        self._program = Program(path, voice.file)
        self._contours = Program(path, voice.file, in_ipa=False) if self._base == "cmn" else None
        self._alone: dict[str, Words] = {}
        self._tag = lru_cache(MEMO_WORDS)(self._make_tag)
        self._has_warned_of: set[str] = set()

    def read(self, texts: Sequence[str]) -> list[Words]:
        texts = [without_marks(text) for text in texts]
        transcriptions = self._program.transcribe(texts)
        if self._contours:
            transcriptions = list(map(_with_contours, transcriptions, self._contours.transcribe(texts)))
        read = list(map(self.sounds.words, transcriptions))
        for symbol in self.sounds.unclassified - self._has_warned_of:
            self._warn(symbol, "eSpeak NG wrote %r, which is no phone that is known here, so it is left out.")
        return read

    def _warn(self, subject: str, message: str) -> None:
        if subject not in self._has_warned_of and len(self._has_warned_of) < MEMO_WORDS:
            self._has_warned_of.add(subject)
            logging.getLogger(__package__).warning(message, subject)

    def alone(self, texts: Sequence[str]) -> list[Words]:
        """Each text's reading out of any context."""
        if len(self._alone) > MEMO_WORDS:
            self._alone = {}
        known = self._alone
        if new := [text for text in dict.fromkeys(texts) if text not in known]:
            known.update(zip(new, self.read(new), strict=True))
        return [known[text] for text in texts]

    def _by_token(self, clause: Sequence[Token], words: Words) -> Words:
        if len(clause) == 1:
            return [list(chain.from_iterable(words))]
        if _is_word_for_word(clause, words):
            return words
        return shared_out(words, self.alone([_written(token).strip() for token in clause]))

    def _make_tag(self, written: str, heard: tuple[Sound, ...]) -> str:
        sounds = restressed(written, list(heard))
        if self._base == "ru":
            sounds = vowels_by_letter(without_marks(written), sounds)
        return HEARD + " ".join(items(sounds))

    def tag(self, tokens: list[Token]) -> None:
        """Give each token of a sentence its phones as its tag, and remove those that have none."""
        clauses, kept = list(_clauses(tokens)), list[Token]()
        texts = ["".join(map(_written, clause)).strip() for clause in clauses]
        for clause, words in zip(clauses, self.read(texts), strict=True):
            for token, sounds in zip(clause, self._by_token(clause, words), strict=True):
                if sounds:
                    kept.append(token)
                    if not token.is_letter:
                        token.tag = self._tag(_written(token), tuple(sounds))
                    continue
                if kept:
                    kept[-1].punctuate(token.punctuation)
                if not self.alone([_written(token).strip()])[0]:
                    self._warn(token.text[:40], "Skipping %r, for which eSpeak NG has no sound in this language.")
        tokens[:] = kept

    def pronounce(self, word: str, tag: str) -> list[Phones]:
        if tag.startswith(HEARD):
            return [self._rules.corrected(word, tuple(tag.removeprefix(HEARD).split()))]
        sounds = list(chain.from_iterable(self.alone([word])[0]))
        return [items(sounds)] if sounds else []


def _with_contours(transcription: str, mnemonics: str) -> str:
    """The transcription with each tone's number, from the same text in eSpeak NG's own notation."""
    tones = iter(re.findall(rf"[0-9]{{2,3}}(?=[{SEPARATOR}\s]|$)", mnemonics))
    ending = rf"(?<=[^{SEPARATOR}\sˈˌ])[0-9ɜ](?=[{SEPARATOR}\s]|$)"
    return re.sub(ending, lambda _: str(_CONTOURS.get(next(tones, ""), _NEUTRAL_TONE)), transcription)
