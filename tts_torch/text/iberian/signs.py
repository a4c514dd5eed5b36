"""Marks whose reading depends on their neighbours: dashes, tildes, operators and arrows."""

from functools import cache, partial

from tts_torch.text.iberian.context import (
    CAPITAL,
    LETTER,
    SPACE,
    Match,
    ahead,
    behind,
    is_cued,
    previous_word,
    words_after,
    words_before,
)
from tts_torch.text.iberian.wording import Wording, any_of
from tts_torch.text.tokens import Rule
from tts_torch.text.typography import FRACTION_SIGN, SUPERSCRIPT_DIGIT

_DASH = "[-–−]"
_FIGURE = rf"(?:[0-9]|{FRACTION_SIGN})"
_DEGREES = "[0-9.,]+ ?(?:°|º ?[CF]\\b|[℃℉])"
_VARIABLE = rf"(?<!{LETTER})(?<!')[A-Za-z](?!{LETTER}|')"
_TERM_END = rf"(?:{_FIGURE}|{_VARIABLE}|{SUPERSCRIPT_DIGIT}|[)π])"
_TERM_START = rf"{_DASH}?(?:{_FIGURE}|{_VARIABLE}|[(π√])"
_ARROW = "(?:-{1,2}>|={1,2}>|[→⇒⇨⟶⟹➔➜➝➞➡]\ufe0f?)"
_STEP = f"(?:{_ARROW}|>>?|[▸▶►])"


@cache
def _amount_start(wording: Wording) -> str:
    signs = any_of(sign for sign in wording.currencies if not sign.isalpha() or sign.isupper())
    return rf"(?:{signs} ?)?(?:\.?{_FIGURE}|[∞π√])"


def _follows_amount(wording: Wording, match: Match, gap: str) -> bool:
    return bool(behind(match, rf"{_FIGURE}(?: ?(?:[ª%‰]|[ap]\.? ?m\.?|[KkM]|{wording.unit}(?:/\w+)?))?{gap}"))


def _range_link(wording: Wording, match: Match) -> str:
    is_between = behind(match, rf"(?i:\bentre){SPACE}{_DASH}?[0-9$€£][0-9.,: %$€£]*(?:{wording.unit} ?)?")
    return wording.phrases["and" if is_between else "to"]


def _is_in_equation(match: Match) -> bool:
    """Whether only short terms and operators lie between it and an equals sign or another operation."""
    terms = rf"(?:[-–−+*/×÷^()0-9 ²³]|[.,](?=[0-9])|{_VARIABLE})*"
    operation = "[0-9)] ?[+*÷^] ?[0-9(]"
    return bool(ahead(match, f"{terms}(?:=(?!>)|{operation})") or behind(match, f"(?:=|{operation}){terms}"))


def _is_sign(wording: Wording, match: Match) -> bool:
    """Whether a dash that follows no amount makes the next one negative."""
    if match[0].endswith(" "):  # else it is a bullet or a pause
        is_introduced = behind(match, ": ") or previous_word(match) in wording.function_words
        return bool(is_introduced and ahead(match, _DEGREES))
    if ahead(match, _DEGREES) or behind(match, r"(?i:\b(?:gmt|utc|m[aáàií][xn]\.?))|\b[dl]'|(?<![^\s(=])[0-9]*[nxyz]"):
        return True
    if behind(match, rf"{LETTER} ") and ahead(match, rf"[0-9.,]+ [^-–]*{LETTER}[-–](?![\w-])"):
        return False  # an aside: "los niños -20 en total- salieron"
    return not behind(match, r"[\w)\]]|\w\.|[0-9]['\"]")


def _dash(wording: Wording, match: Match) -> str | None:
    """Before an amount: a range, a subtraction or a sign."""
    minus, is_spaced = wording.phrases["minus"], match[0].endswith(" ")
    if behind(match, rf"{LETTER}-[0-9]+"):
        return None  # inside a serial number
    is_value = behind(match, "= ?[0-9.,]+") and not ahead(match, r"[0-9.,]*[0-9] ?[-+*/=]")  # "edad = 20-30"
    if behind(match, f"{_TERM_END} ?") and _is_in_equation(match) and not is_value:
        return minus
    if _follows_amount(wording, match, " ?" if is_spaced else ""):
        if match[0] == "− ":
            return minus
        if behind(match, r"# ?[0-9]+[A-Z]? ?"):  # the house number of "Calle 7 # 45-10"
            return wording.phrases["-"]
        is_serial = ahead(match, r"[0-9]+-\w") and not behind(match, "[:.][0-9]{2} ?")
        return None if is_serial else _range_link(wording, match)
    return minus if match[0][0] == "−" or _is_sign(wording, match) else None


def _long_dash(wording: Wording, match: Match) -> str | None:
    """It marks speech or an aside, except in "1990—1995" and "—2 °C"."""
    if behind(match, "[0-9]"):
        return _range_link(wording, match)
    return wording.phrases["minus"] if behind(match, r"\w:? ") and ahead(match, _DEGREES) else None


def _link_to_negative(wording: Wording, match: Match) -> str | None:
    """The first dash of "-5 – -2"."""
    if not _follows_amount(wording, match, " ?") or (match[0] == "-" and not behind(match, rf"{_DASH}[0-9]\S* ?\S*")):
        return None
    return wording.phrases["minus"] if _is_in_equation(match) else _range_link(wording, match)


def _minus_before_term(wording: Wording, match: Match) -> str | None:
    is_minus = match[0] == "−" or (ahead(match, f" ?{_TERM_START}") and _is_in_equation(match))
    return wording.phrases["minus"] if is_minus else None


def _division(wording: Wording, match: Match) -> str | None:
    return wording.symbols["÷"] if behind(match, f"{_TERM_END} ") and _is_in_equation(match) else None


def _blood_group(wording: Wording, match: Match) -> str | None:
    is_group = behind(match, r"\bR[Hh] ?") or (behind(match, r"\b(?:AB|[ABO0])") and is_cued(wording, match, "blood"))
    return wording.phrases["positive" if match[0] == "+" else "negative"] if is_group else None


def _tilde(wording: Wording, match: Match) -> str:
    """Spaces on one side only make it "about" even after a number: "en 2020 ~30 personas"."""
    is_range = _follows_amount(wording, match, " ?" if match[0].endswith(" ") else "")
    return _range_link(wording, match) if is_range else wording.phrases["about"]


def _times(wording: Wording, match: Match) -> str | None:
    if match[0] == "*":
        is_product = any(behind(match, _TERM_END + gap) and ahead(match, gap + _TERM_START) for gap in ("", " "))
        is_product = is_product and not behind(match, r"(?<![\w)])\*\w[^*]*")  # closes emphasis
    else:
        is_product = _follows_amount(wording, match, " ?") and bool(ahead(match, " ?[0-9]"))
        is_product = is_product or bool(behind(match, "[0-9] ") and ahead(match, f" {_DASH}[0-9]"))
    return wording.phrases["times"] if is_product else None


def _is_in_path(wording: Wording, match: Match) -> bool:
    """Whether a word leads on to another, and a second step or a word such as "Ajustes" makes it a menu path."""
    if not (ahead(match, rf' ?["*]*{LETTER}[\w-]') and behind(match, r"""[\w-]{2}[)"*.…]* ?""")):
        return False
    label = "[^<>=,.;]*"
    is_chain = behind(match, f"{_STEP} ?{LETTER}{{2}}{label}") or ahead(
        match, f"{label}{LETTER} ?{_STEP} ?{LETTER}{{2}}"
    )
    nearby = (*words_before(match), *words_after(match)[:1])
    return bool(is_chain) or any(word in wording.lists["menus"] for word in nearby)


def _comparison(wording: Wording, match: Match) -> str | None:
    if match[0] == ">" and behind(match, rf"(?<![\w)])<(?:/|{LETTER})[^<>]*"):
        return None  # closes a bracket
    if match[0] == ">" and not any(word in wording.lists["conditions"] for word in words_before(match)[-3:]):
        leads_to_name = behind(match, r"""\w\w[)"*]* ?""") and ahead(match, rf' ?["*]*{CAPITAL}[\w-]*[a-zà-ÿ]')
        if leads_to_name or _is_in_path(wording, match):
            return ","
    is_spaced = behind(match, " ") and ahead(match, " ")
    is_algebra = behind(match, _TERM_END) and ahead(match, f"{_TERM_START}(?!/?>)")
    is_quotation = match[0] == ">" and behind(match, r"\A|\n") and ahead(match, " ")
    is_bound = not is_quotation and ahead(match, rf" ?{_DASH}?{_amount_start(wording)}")
    return wording.phrases[match[0]] if is_spaced or is_algebra or is_bound else None


def _arrow(wording: Wording, match: Match) -> str:
    """It is "to" between two amounts or two places, and otherwise a pause."""
    is_change = _follows_amount(wording, match, " ?") and ahead(match, rf" ?{_DASH}?{_amount_start(wording)}")
    is_route = behind(match, rf"\b{CAPITAL}\w* ?") and ahead(match, f" ?{CAPITAL}") and not _is_in_path(wording, match)
    return wording.phrases["to"] if is_change or is_route else ","


def rules(wording: Wording) -> tuple[Rule, ...]:
    amount = _amount_start(wording)

    def says(first: str, pattern: str, phrase: str) -> Rule:
        return Rule(first, pattern, lambda match: wording.phrases[phrase])

    return (
        Rule("[-=→⇒⇨⟶⟹➔➜➝➞➡]", _ARROW, partial(_arrow, wording)),
        Rule("[<>↔⇔▸▶►]", "<[-=]>|(?<= )(?:<-|>>)(?= )|[↔⇔▸▶►]\ufe0f?", lambda match: ","),
        Rule("[+]", rf"\+/?{_DASH}(?= ?{amount})", lambda match: wording.symbols["±"]),
        Rule("[-–−+]", r".(?![\w+-])", partial(_blood_group, wording)),
        Rule(_DASH, rf"{_DASH} ?(?={_DASH}{amount})", partial(_link_to_negative, wording)),
        Rule(_DASH, rf"{_DASH} ?(?={amount})", partial(_dash, wording)),
        Rule("—", "—(?=[0-9])", partial(_long_dash, wording)),
        says(_DASH, rf"(?<=[IVX]){_DASH}(?=[IVX]+\b)", "to"),
        Rule(_DASH, ".", partial(_minus_before_term, wording)),
        Rule("~", rf"~ ?(?=[-–−+]?{amount})", partial(_tilde, wording)),
        Rule("/", rf"/(?= {_TERM_START})", partial(_division, wording)),
        Rule("[x*]", ".", partial(_times, wording)),
        says(r"\^", rf"(?<=[\w)])\^(?={_DASH}?[\w(])|(?<=[\w)] )\^(?= {_DASH}?[0-9])", "power"),
        Rule("!", r"!==?(?= ?[-\w(])", lambda match: wording.symbols["≠"]),
        Rule("=", r"(?<!=)==(?!=)(?:(?<=\w==)(?=\w)|(?<= ==)(?= ))", lambda match: wording.symbols["="]),
        Rule("[<>]", "[<>]=", lambda match: wording.phrases[match[0]]),
        Rule("[<>]", ".", partial(_comparison, wording)),
    )
