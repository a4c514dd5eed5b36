"""Telephone numbers, version numbers, and web and e-mail addresses."""

import re
from functools import partial

from tts_torch.text.iberian.context import SPACE, Match, ahead, behind, counted_noun
from tts_torch.text.iberian.wording import Wording, any_of
from tts_torch.text.iberian.words import is_sayable, spell
from tts_torch.text.tokens import Rule

_LAST_DIGIT = r"(?![0-9]|[-.,/][0-9])"
_TELEPHONES = (
    r"\+[0-9]{1,3}(?:[ .-]?\([0-9]{1,4}\))?(?:[ .-]?[0-9]){7,12}+",
    r"\([0-9]{2,4}\) ?[0-9](?:[ -]?[0-9]){5,9}+",
    r"[0-9]{2,3}(?: [0-9]{2,3})(?: [0-9]{2}){2,3}",
    r"[0-9]{2,3} [0-9]{3,4} [0-9]{4}",
    r"[0-9]{1,4}(?:-[0-9]{2,4}){2,5}",
    r"[0-9]{3}(?:\.[0-9]{2}){3}",
)
_TOP_DOMAINS = "com org net edu gov gob info io es cat eu mx ar co cl pe uy ad uk fr me ai app dev tv"
_FILE_TYPES = "pdf txt doc docx xls xlsx csv html htm jpg png zip wav mp3 py"
_ENDINGS = frozenset(f"{_TOP_DOMAINS} {_FILE_TYPES}".split())
_PATH = r"[\w/?=&%#~+.:@|-]*[\w/]"


def _telephone(wording: Wording, match: Match) -> str:
    groups = " , ".join(map(wording.digits, re.findall("[0-9]+", match[0])))
    return f"{wording.symbols['+']} {groups}" if match[0][0] == "+" else groups


def _uncounted(wording: Wording, match: Match) -> str | None:
    """Nine digits are a telephone number unless they count something."""
    unit = any_of([*wording.units, *wording.currencies])
    is_amount = counted_noun(wording, match, is_plural=True) or ahead(match, rf"{SPACE}?{unit}(?!\w)")
    return None if is_amount or match[0].endswith("000 000") else _telephone(wording, match)


def _two_groups(wording: Wording, match: Match) -> str | None:
    """Tells "555-0147" from a range, which has round ends or is a span of years."""
    low, high = map(int, match[0].split("-"))
    is_range = low < high and ((high < 2200 and match[0][-4] != "0") or low % 50 == high % 50 == 0)
    return None if is_range else _telephone(wording, match)


def _after_cue(wording: Wording, match: Match) -> str | None:
    cued = behind(match, rf"(?i:\b{any_of(wording.lists['dialled'])})[.:]*{SPACE}(?:(?:al|el|es|és){SPACE}){{0,2}}")
    return _telephone(wording, match) if cued else None


def _dotted(wording: Wording, match: Match) -> str | None:
    groups = match[0].split(".")
    if all(len(group) == 3 for group in groups[1:]) and len(groups[0]) <= 3:
        return None
    return f" {wording.phrases['.']} ".join(map(wording.number, groups))


def _address(wording: Wording, match: Match) -> str:
    spoken = []
    for piece in re.findall(r"[A-Z]?[^\W\d_A-Z]+|[A-Z]+(?![a-z])|[0-9]+|.", match[0]):
        word = wording.spelling.native(piece.lower())
        if piece.isascii() and piece.isdecimal():
            spoken.append(wording.digits(piece))
        elif not piece.isalpha():
            spoken.append(wording.phrases.get(piece) or wording.symbols.get(piece, ""))
        else:
            is_long = len(word) > 4 and re.search("[aeiouy].*[aeiouy]|[aeiouy][^aeiouy]{0,2}$", word)
            is_word = is_long or word in wording.spelling.respellings or is_sayable(wording, word)
            spoken.append(word if is_word and len(word) > 1 else spell(wording, word))
    return " ".join(spoken)


def _bare_name(wording: Wording, match: Match) -> str | None:
    """A known ending tells "ejemplo.es" from a missing space after a full stop."""
    first, *labels = match[1].split(".")
    return _address(wording, match) if first.lower() == "www" or labels[-1] in _ENDINGS else None


def rules(wording: Wording) -> tuple[Rule, ...]:
    address = partial(_address, wording)
    return (
        Rule("[a-zA-Z]", rf"[a-zA-Z]{{3,8}}://{_PATH}", address),
        Rule("[a-zA-Z0-9]", r"[\w.+-]++@[\w-]++(?:\.[\w-]++)+", address),
        Rule("[a-zA-Z0-9]", rf"([\w-]++(?:\.[\w-]++)+)(?:[/:]{_PATH}|/)?", partial(_bare_name, wording)),
        Rule("@", r"(?<!\w)@\w++(?:\.\w++)*", address),
    )


def number_rules(wording: Wording) -> tuple[Rule, ...]:
    """These come after dates, which they would otherwise take."""
    return (
        Rule("[0-9+(]", f"(?:{'|'.join(_TELEPHONES)}){_LAST_DIGIT}", partial(_telephone, wording)),
        Rule("[0-9]", rf"[0-9](?:[ .-]?[0-9]){{3,14}}+{_LAST_DIGIT}", partial(_after_cue, wording)),
        Rule(
            "[0-9]",
            rf"(?:[6-9][0-9]{{2}}(?: ?[0-9]{{3}}){{2}}|[0-9]{{10,}}(?<!000))(?! [0-9]){_LAST_DIGIT}",
            partial(_uncounted, wording),
        ),
        Rule("[0-9]", rf"[0-9]{{3,4}}-[0-9]{{4}}{_LAST_DIGIT}", partial(_two_groups, wording)),
        Rule("[0-9]", r"[0-9]++(?:\.[0-9]++){2,}", partial(_dotted, wording)),
    )
