"""Cuts text of any script into written words and punctuation, and leaves their reading to eSpeak NG."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import groupby

from tts_torch.text.espeak.stress_marks import STRESS_MARK, VOWEL_LETTERS, without_marks
from tts_torch.text.tokens import RULE_REACH, SkipHandler, Token, Tokenizer
from tts_torch.text.unwrapping import PARAGRAPH_BREAK

LONGEST_WORD = 100  # characters; eSpeak NG cuts a longer one short
EQUIVALENTS = str.maketrans("’‘‐‑\u00a0\u202f\u2009\t", "''--    ")

_MARKS = {
    ",": ",()[]{}—–-―…•·،、，（）፣၊՝",
    ";": ";:؛：；፤፥·",
    ".": ".।॥。．։።۔။។",
    "?": "?؟？;፧",
    "!": "!！",
}
_MARK_OF = {written: mark for mark, characters in _MARKS.items() for written in characters}
_SYMBOLS = "%‰&@#§°№/"  # beside those of mathematics and money
_HAN = "\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003ffff"
_CHINESE = re.compile(f"[{_HAN}]")
_SPACE = re.compile(r"\s+")
_NEXT_WORD = re.compile(r" ?([^\W_]+(?:'[^\W_]+)?)")
_LAST_WORD = re.compile(r"(?:^|[,(\n] ?|(?<!\w)[^\W\d]{1,4} |[0-9]\.[ -])\Z")
_VOWEL = re.compile(f"[aeiouyæøœ{VOWEL_LETTERS}]")
_INITIALS = re.compile(r"(?:[^\W\d]{1,2}\.)+[^\W\d]{1,2}")
_UNSAID = re.compile(r"\u00ad|(?<=\d) (?=\d)")
_PART = re.compile(r"(?<=[-'])(?=\w)")


@cache
def _word_pattern() -> re.Pattern[str]:
    """Python's word characters lack the marks that are vowels in the scripts of India and South-East Asia."""
    marks = (code for code in range(0x300, 0xFE00) if unicodedata.category(chr(code))[0] == "M")
    runs = [[code for _, code in run] for _, run in groupby(enumerate(marks), lambda each: each[1] - each[0])]
    mark = "[" + "".join(f"{chr(run[0])}-{chr(run[-1])}" for run in runs) + "]"
    letter = f"[^\\W_{_HAN}]"
    inner = rf"{mark}|{STRESS_MARK}|[-'.@·_՛՜՞\u00ad\u200c\u200d](?=\+?{letter})(?<!\.(?=[^\W\d][a-zà-ÿа-я]{{3}}))"
    between_digits = r"(?<=\d)[,:/](?=\d)"
    grouped = r"\d{1,3}(?: \d{3})+(?!\d)"
    opening = rf"(?<!\w)(?:[-−](?=\d)|'(?=[^\W\d][ -])|{STRESS_MARK})"
    return re.compile(rf"(?:{opening})?(?:{grouped}|{letter})(?:{letter}|{inner}|{between_digits})*")


@dataclass(frozen=True, eq=False)
class WordTokenizer(Tokenizer):
    readings: Mapping[str, str] = field(default_factory=dict)  # what to have read in place of a written form
    stressed_words: Mapping[str, str] = field(default_factory=dict)  # likewise, with a stress mark
    function_words: frozenset[str] = frozenset()
    reads_chinese: bool = False
    minus: str = "-"  # what to have read for the sign of a number
    is_ordinal: Callable[[str], bool] = lambda number: False  # whether a period after it changes its reading

    @cached_property
    def _listed(self) -> re.Pattern[str]:
        forms = sorted(self.readings, key=len, reverse=True)
        patterns = (
            re.escape(form).replace(r"\.\ ", r"\. ?") + r"(?![\w'-]|[/,.:]\d)" * form[-1].isalnum() for form in forms
        )
        return re.compile("|".join(patterns) or "(?!)")

    @cached_property
    def _by_squeezed_form(self) -> dict[str, str]:
        return {form.replace(" ", ""): reading for form, reading in self.readings.items()}

    def _words_and_marks(self, text: str, on_skip: SkipHandler) -> Iterator[Token | str]:
        position, follows_ordinal = 0, False
        while position < len(text):
            character, end = text[position], position + 1
            if space := _SPACE.match(text, position):
                yield from ["."] * bool(PARAGRAPH_BREAK.search(space[0]))
                end = space.end()
            elif token := self._token(text, position):
                if follows_ordinal:  # eSpeak NG would take a capital for the start of a sentence
                    token.written = token.written[0].lower() + token.written[1:]
                end = token.span[1]
                follows_ordinal = token.written.endswith(". ") and token.text[0].isdecimal()
                yield token
                yield from ["."] * (text[end - 1] == "." and self._opens_sentence(text, end))
            elif character in _MARK_OF:
                yield self._mark(text, position)
            elif unicodedata.category(character) not in ("Pi", "Pf", "Ps", "Pe", "Po", "Pc", "Pd", "Sk", "Cf"):
                on_skip(character, position)
            position = end

    def _mark(self, text: str, position: int) -> str:
        if text[position] == "-" and text[max(position - 1, 0) : position + 2 : 2].isalnum() and position:
            return ""  # a hyphen
        if text[position] != ".":
            return _MARK_OF[text[position]]
        following = _NEXT_WORD.match(text, position + 1)
        is_ellipsis = "." in text[position - 1 : position] + text[position + 1 : position + 2]
        return "," if is_ellipsis and not (following and following[1][0].isupper()) else "."

    def _opens_sentence(self, text: str, position: int) -> bool:
        """After an abbreviation only a function word shows that, as a name has a capital too."""
        following = _NEXT_WORD.match(text, position)
        is_initial = following and len(following[1]) == 1 and text.startswith(".", following.end())
        return bool(
            following and following[1][0].isupper() and following[1].lower() in self.function_words and not is_initial
        )

    def _token(self, text: str, start: int) -> Token | None:
        word = _word_pattern().match(text, start, start + LONGEST_WORD)
        end, reading = word.end() if word else start, None
        if kept := self._kept_end(text, start, end):
            end = kept
        elif listed := self._listed.match(text, start, start + RULE_REACH):
            end, reading = listed.end(), self._by_squeezed_form[listed[0].replace(" ", "")]
        elif word:
            end += self._takes_period(text, start, end)
        elif self._is_read_alone(text[start]):
            end += 1
        else:
            return None
        written = unicodedata.normalize("NFC", reading or _UNSAID.sub("", text[start:end]))
        spoken = without_marks(written).lower().removesuffix(".")
        written = self.stressed_words.get(written.lower(), written)
        if written[0] in "-−" and written[1:2].isdecimal():
            written = self.minus + written[1:]
        is_glued = written[-1] in "'-" or (_CHINESE.match(written) and _CHINESE.match(text, end))
        return Token(spoken, (start, end), is_capitalised=text[start].isupper(), written=written + " " * (not is_glued))

    def _kept_end(self, text: str, start: int, end: int) -> int | None:
        """The end of a word of the lexicon, or of what stands before one, as in "l'eau" and "5kg"."""
        if not self.kept:
            return None
        if found := self.kept.at(text, start):
            own_end = start + len(found[0].removesuffix("'s")) if found[0] not in self.kept.words else found[1]
            if own_end >= end or text[own_end] in "-'":
                return own_end
        inner = [part.start() for part in _PART.finditer(text, start + 1, end)]
        inner += (index for index, _ in self.kept.inside(text, start, end))
        return next((index for index in sorted(inner) if self.kept.at(text, index)), None)

    def _is_read_alone(self, character: str) -> bool:
        if _CHINESE.match(character):
            return self.reads_chinese
        return character in _SYMBOLS or (unicodedata.category(character) in ("Sc", "Sm") and character not in "|~")

    def _takes_period(self, text: str, start: int, end: int) -> bool:
        """Whether a period follows that belongs to an abbreviation or an ordinal."""
        following = _NEXT_WORD.match(text, end + 1) if text.startswith(".", end) else None
        word = text[start:end]
        if not following:
            return False
        if word.isdecimal():
            may_be_day = self.function_words and int(word) <= 31 and following[1].isalpha()
            is_led_in = may_be_day or _LAST_WORD.search(text[max(start - 6, 0) : start])
            is_led_in = is_led_in and not self._opens_sentence(text, end + 1)
            return len(word) < 4 and bool(following[1][0].islower() or is_led_in) and self.is_ordinal(word)
        if following[1][0].islower():
            return len(word) < 6 and word.lower() not in self.function_words
        has_no_vowel = word.istitle() and not _VOWEL.search(unicodedata.normalize("NFD", word.lower()))
        is_short = (len(word) == 1 and word.isupper()) or (has_no_vowel and len(word) < 5 and word <= "\u0530")
        return is_short or bool(_INITIALS.fullmatch(word))
