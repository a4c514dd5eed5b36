"""The English token rules, in the order tried."""

from tts_torch.text.en.numbers import bare_number
from tts_torch.text.tokens import Rule, Tokenizer

_MARKS = {":": ";", "*": "star", "#": "pound"}
TOKENIZER = Tokenizer(
    (
        Rule("[0-9]", r"[0-9]+(?:\.[0-9]+)?", lambda match: bare_number(match[0])),
        Rule("[A-Za-z]", r"Mr\.", lambda match: "mister"),
        Rule("[A-Za-z]", r"[A-Za-z]+(?:'[a-z]+)?", lambda match: match[0].lower()),
        Rule("[,;.?!:*#]", ".", lambda match: _MARKS.get(match[0], match[0])),
        Rule("[!-~]", ".", lambda match: ""),
    ),
    equivalents={ord("’"): ord("'")},
)
