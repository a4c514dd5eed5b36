"""Groups tokens into sentences of bounded length."""

from collections.abc import Iterable, Iterator

from tts_torch.text.cue_words import CueWords
from tts_torch.text.tokens import Token

MAX_WORDS = 60  # bounds the time to the first sound, and the padding of a batch
MIN_PIECE_WORDS = 8
SENTENCE_ENDS = frozenset(".?!")


def split_sentences(
    tokens: Iterable[Token], clause_openers: frozenset[str], function_words: frozenset[str], cues: CueWords
) -> Iterator[list[Token]]:
    """Sentences that are never empty and always end in punctuation."""
    sentence: list[Token] = []
    for token in tokens:
        sentence.append(token)
        if len(sentence) > MAX_WORDS:
            cut = _best_cut(sentence, clause_openers, function_words, cues)
            piece, sentence = sentence[:cut], sentence[cut:]
            piece[-1].punctuation = ","
            yield piece
        if token.punctuation in SENTENCE_ENDS:
            yield sentence
            sentence = []
    if sentence:
        sentence[-1].punctuation = sentence[-1].punctuation or "."
        yield sentence


def _best_cut(
    tokens: list[Token], clause_openers: frozenset[str], function_words: frozenset[str], cues: CueWords
) -> int:
    def merit(cut: int) -> tuple[int, ...]:
        before, after = tokens[cut - 1], tokens[cut]
        return (
            before.punctuation == ";",
            before.punctuation == ",",
            before.span != after.span,  # not inside a number
            before.text not in function_words,
            after.text not in cues.link and after.text not in cues.enclitic,
            after.text not in cues.coordinator or tokens[cut + 1].text in function_words,  # not in "salt and pepper"
            after.text in clause_openers,
            after.text in function_words,
            cut,
        )

    return max(range(MIN_PIECE_WORDS, len(tokens) - MIN_PIECE_WORDS + 1), key=merit)
