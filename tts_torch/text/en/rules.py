"""The English token rules, in the order tried."""

import re

from tts_torch.text.en import (
    calendar_words,
    codes,
    dates,
    durations,
    marks,
    measures,
    numerals,
    places,
    quantities,
    signs,
    slashes,
    web,
    words,
)
from tts_torch.text.tokens import Tokenizer
from tts_torch.text.typography import FRACTION_SIGN

# A word with a vowel, in lower case or capitalised, that nothing but a space or plain punctuation follows;
# or the article, which has a capital only where a sentence opens.
_PLAIN_WORD = re.compile(
    rf"(?:(?<=[A-Za-z] )|(?<![0-9₀-₉])(?<!/[0-9] )(?<!/[0-9]{{2}} )(?<!{FRACTION_SIGN} ))"
    r"((?=[A-Z]?+[b-df-hj-np-tv-xz]*+[aeiouy]|[AEIOU])[A-Za-z][a-z]++(?:'[a-z]++)?+"
    r"|a(?= (?!and |or |is |to )[a-z])|(?:\A|(?<=[.?!] ))A(?= (?!(?:and|or|is|to)\b)[a-z]))"
    r"(?: +|(?=[,;?!\r\n]|\.(?:\s|$)))"
)

TOKENIZER = Tokenizer(
    rules=(
        *marks.STOP_RULES,
        *web.RULES,
        *durations.RULES,
        *dates.RULES,
        *calendar_words.RULES,
        *places.RULES,
        *codes.RULES,
        *quantities.RULES,
        *durations.PLURAL_RULES,
        *slashes.RULES,
        *measures.RULES,
        *quantities.BARE_RULES,
        *numerals.RULES,
        *signs.RULES,
        *marks.RULES,
        *words.RULES,
    ),
    plain_word=_PLAIN_WORD,
    not_plain=frozenset(
        {
            *dates.MONTH_SPELLINGS,
            *calendar_words.WEEKDAY_SPELLINGS,
            *map(str.lower, places.SHORT_STATES),
            *numerals.SMALL_NUMERALS,
            *words.ABBREVIATIONS,
            *words.ACRONYMS,
        }
    ),
    equivalents=marks.EQUIVALENTS,
)
