"""Says characters one at a time: the content of `say-as`, and a sign that stands alone, as a screen reader sends it."""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from tts_torch.markup.conventions import conventions_of, primary_tag
from tts_torch.markup.parsing import Element
from tts_torch.text import Language
from tts_torch.text.tables import read_table

GAP = ","  # between groups of characters

_SPELLED_GROUP = re.compile(r"\S+?(?=,?\s|\Z)")
_DIGIT_GROUP = r"[^\s().,/−–-]+"


@cache
def _names_by_language() -> dict[str, dict[str, str]]:
    (_, *codes), *rows = read_table(Path(__file__).with_name("sign_names.tsv"))
    return {code: {sign: row[column] for row in rows for sign in row[0]} for column, code in enumerate(codes, 1)}


def sign_names(language: Language) -> dict[str, str]:
    return _names_by_language().get(primary_tag(language.code), {})


def name_lone_sign(root: Element, language: Language) -> None:
    """Have a document that holds one sign and nothing else say its name."""
    shown = (text for text in root.texts() if not text.text.isspace())
    first, second = next(shown, None), next(shown, None)
    if second or not first or first.text.strip() not in sign_names(language):
        return
    while inner := [child for child in root.children if isinstance(child, Element) and first in child.texts()]:
        root = inner[0]
    if root.name not in ("say-as", "sub", "phoneme"):
        spelling = Element("say-as", {"interpret-as": "characters"}, first.span, [first])
        root.children[root.children.index(first)] = spelling


def _grouped(groups: list[re.Match[str]], names: dict[str, str]) -> Iterator[tuple[int, str]]:
    for number, group in enumerate(groups):
        if number and max(len(group[0]), len(groups[number - 1][0])) > 1:
            yield group.start(), GAP
        for index, character in enumerate(group[0], group.start()):
            yield index, names.get(character) or character.upper()


def spelled(text: str, language: Language) -> Iterator[tuple[int, str]]:
    """What to say for each character, with its index. A comma before a space only parts the groups."""
    groups = [group for group in _SPELLED_GROUP.finditer(text) if group[0] != "," or text == ","]
    return _grouped(groups, sign_names(language))


def digit_by_digit(text: str, language: Language, is_telephone: bool) -> Iterator[tuple[int, str]]:
    """Likewise for a number, which keeps its sign and its decimal point. Other separators only part the groups."""
    own = conventions_of(language)
    names = {key: name for key, name in sign_names(language).items() if key in "*#+"}
    groups = _DIGIT_GROUP
    if own and not is_telephone:
        names |= dict.fromkeys("-−–", str(own["minus"])) | {own["decimal"]: own["point"]}
        is_one_number = re.fullmatch(rf"[-−–]?[0-9]*{re.escape(own['decimal'])}?[0-9]+", text)
        groups = ".+" if is_one_number else rf"(?:\A[-−–])?{_DIGIT_GROUP}"
    return _grouped([*re.finditer(groups, text)], names)
