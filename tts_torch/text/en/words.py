"""Abbreviations, acronyms, single letters and ordinary words."""

import re
import unicodedata

from tts_torch.text.en.data import FOLDER, FUNCTION_WORDS
from tts_torch.text.en.lexicon import listed, spelled, unaccented, unstretched
from tts_torch.text.en.morphology import is_ordinary
from tts_torch.text.en.surroundings import (
    END,
    TOPICS,
    Match,
    follows_name,
    full_stop,
    precedes_name,
    text_after,
    text_before,
    word_after,
    word_before,
)
from tts_torch.text.syllables import without_stress
from tts_torch.text.tables import read_pairs, read_rows, read_words
from tts_torch.text.tokens import Rule

ABBREVIATIONS = read_rows(FOLDER / "abbreviations.tsv")
ACRONYMS = read_pairs(FOLDER / "acronyms.tsv")
SPELLED = read_words(FOLDER / "spelled.txt")
SYMBOLS = read_pairs(FOLDER / "symbols.tsv")
_ALSO_WORDS = ("no", "max", "min")  # abbreviations before a number that need their period
_TWO_LETTER_WORDS = FUNCTION_WORDS | {"go", "no", "oh", "ok", "up", "hi", "ow", "ah", "ha"}

_LABEL = re.compile(rf"(?i)\b(?:{'|'.join(sorted(TOPICS['label']))}) (?:[0-9]+ ?)?$")
_LATIN = "A-Za-zÀ-ÖØ-öø-ɏḀ-ỿﬀ-ﬆ"
_INSIDE_WORD = _LATIN + "\u0300-\u036f\u00ad"  # with combining accents and the soft hyphen


def spell(letters: str) -> str:
    return " ".join(letter for letter in letters.upper() if letter.isalpha())


def split_at_capitals(word: str) -> list[str]:
    return re.split("(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", word)


def is_pronounceable(word: str) -> bool:
    """Judges a lower-case string that the dictionary may lack."""
    start = "(?:[^aeiouy]?|[bcfgps]l|[bcdfgpt]r|s[cpt]r?|s[kmnw]|[cpstw]h|tw|[ct]hr|sch|kn|wr)"
    return bool(re.match(f"{start}[aeiouy]", word)) and not re.search("[^aeiouy]{6}|[^aeiouylnr][bcdfgjpqvwx]$", word)


def _is_shouted(match: Match) -> bool:
    """Whether the match stands in a run of ordinary words in capitals."""
    before, after = text_before(match).split()[-1:], text_after(match).split()[:1]
    neighbours = [word.strip("\"'.,;:?!()") for word in before + after]
    return any(
        word.isupper() and len(word) > 1 and word not in SPELLED and _is_said(word.lower()) for word in neighbours
    )


def _is_said(word: str) -> bool:
    """Whether capitals are said as a word, as in "NATO", and not letter by letter."""
    if len(word) <= 2:
        return word in _TWO_LETTER_WORDS
    if pronunciations := listed(word):
        is_initialism = without_stress(pronunciations[0]) == without_stress(spelled(word))
        return not is_initialism and (len(word) > 3 or word in FUNCTION_WORDS or bool(re.search("[aeiouy]", word)))
    return len(word) > 3 and (is_pronounceable(word) or bool(unstretched(word)))


def _read_capitals(letters: str, is_shouted: bool = False) -> str:
    word = letters.lower()
    is_spelled = letters in SPELLED and not (is_shouted and word in FUNCTION_WORDS)
    return word if not is_spelled and _is_said(word) else spell(letters)


def _capitals(match: Match) -> str:
    is_joined = len(match[1]) == 2 and "&" in (text_before(match)[-1:], text_after(match)[:1])  # "AT&T"
    reading = spell(match[1]) if is_joined else _read_capitals(match[1], _is_shouted(match))
    return reading + "'s" if match[2] else reading


def _abbreviation(match: Match) -> str | None:
    written, has_period = match[1], match[0].endswith(".")
    if written.lower() not in ABBREVIATIONS:
        return None
    kind, reading, *after_name = ABBREVIATIONS[written.lower()]
    if kind == "title":
        if after_name and not (precedes_name(match) and not _is_in_address(match)):
            if follows_name(match) or word_before(match)[:1].isdigit():
                return after_name[0] + full_stop(match)
            return reading if has_period and written.istitle() else None
        is_certain = written.lower() in ("mr", "mrs") or (
            written.istitle() and precedes_name(match) and len(word_after(match)) > 1
        )
        return reading if is_certain or (has_period and precedes_name(match)) else None
    if kind == "number":
        return (
            reading
            if re.match(r" ?[0-9]", text_after(match)) and (has_period or written.lower() not in _ALSO_WORDS)
            else None
        )
    if kind == "street" and not _is_street(match):
        return None
    if kind == "period" and not has_period:
        return None
    if kind == "address" and not (written.istitle() and _is_in_address(match)):
        return None
    return reading + ("" if kind == "link" else full_stop(match, before_any_capital=kind == "last"))


def _is_street(match: Match) -> bool:
    """As in "Elm Ct", but not the time zone of "5 PM CT"."""
    if _is_in_address(match) and len(word_before(match)) > 2:
        return True
    is_named = match[1].istitle() and follows_name(match) and not precedes_name(match)
    return is_named or (match[0].endswith(".") and not match[1].isupper())


def _is_in_address(match: Match) -> bool:
    return bool(re.search(r"[0-9]\w* (?:[A-Z]\w*\.? )+$", text_before(match)))


def _acronym(match: Match) -> str | None:
    """One that its shape does not explain, such as "iOS", and its plural."""
    word, ending = match[1].lower(), match[2] or ""
    if word not in ACRONYMS and match[1].endswith("s"):
        word, ending = word[:-1], "'s"
    return ACRONYMS[word] + ending if word in ACRONYMS else None


def _dotted_letters(match: Match) -> str:
    """Both "U.S.A." and the initials of "J. R. Smith"."""
    return spell(match[1]) + ("'s" if match[2] else "") + full_stop(match)


def _initial(match: Match) -> str | None:
    if not precedes_name(match) and not re.match(r" ?[A-Z]\.|[0-9]", text_after(match)):
        return None
    if precedes_name(match) and _LABEL.search(text_before(match)):
        return None  # "seat 6 A." ends a sentence
    is_pronoun = match[0] == "I." and word_before(match).islower() and not re.match(r" ?[A-Z]\.", text_after(match))
    return None if is_pronoun else match[0][0]


def _single_letter(match: Match) -> str:
    letter, before, after = match[1], text_before(match), text_after(match)
    if match[2]:
        return letter.upper() + "'s"
    is_attached = before[-1:].isdigit() or after[:1].isdigit() or bool({"&", "/"} & {before[-1:], after[:1]})
    if letter in "Ii":
        is_alone = not (before.strip() or after.strip(". \n"))
        is_among_letters = re.search(r"\b[A-Z] $", before) and re.match(r" [A-Z]\b", after)
        return "I" if is_attached or is_alone or is_among_letters else "i"
    if letter in "Aa" and not is_attached:
        if letter == "a" and before[-1:] == after[:1] == "-":
            return "a"
        is_followed = re.match(r"""\s+["'(\[$£€#*_]*\w""", after) and word_after(match) not in ("and", "or", "is", "to")
        is_in_sentence = letter == "A" and word_before(match)[-1:].isalnum() and not re.search(r"\n\s*$", before)
        is_in_title = word_after(match)[:1].isupper() and len(word_after(match)) > 1
        if is_followed and (not is_in_sentence or is_in_title):
            return "a"
    return letter.upper()


def _word(match: Match) -> str | None:
    written = unicodedata.normalize("NFKC", match[0]).replace("\u00ad", "")
    word = written.lower().replace("\u0307", "")
    letters = unaccented(word)
    if not letters.strip("'"):
        return None
    parts = split_at_capitals(written)
    if len(parts) > 1 and written.isascii() and not listed(word) and not re.match("Ma?c[A-Z]|.*'[A-Z]", written):
        return " ".join(map(_read_part, parts))
    if len(letters) < 6 and not re.search("[aeiouy']", letters) and not (listed(word) or unstretched(word)):
        return spell(letters)
    return word


def _read_part(part: str) -> str:
    if part.lower() in ACRONYMS:
        return ACRONYMS[part.lower()]
    if len(part) == 1 or not re.search("(?i)[aeiouy']", part):
        return spell(part)
    return _read_capitals(part) if part.isupper() and part.isalpha() else part.lower()


def _hyphenated(match: Match) -> str | None:
    """Joins the parts of "e-mail" and "co-op", which are not words alone."""
    word = match[0].lower()
    return word if listed(word) else word.replace("-", "") if listed(word.replace("-", "")) else None


def _broken_word(match: Match) -> str | None:
    """A word that was hyphenated at the end of a line."""
    first, second = match[1].lower(), match[2]
    is_broken = listed(first + second) and not (is_ordinary(first, listed) and is_ordinary(second, listed))
    is_phrase = FUNCTION_WORDS & {first, second} and listed(first) and listed(second)  # "go-at-it"
    return first + second if is_broken and not is_phrase and not listed(match[0].lower()) else None


def _dropped_g(match: Match) -> str | None:
    word = match[0].lower()
    return word if listed(word) or (listed(word[:-1] + "g") and not listed(word[:-1])) else None


RULES = (
    Rule("[A-Za-z]", r"(?<![0-9])([A-Za-z]++(?:\.[A-Za-z]\b)?+)(?![\w'])(?:\.(?!\.))?", _abbreviation),
    Rule("[A-Za-z]", rf"([A-Za-z]{{2,}}+)('s)?(?![{_INSIDE_WORD}'])", _acronym),
    Rule("[Nn]", r"[Nn]\.?[º°](?= ?[0-9])", lambda match: "number"),
    Rule("[bc]", r"(?<!/)(?:b/c|c/o)(?= [A-Za-z])", lambda match: "because" if match[0] == "b/c" else "care of"),
    Rule("[Nn]", r"(?i)(?<!/)n/a(?![\w/])", lambda match: "N A"),
    Rule("[Ww]", r"(?i)w/(o\b)?(?!\w)", lambda match: "without" if match[1] else "with"),
    Rule("[A-Za-z]", r"([A-Za-z](?:\.[A-Za-z]\b)+\.?)('s\b)?", _dotted_letters),
    Rule("[A-Z]", r"[A-Z]\.", _initial),
    Rule("[A-Z]", rf"([A-Z]{{2,}}+)('?s|'S)?(?![{_INSIDE_WORD}]|'[A-Za-z])", _capitals),
    Rule("[CcDdEeRrWw]", rf"(?i:co|de|e|re|wi)-[A-Za-z]+{END}", _hyphenated),
    Rule("[A-Za-z]", rf"([A-Za-z][a-z]++)-([a-z]{{2,}}+){END}(?![-'])", _broken_word),
    Rule("[A-Za-z]", rf"([A-Za-z])('s)?(?![{_INSIDE_WORD}]|'[{_LATIN}])", _single_letter),
    Rule("[A-Za-z]", rf"[A-Za-z]{{2,}}in'{END}", _dropped_g),
    Rule(f"[{_LATIN}]", rf"[{_INSIDE_WORD}]+(?:'[{_INSIDE_WORD}]+)*", _word),
)
