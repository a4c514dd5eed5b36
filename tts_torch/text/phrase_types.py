"""Names the pitch pattern of each phrase, from its punctuation and its language's cue words."""

from collections.abc import Sequence
from itertools import dropwhile, pairwise

from tts_torch.text.cue_words import CueWords, starts_with
from tts_torch.text.language import load_language
from tts_torch.text.records import DECLARATIVE, EXCLAMATION, OPEN, QUESTION, WH_QUESTION, Word
from tts_torch.text.sentences import SENTENCE_ENDS

_BY_MARK = {".": DECLARATIVE, "!": EXCLAMATION, ",": OPEN, ";": OPEN}


def _clauses(words: Sequence[Word]) -> list[list[str]]:
    ends = [index + 1 for index, word in enumerate(words[:-1]) if word.punctuation]
    return [[word.text for word in words[start:end]] for start, end in pairwise([0, *ends, len(words)])]


def _is_wh_question(words: Sequence[Word], cues: CueWords) -> bool:
    """The first clause that opens like a question decides."""
    clauses = _clauses(words)
    for index, clause in enumerate(clauses):
        opening = list(dropwhile(cues.lead_in.__contains__, clause))
        if starts_with(opening, cues.not_wh):
            continue
        later = clauses[index + 1 :]
        if starts_with(opening, cues.wh):
            return len(opening) > 1 or not (later and starts_with(later[0], cues.yes_no))  # "What, is it over?"
        if starts_with(opening, cues.wh_or_clause) and sum(map(len, later)) <= 1:  # a name may follow
            return True
        if starts_with(opening, cues.yes_no):
            return False
    return False


def _question_ends(words: Sequence[Word]) -> dict[int, str]:
    """The patterns that end at words of one question, by position. Of a choice, all but the last rise."""
    cues, last = load_language(words[-1].language).cue_words, len(words) - 1
    texts = [word.text for word in words]
    choices = [index - 1 for index in range(1, last) if texts[index] in cues.alternative]
    if any(starts_with(texts[index:], cues.not_alternative) for index in range(len(texts))):
        choices = []
    if _is_wh_question(words, cues):
        # In "Which is it, tea or coffee?" the choices follow the question itself.
        asked = next((index for index, word in enumerate(words) if word.punctuation), last)
        return {index: QUESTION for index in choices if index > asked} | {last: WH_QUESTION}
    return dict.fromkeys(choices, QUESTION) | {last: DECLARATIVE if choices else QUESTION}


def phrase_types(words: Sequence[Word], pauses: Sequence[bool]) -> list[str]:
    """For each word, the pattern of its phrase, or the one that markup chose. The words may be several sentences."""
    ends, start = {len(words) - 1: DECLARATIVE}, 0
    for index, word in enumerate(words):
        if mark := word.punctuation:
            if mark == "?":
                ends |= {start + at: name for at, name in _question_ends(words[start : index + 1]).items()}
            else:
                ends[index] = _BY_MARK[mark]
            if mark in SENTENCE_ENDS:
                start = index + 1
        elif pauses[index]:
            ends.setdefault(index, OPEN)
    names: list[str] = []
    for end in sorted(ends):
        names += [word.pattern or ends[end] for word in words[len(names) : end + 1]]
    return names
