"""The English token rules, in the order tried."""

import re

from tts_torch.text.en import codes, dates, marks, quantities, web, words
from tts_torch.text.tokens import Tokenizer

# A word with a vowel, in lower case or capitalised, that nothing but a space or plain punctuation follows.
_PLAIN_WORD = re.compile(
    r"(?<![0-9])(?<!/[0-9] )(?<![½⅓⅔¼¾] )"
    r"((?=[A-Z]?[a-z]*?[aeiouy]|[AEIOU])[A-Za-z][a-z]++(?:'[a-z]++)?+|a(?= (?!and |or |is |to )[a-z]))"
    r"(?: +|(?=[,;?!\r\n]|\.(?:\s|$)))"
)

TOKENIZER = Tokenizer(
    rules=(*marks.STOP_RULES, *web.RULES, *dates.RULES, *codes.RULES, *quantities.RULES, *marks.RULES, *words.RULES),
    plain_word=_PLAIN_WORD,
    not_plain=frozenset({*dates.MONTH_SPELLINGS, *dates.WEEKDAY_SPELLINGS, *words.ABBREVIATIONS}),
    equivalents=marks.EQUIVALENTS,
)
