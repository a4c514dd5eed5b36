"""Money, ordinals and bare numbers."""

import re

from tts_torch.text.en.data import FOLDER
from tts_torch.text.en.measures import PER, per
from tts_torch.text.en.numbers import (
    AMOUNT,
    INTEGER,
    NUMBER,
    amount,
    bare_number,
    cardinal,
    decimal,
    in_pairs,
    is_year,
    ordinal,
)
from tts_torch.text.en.surroundings import (
    END,
    GAP,
    TOPICS,
    Match,
    comes_after,
    is_about,
    is_attributive,
    precedes,
    precedes_plural,
    text_before,
    word_before,
)
from tts_torch.text.tables import read_rows
from tts_torch.text.tokens import Rule

CURRENCIES = read_rows(FOLDER / "currencies.tsv")
CURRENCY_SIGNS = "".join(sign for sign in CURRENCIES if len(sign) == 1)
_SCALES = {"k": "thousand", "m": "million", "mn": "million", "b": "billion", "bn": "billion", "t": "trillion"}
_YEAR_CUES = frozenset({"in", "since", "until", "by", "from", "the", "of", "year", "before", "after"})

_SCALE = (
    rf"(?:(?P<scale>{GAP}(?i:thousand|[mb]illion|trillion)|[kKmMbBT]| [KMB]| ?[bm]n| [mb](?![\w/.-]| [a-z])){END})?"
)
_SIGN = rf"(?:US|NZ|HK|AU|CA|[ACR])?\$|[{CURRENCY_SIGNS}]"
_CODE = "|".join(code for code in CURRENCIES if code.isalpha())
_VERSIONS_SO_FAR = re.compile(r"([A-Za-z]+)[ :<>=]+(?:[0-9.]+\+?(?:, |,? (?:and|or|to) | ?[-–] ?))*$")


def _money(match: Match) -> str | None:
    if match["currency"] not in CURRENCIES:
        return None
    one, many, *small = CURRENCIES[match["currency"]]
    many = one if is_attributive(match) else many
    whole, _, cents = re.sub("[, ]", "", match["amount"]).partition(".")
    if scale := (match["scale"] or "").strip().lower():
        words = f"{amount(match)} {_SCALES.get(scale, scale)} {many}"
    elif match["upper"] or len(cents) > 2 or (cents and not small):
        words = f"{amount(match)} {many}"
    else:
        words = _price(match["currency"], whole, cents, is_attributive(match))
    return words + per(match)


def _price(currency: str, whole: str, cents: str, is_singular: bool = False) -> str:
    one, many, *small = CURRENCIES[currency]
    units, hundredths = int(whole or 0), int(cents.ljust(2, "0"))
    parts = [f"{cardinal(str(units))} {one if units == 1 or is_singular else many}"] * bool(units or not hundredths)
    if hundredths:
        parts.append(f"{cardinal(str(hundredths))} {small[hundredths != 1]}")
    return " and ".join(parts)


def _negative_money(match: Match) -> str | None:
    return (words := _money(match)) and f"minus {words}"


def _scientific(match: Match) -> str:
    return f"{decimal(match[1])} times ten to the power of {'minus ' * (match[2] == '-')}{cardinal(match[3])}"


def _named_with_k(match: Match) -> str | None:
    """A screen's "4K" and a runner's "10K", against "4K followers"."""
    size, is_capital = match[1], match[2] == "K"
    if precedes(match, "screen"):
        return f"{cardinal(size)} K"
    if precedes_plural(match) or comes_after(match, "earnings"):
        return None
    is_screen = size in ("4", "8") and (is_capital or is_about(match, "screen"))
    return f"{cardinal(size)} K" if is_screen or (size in ("5", "10") and is_about(match, "race")) else None


def _scaled(match: Match) -> str | None:
    scale = match[2].strip()
    if scale in ("m", "B") and not precedes(match, "counted"):
        return None
    return f"{decimal(match[1])} {_SCALES[scale.lower()]}"


def _version(match: Match) -> str | None:
    """Python 3.10 comes after 3.9, so its end is no decimal."""
    name = _VERSIONS_SO_FAR.search(text_before(match))
    is_version = name and name[1].lower() in TOPICS["version"]
    return f"{cardinal(match[1])} point {cardinal(match[2])}" if is_version else None


def _number(match: Match) -> str:
    number = match[1]
    is_count = precedes_plural(match) and word_before(match).lower() not in _YEAR_CUES
    return (cardinal(number) if is_count and is_year(number) else bare_number(number)) + (match[2] or "")


# Tried before the rules for measures, whose units look like these endings.
RULES = (
    Rule("[$£€]", rf"(.) ?([0-9]+),([0-9]{{2}}){END}(?!,[0-9])", lambda match: _price(match[1], match[2], match[3])),
    Rule("[0-9]", r"([0-9]+),([0-9]{2}) ?([£€])(?! ?[0-9])", lambda match: _price(match[3], match[1], match[2])),
    Rule(f"[{CURRENCY_SIGNS}A-Z]", rf"(?P<currency>{_SIGN}|{_CODE})(?:(?<=Rs)\.)? ?{AMOUNT}{_SCALE}{PER}", _money),
    Rule(f"[{CURRENCY_SIGNS}]", rf"(?<![0-9])(?P<currency>.)[-−–]{AMOUNT}{_SCALE}{PER}", _negative_money),
    Rule("[0-9]", rf"{AMOUNT}{_SCALE} ?(?P<currency>{_SIGN}|[A-Z]{{3}}\b)(?! ?[0-9]){PER}", _money),
    Rule("[0-9]", rf"({INTEGER})(?:(?i:st|nd|rd|th)|ˢᵗ|ⁿᵈ|ʳᵈ|ᵗʰ){END}", lambda match: ordinal(match[1])),
    Rule(
        "[0-9]", rf"({NUMBER})[eE](?:([-+])|(?<=\.[0-9].)|(?<=\.[0-9]{{2}}.)|(?<=\b1e))([0-9]{{1,3}}){END}", _scientific
    ),
    Rule("[0-9]", rf"(480|720|1080|1440|2160)([pi]){END}", lambda match: f"{in_pairs(match[1])} {match[2].upper()}"),
    Rule("[12458]", rf"([2458]|10)([Kk]){END}", _named_with_k),
    Rule("[0-9]", rf"({NUMBER})([mB]){END}", _scaled),
)

BARE_RULES = (
    Rule("[0-9]", rf"({NUMBER})([kKM]| ?bn){END}", _scaled),
    Rule("[0-9]", r"[0-9]+(?:\.[0-9]+){2,}", lambda match: " dot ".join(map(bare_number, match[0].split(".")))),
    Rule("[0-9]", r"([0-9]{1,2})\.([1-9][0-9])(?![0-9'])", _version),
    Rule("[0-9.]", rf"({NUMBER})('s\b)?", _number),
)
