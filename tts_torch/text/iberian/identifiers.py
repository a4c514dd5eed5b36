"""Numbers that name something, and are said digit by digit: telephones, codes, postcodes and accounts."""

import re
from functools import partial

from tts_torch.text.iberian.context import (
    CAPITAL,
    LETTER,
    SPACE,
    WORD_END,
    Match,
    ahead,
    behind,
    counted_noun,
    is_cued,
    is_in_address,
)
from tts_torch.text.iberian.wording import Wording
from tts_torch.text.tokens import Rule

_LAST_DIGIT = r"(?![0-9]|[-.,/][0-9])"
_TELEPHONES = (
    r"\+[0-9]{1,3}(?:[ .-]?\([0-9]{1,4}\))?(?:[ .-]?[0-9]){7,12}+",
    r"\(\+?[0-9]{2,4}\) ?[0-9](?:[ -]?[0-9]){5,9}+",
    r"[0-9]{2,3}(?: [0-9]{2,3})(?: [0-9]{2}){2,3}",
    r"(?:0?1 )?[0-9]{2,3} [0-9]{3,4}[ -][0-9]{4}",
    r"0[0-9]{2,3} [0-9]{3} [0-9]{3,4}",
    r"[0-9]{1,4}(?:-[0-9]{2,4}){2,5}",
    r"[0-9]{3}(?:\.[0-9]{2}){3}",
    r"[0-9]{3}\.[0-9]{3}\.[0-9]{4}",
)
_COPULA = "(?:es|és|era|será|serà|sería)"
_NUMBER_SIGN = r"(?:(?i:n\.?[º°]|n[úu]m\.?|número) ?|#)"
_IBAN = "[A-Z]{2}[0-9]{2}(?: ?[0-9]{4}){3,7}(?: ?[0-9]{1,3})?"
_CARD = "(?!(?:(?:19|20)[0-9]{2} ){2})[0-9]{4}(?: [0-9]{4}){3}"  # but not a row of years
_IDENTITY_CARD = r"(?:[0-9]{7,8}|[0-9]{2}(?:\.[0-9]{3}){2})(?<!000)-?"  # before its letter
_YEAR = re.compile("(?:1[5-9]|20)[0-9]{2}")


def _by_digits(wording: Wording, match: Match) -> str:
    """With a pause between groups."""
    groups = (
        " ".join(each if each.isalpha() else wording.digits(each) for each in group)
        for group in re.findall("[0-9A-Z]+", match[0])
    )
    return f"{wording.symbols['+']} " * ("+" in match[0]) + " , ".join(groups)


def _counts(wording: Wording, match: Match) -> bool:
    unit = ahead(match, rf"{SPACE}?({wording.unit}|%)(?!\w)")
    return bool(counted_noun(wording, match, is_plural=True) or (unit and unit[1] not in wording.lists["not_nouns"]))


def _uncounted(wording: Wording, match: Match) -> str | None:
    """Nine digits are a telephone number unless they count something."""
    return None if _counts(wording, match) or match[0].endswith("000 000") else _by_digits(wording, match)


def _two_groups(wording: Wording, match: Match) -> str | None:
    """Tells "555-0147" from a range, which has round ends or is a span of years."""
    low, high = map(int, match[0].split("-"))
    is_range = low < high and ((high < 2200 and match[0][-4] != "0") or low % 50 == high % 50 == 0)
    return None if is_range or _counts(wording, match) else _by_digits(wording, match)


def _is_dialled(wording: Wording, match: Match) -> bool:
    """A short number after "es" may be a price: "el móvil es 1200"."""
    copula = f"(?:{_COPULA} )?" if len(match[0]) > 5 else ""
    return bool(behind(match, rf"\b(?:{wording.patterns['dialled']}|(?i:c\. ?p))[.:]* {copula}(?:[ae]l )?"))


def _is_code(wording: Wording, match: Match) -> bool:
    """As in "código 5500", "tu clave de acceso es 5500" and "5500 es tu código", but not "el año clave 2030"."""
    codes, kinds, owners = (wording.patterns[name] for name in ("codes", "code_kinds", "owners"))
    if re.fullmatch("[0-9]{5,8}(?<!000)", match[0]) and is_cued(wording, match, "verifying"):
        return True
    is_year = _YEAR.fullmatch(match[0])
    owned = rf"(?:\A|[.!?\n] ?|\b{owners} )"
    named = rf"\b{codes}(?: (?:de |d')?{kinds})+|{owned if is_year else ''}\b{codes}"
    described = rf"{owned}{codes}(?: (?:de|del|para|per|{kinds})\b[\w' ]*?| d'[\w' ]*?)?"
    if behind(match, rf'(?:{named})[.:]* {_NUMBER_SIGN}?|{described}(?::| {_COPULA}:?(?: el)?) ["*]*'):
        return True
    kind = f" (?:de |d'){kinds}" if is_year else ""
    return bool(ahead(match, rf" {_COPULA} (?:\w+ ){{1,2}}{codes}{kind}\b"))


def _announced(wording: Wording, match: Match) -> str | None:
    is_announced = _is_dialled(wording, match) or _is_code(wording, match)
    return _by_digits(wording, match) if is_announced and not _counts(wording, match) else None


def _short_code(wording: Wording, match: Match) -> str | None:
    is_secret = behind(match, rf"\b(?i:pin|cvv|cvc):?(?: {_COPULA})? ")
    return _uncounted(wording, match) if is_secret else None


def _last_digits(wording: Wording, match: Match) -> str | None:
    """As in "la tarjeta terminada en 4821"."""
    is_end = behind(match, r"\b(?:termina|acaba|finalitza|finaliza)\w* en |[*•]{3} ?")
    return _by_digits(wording, match) if is_end and is_cued(wording, match, "accounts") else None


def _postcode(wording: Wording, match: Match) -> str | None:
    """Five digits before a town, or at the end of an address."""
    town = ahead(match, rf"(?:,| [-–])? (?!{wording.unit}(?!\w))(?:{CAPITAL}[a-zà-ÿ']|A {CAPITAL})")
    if is_in_address(wording, match) and behind(match, rf"[,(–-] ?|[0-9ºª] |{CAPITAL}\w* "):
        is_postcode = bool(town) or not _counts(wording, match)
    else:
        is_apart = behind(match, r"\A|[,\n(–-] ?|[0-9] ")
        is_postcode = bool(town and is_apart) and not match[0].endswith("00")
    return _by_digits(wording, match) if is_postcode else None


def _dotted(wording: Wording, match: Match) -> str | None:
    """A version or a network address."""
    groups = match[0].split(".")
    is_network = len(groups) == 4 and match[0].startswith(("192.168.", "255.255."))
    if all(len(group) == 3 for group in groups[1:]) and len(groups[0]) <= 3 and not is_network:
        return None
    return f" {wording.phrases['.']} ".join(map(wording.number, groups))


def rules(wording: Wording) -> tuple[Rule, ...]:
    """These come after dates, which they would otherwise take."""
    by_digits, uncounted = partial(_by_digits, wording), partial(_uncounted, wording)
    return (
        Rule("[A-Z]", _IBAN + WORD_END, by_digits),
        Rule("[0-9]", _CARD + _LAST_DIGIT, uncounted),
        Rule("[0-9+(]", f"(?:{'|'.join(_TELEPHONES)}){_LAST_DIGIT}", by_digits),
        Rule("[0-9]", rf"[0-9](?:[ .-]?[0-9]){{3,14}}+{_LAST_DIGIT}", partial(_announced, wording)),
        Rule("[0-9]", rf"[0-9]{{3}}{_LAST_DIGIT}", partial(_short_code, wording)),
        Rule("[0-9]", rf"[0-9]{{4}}{_LAST_DIGIT}", partial(_last_digits, wording)),
        Rule("[0-9]", rf"[0-9]{{5}}(?:-[0-9]{{4}})?{_LAST_DIGIT}", partial(_postcode, wording)),
        Rule("[0-9]", rf"{_IDENTITY_CARD}[A-Z]{WORD_END}", by_digits),
        Rule("[0-9]", rf"(?:(?<={LETTER})|(?<={CAPITAL}-)|(?<=#))(?<!x)[0-9]{{5,}}{_LAST_DIGIT}", uncounted),
        Rule(
            "[0-9]",
            rf"(?:[6-9][0-9]{{2}}(?: ?[0-9]{{3}}){{2}}|1[389]00 [0-9]{{3}} [0-9]{{3,4}}|9 [0-9]{{4}} [0-9]{{4}}"
            rf"|[0-9]{{10,}}(?<!000))(?! [0-9]){_LAST_DIGIT}",
            uncounted,
        ),
        Rule("[0-9]", rf"[0-9]{{3,4}}-[0-9]{{4}}{_LAST_DIGIT}", partial(_two_groups, wording)),
        Rule("[0-9]", r"[0-9]++(?:\.[0-9]++){2,}", partial(_dotted, wording)),
    )
