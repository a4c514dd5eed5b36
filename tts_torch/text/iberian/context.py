"""Bounded looks at the text around a match, and the noun that a numeral agrees with."""

import re

from tts_torch.text.iberian.wording import Form, Wording

Match = re.Match[str]

SPACE = r"(?:\r\n|\s)"  # one space, or the end of a hard-wrapped line
WORD_END = r"(?![^\W_]|[\u0300-\u036f]|['·][^\W\d])"
CAPITAL = "[A-ZÀ-ÖØ-Þ]"
LETTER = "[A-Za-zÀ-ÖØ-öø-ÿ]"

_WINDOW = 64
_WORD = r"[^\W\d_][^\W\d_\u0300]*(?:[\u0300-\u036f·][^\W\d_]*)*"
_TWO_WORDS = rf"{SPACE}({_WORD}){WORD_END}(?:{SPACE}({_WORD}){WORD_END})?"
# A period after a short word may be an abbreviation's, so the sentence is taken to go on.
_SENTENCE_END = re.compile(rf"(?:(?<={LETTER}{{5}})|(?<!{LETTER}))\.\s|[!?\n]")
_LETTERS = re.compile(f"{LETTER}+")


def behind(match: Match, pattern: str) -> Match | None:
    """Matches `pattern` so that it ends where `match` starts."""
    return re.compile(rf"(?:{pattern})\Z").search(match.string, max(0, match.start() - _WINDOW), match.start())


def ahead(match: Match, pattern: str) -> Match | None:
    return re.compile(pattern).match(match.string, match.end(), match.end() + _WINDOW)


def previous_word(match: Match) -> str:
    """As written, without an abbreviation's period; empty after other punctuation."""
    found = behind(match, rf"\b([^\W\d_]+)(?:\.?{SPACE}|['.])")
    return found[1] if found else ""


def words_before(match: Match) -> list[str]:
    """The nearest few in the same sentence, in lower case."""
    text = match.string[max(0, match.start() - _WINDOW) : match.start()]
    return _LETTERS.findall(_SENTENCE_END.split(text)[-1].lower())


def words_after(match: Match) -> list[str]:
    text = match.string[match.end() : match.end() + _WINDOW]
    return _LETTERS.findall(_SENTENCE_END.split(text)[0].lower())


def is_cued(wording: Wording, match: Match, cues: str) -> bool:
    """Whether a word of that class in `lists.tsv` comes shortly before, or among the next three."""
    return not wording.lists[cues].keys().isdisjoint((*words_before(match), *words_after(match)[:3]))


def is_in_address(wording: Wording, match: Match) -> bool:
    return is_cued(wording, match, "streets") or bool(behind(match, rf"\b(?:[Cc]/|C\. {CAPITAL}).*"))


def label_before(match: Match) -> str:
    """The previous word in lower case, also across the punctuation of "fecha: 3/4" or "lun., 3/4"."""
    found = behind(match, rf"\b({LETTER}+)(?:\.?[,:]? \(?|')")
    return found[1].lower() if found else ""


def counted_noun(wording: Wording, match: Match, is_plural: bool) -> str:
    """The noun after a numeral, in lower case; empty if what follows is something else."""
    found = ahead(match, _TWO_WORDS)
    if not found:
        return ""
    word, second = found[1].lower(), (found[2] or "").lower()
    if word in wording.lists["before_nouns"]:
        return second if _may_be_noun(wording, second, is_plural or word == "mil") else word
    is_label = match[0] == "1" and (previous_word(match).lower() in wording.lists["labels"] or _ends_score(match))
    return word if _may_be_noun(wording, word, is_plural) and not is_label else ""


def _ends_score(match: Match) -> bool:
    """As in "Betis 0-1 Sevilla"."""
    return bool(behind(match, "[0-9] ?[-–] ?") and ahead(match, SPACE + CAPITAL))


def _may_be_noun(wording: Wording, word: str, is_plural: bool) -> bool:
    if len(word) < 2 or word in wording.function_words or word in wording.lists["not_nouns"]:
        return False
    return word.endswith("s") or not is_plural


def agreement(wording: Wording, noun: str) -> Form:
    return wording.gender(noun) if noun else Form.ALONE
