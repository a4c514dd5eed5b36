"""Postal addresses: house numbers, states and postcodes."""

import re

from tts_torch.text.en.data import FOLDER
from tts_torch.text.en.measures import COMPASS
from tts_torch.text.en.numbers import cardinal, digits, in_pairs
from tts_torch.text.en.surroundings import END, Match, follows_name, full_stop, precedes_content_word, text_before
from tts_torch.text.tables import read_pairs, read_rows
from tts_torch.text.tokens import Rule

_STATE_ROWS = read_rows(FOLDER / "states.tsv")
STATES = {code: name for code, (name, *_) in _STATE_ROWS.items()}
SHORT_STATES = {short: name for name, *shorts in _STATE_ROWS.values() for short in shorts}
_PROVINCES = read_pairs(FOLDER / "provinces.tsv")
_ALSO_WORDS = frozenset({"OK", "OR", "IN", "ME", "HI", "OH", "ID", "MD", "MA", "MS", "PA", "LA", "AL", "CO", "VA"})
_ALSO_NAMES = frozenset({"Miss", "Pa", "Del", "Mo", "Tex", "Penn"})

_STREET = (
    "(?:St|Street|Ave|Avenue|Rd|Road|Blvd|Boulevard|Dr|Drive|Ln|Lane|Way|Ct|Court|Pl|Place|Pkwy|Expy|Hwy"
    "|Ter|Terrace|Cir|Circle|Trl|Trail|Cres|Crescent|Sq|Square|Parkway|Highway)"
)
_STREET_NAME = rf"(?: [A-Z0-9]\w*\.?){{1,3}} {_STREET}\b"
_ZIP = rf"[0-9]{{5}}(?:-[0-9]{{4}})?{END}(?![.,][0-9])"
_BRITISH = r"[A-Z]{1,2}[0-9][A-Z0-9]? [0-9](?![GT]B)[ABD-HJLNP-UW-Z]{2}"  # but not a computer's "M2 8GB"
_CANADIAN = "[A-Z][0-9][A-Z] ?[0-9][A-Z][0-9]"
_AFTER_STATE = re.compile(
    rf"(?:\b(?i:{'|'.join(STATES.values())})|, (?:{'|'.join(map(re.escape, SHORT_STATES))})\.|\bD\.C\.),? $"
)


def _zip_code(written: str) -> str:
    return " , ".join(map(digits, written.split("-")))


def _state_and_zip(match: Match) -> str | None:
    code, zip_code, before = match[1], match[2], text_before(match)
    if zip_code:
        is_address = before.endswith(", ") or (follows_name(match) and code != "ID")
    else:
        is_address = bool(
            re.search(r"\b[0-9]+ [A-Z].*[a-z], $" if code in _ALSO_WORDS else r"\b[A-Z][a-z]+, $", before)
        )
    return f"{STATES[code]} {_zip_code(zip_code or '')}" if code in STATES and is_address else None


def _short_state(match: Match) -> str | None:
    """As in "Madison, Wis.", but not "Sorry, Miss."."""
    town = (
        r"(?:\b(?:[Ii]n|of|[Ff]rom|to|near|at|[0-9]+)|,)(?: [A-Z][a-z]+\.?)+, $"
        if match[1] in _ALSO_NAMES
        else r"\b[A-Z][A-Za-z]+, $"
    )
    is_state = match[1] in SHORT_STATES and re.search(town, text_before(match))
    return SHORT_STATES[match[1]] + full_stop(match, before_any_capital=True) if is_state else None


def _zip_alone(match: Match) -> str | None:
    state = _AFTER_STATE.search(text_before(match))
    is_zip = "-" in match[0] or (
        state and (text_before(match)[: state.start()].endswith(", ") or not precedes_content_word(match))
    )
    return _zip_code(match[0]) if is_zip else None


def _postcode(written: str) -> str:
    halves = [re.findall("[0-9]+|.", half) for half in written.split()]
    return " , ".join(" ".join(cardinal(piece) if piece.isdecimal() else piece for piece in half) for half in halves)


def _province(match: Match) -> str | None:
    is_address = match[1] in _PROVINCES and (follows_name(match) or text_before(match).endswith(", "))
    return f"{_PROVINCES[match[1]]} {digits(match[2] or '')}" if is_address else None


def _direction(written: str) -> str:
    return "".join(COMPASS[letter] for letter in written)


def _house_number(match: Match) -> str:
    number = in_pairs(match[1]) if len(match[1]) in (3, 4) else cardinal(match[1])
    return f"{number} {_direction(match[2] or '')}"


def _quarter_of_town(match: Match) -> str | None:
    return _direction(match[0]) if re.search(rf"\b{_STREET}\.?,? $", text_before(match)) else None


RULES = (
    Rule("[1-9]", rf"([0-9]{{1,5}}) ([NS][EW]|[NSEW])\.?(?={_STREET_NAME})", _house_number),
    Rule("[1-9]", rf"([0-9]{{3,4}})()(?={_STREET_NAME})", _house_number),
    Rule("[NSEW]", r"(?<=[0-9] )([NSEW])\.?(?= [A-Z0-9]\w+ [A-Za-z])", lambda match: COMPASS[match[1]]),
    Rule("[NS]", rf"[NS][EW]{END}", _quarter_of_town),
    Rule("[0-9]", _ZIP + "(?!-)", _zip_alone),
    Rule("[A-Z]", rf"(?:{_BRITISH}|{_CANADIAN}){END}", lambda match: _postcode(match[0])),
    Rule("[A-Z]", rf"([A-Z]{{2}})(?=,? {_CANADIAN})()", _province),
    Rule("[A-Z]", rf"(NSW|VIC|QLD|TAS|ACT|[SW]A|NT) ([0-9]{{4}}){END}", _province),
    Rule("[A-Z]", rf"([A-Z]{{2}})(?:,? ({_ZIP}))?{END}", _state_and_zip),
    Rule("[A-Z]", r"(?<=, )([A-Z][a-z]{1,4}|[NSRW]\.[A-Z]a?)\.(?![.\w])", _short_state),
)
