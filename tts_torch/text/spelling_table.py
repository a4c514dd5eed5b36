"""Reads a language's `spelling.tsv`: lines of letters and their phones, such as `c θ before e i`."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from tts_torch.errors import TTSError
from tts_torch.io.encodings import read_text
from tts_torch.text.ipa import phone_from_ipa
from tts_torch.text.letter_sounds import ACCENTS, SILENT, letters_of
from tts_torch.text.phones import Phone
from tts_torch.text.records import MOST_TONES

SPELLING = "spelling.tsv"
START, END = "^", "$"  # of a word
ANY_LETTER = "◌"  # bears an accent that has a line of its own
APOSTROPHES = "'’‘ʼʻ"
STRESSED_VOWEL = {"first": 0, "second": 1, "antepenultimate": -3, "penultimate": -2, "last": -1}

_ONE_APOSTROPHE = str.maketrans(dict.fromkeys(APOSTROPHES, "'"))
_STRESS_MARKS = {"ˈ": 1, "'": 1, "ˌ": 2}
_TONES = [str(tone) for tone in range(1, MOST_TONES + 1)]
_NO_SOUND = (SILENT, "–", "—", "∅", ".", "")
_CONDITIONS = ("before", "after")
_COMMENT = re.compile(r'(?:^|[\s,;])"?#.*')
_HEADING = re.compile(r"(?i)```|sep=|(letter|grapheme|digraph|spelling|written)s?\b")
_LONGEST_BARE = 3  # characters of a silent spelling with nothing after it; more is likelier a title
_NOT_SPELLING = re.compile(r"[<>*\x00-\x1f].|.{4}:$")
_ARROWS = ("=", ">", "->", "=>", "→", "|")

Letters = tuple[str, ...]


class Sound(NamedTuple):
    """A phone, or else a mark: a stress is for the next vowel, and a tone for the one before."""

    symbol: str = ""
    stress: int = 0
    tone: int = 0


Sounds = tuple[Sound, ...]


class Line(NamedTuple):
    letters: Letters
    sounds: Sounds
    before: tuple[Letters, ...] = ()  # one of these must follow, if there are any
    after: tuple[Letters, ...] = ()


@dataclass
class SpellingTable:
    phones: dict[str, Phone]  # by symbol. Reading sounds adds to them
    lines: list[Line] = field(default_factory=list)
    accents: dict[str, Sounds] = field(default_factory=dict)
    stresses: dict[Letters, str] = field(default_factory=dict)  # a key of STRESSED_VOWEL, by the word's ending
    inherent: Sounds = ()  # follows a consonant that has no vowel sign
    has_turkish_capitals: bool = False

    def read_sounds(self, items: Sequence[str]) -> Sounds:
        sounds = []
        for written in items:
            item = unicodedata.normalize("NFC", written).strip("/[]")
            if item in _TONES:
                sounds.append(Sound(tone=int(item)))
                continue
            if item[:1] in _STRESS_MARKS and item not in self.phones:
                sounds.append(Sound(stress=_STRESS_MARKS[item[0]]))
                item = item[1:]
            elif item[1:] and item[-1] in "012":
                sounds.append(Sound(stress=int(item[-1])))
                item = item[:-1]
            if item not in _NO_SOUND:
                sounds.append(Sound(self._symbol(item)))
        return tuple(sounds)

    def _symbol(self, item: str) -> str:
        if item in self.phones:
            return item
        phone = phone_from_ipa(re.sub("['’]", "ʼ", item))
        manners = {part.manner for part in map(phone_from_ipa, item) if part} - {"glide"}
        if phone is None or ("vowel" in manners and len(manners) > 1):
            raise TTSError(
                f"{item[:40]!r} is not one IPA phone. Put spaces between phones, as in `x k s`. "
                f"A tone is 1 to {MOST_TONES}, and a condition starts with `before` or `after`."
            )
        self.phones.setdefault(phone.ipa, phone)
        return phone.ipa


def spelled(text: str) -> Letters:
    """The letters, with one apostrophe for all its shapes."""
    return tuple(letters_of(text.translate(_ONE_APOSTROPHE)))


@contextmanager
def naming_line(path: Path, number: int) -> Iterator[None]:
    try:
        yield
    except TTSError as error:
        raise TTSError(f"{path}, line {number}: {error}") from None


def read_spelling_table(path: Path, phones: Mapping[str, Phone]) -> SpellingTable:
    """A phone is a symbol of `phones`, or else IPA."""
    table = SpellingTable(dict(phones))
    said: dict[object, tuple[object, int]] = {}
    for number, text in enumerate(read_text(path).split("\n"), 1):
        with naming_line(path, number):
            if items := _items(text):
                for subject, value in _add(table, items):
                    earlier, where = said.setdefault(subject, (value, number))
                    if earlier != value:
                        raise TTSError(f"{items[0]!r} is given otherwise on line {where}. Keep one of the two lines.")
    return table


def _items(text: str) -> list[str]:
    """Spreadsheets part the columns by tabs, commas or semicolons, and may quote them."""
    lacks_first_cell = text.startswith(("\t", ",", ";"))
    text = _COMMENT.sub("", text).replace('"', " ").strip()
    if _HEADING.match(text):
        return []
    items = [item for item in re.split(r"[\s,;]+", text) if item and item not in _ARROWS]
    first, *others = (cell.replace(",", " ").split() for cell in re.split("\t+", text))
    is_setting = items and items[0].lower().removesuffix(":") in _SETTINGS
    if len(first) > 1 and others and not is_setting and not {*first, *others[0][:1]} & {*_CONDITIONS, *_ARROWS}:
        raise TTSError(f"{' '.join(first)[:40]!r} is several spellings. Give each its own line.")
    if len(items) == 1 and not is_setting and (lacks_first_cell or len(items[0].strip(START + END)) > _LONGEST_BARE):
        raise TTSError(f"{items[0][:40]!r} stands alone. Write letters and then their phones, or {SILENT} for none.")
    return items


Facts = list[tuple[object, object]]  # what a line speaks of and what it says, by which to find contradictions


def _add(table: SpellingTable, items: list[str]) -> Facts:
    written, rest = re.sub("^[<⟨]([^<>]+)[>⟩]$", r"\1", items[0]), items[1:]
    if setting := _SETTINGS.get(written.lower().removesuffix(":")):
        return setting(table, rest)
    parts: dict[str, list[str]] = {"": []}
    current = parts[""]
    for item in rest:
        if item.lower() in _CONDITIONS:
            current = parts.setdefault(item.lower(), [])
        else:
            current.append(item)
    sounds = table.read_sounds(parts.pop(""))
    if accent := re.fullmatch(f"{ANY_LETTER}?([{ACCENTS}])", unicodedata.normalize("NFD", written)):
        if parts:
            raise TTSError("An accent takes no condition. Write it on a letter, as in `é e before n`.")
        table.accents[accent[1]] = sounds
        return [(accent[1], sounds)]
    line = _line(written.removeprefix(ANY_LETTER), sounds, parts)
    table.lines.append(line)
    return [((line.letters, frozenset(line.before), frozenset(line.after)), sounds)]


def _line(written: str, sounds: Sounds, conditions: dict[str, list[str]]) -> Line:
    if empty := [word for word, listed in conditions.items() if not listed]:
        raise TTSError(f"No letters follow `{empty[0]}`. List them with spaces, as in `c s before e i`.")
    before, after = conditions.get("before", []), conditions.get("after", [])
    letters = written.removeprefix(START).removesuffix(END)
    inner = [letters, *(each.removesuffix(END) for each in before), *(each.removeprefix(START) for each in after)]
    starts, ends = written.startswith(START), written.endswith(END)
    if not letters or {START, END} & set("".join(inner)) or (starts and after) or (ends and before):
        raise TTSError(
            f"{START} is a word's start and {END} its end. Write them as in `{START}r`, `y{END}`, "
            f"`after {START} n` or `before {END} s`."
        )
    if letters.lower() in _CONDITIONS or _NOT_SPELLING.search(letters):
        raise TTSError(f"{letters[:40]!r} is no spelling. Start the line with letters, or: {', '.join(_SETTINGS)}.")
    following, preceding = (tuple(map(spelled, each)) for each in ([END] * ends + before, [START] * starts + after))
    return Line(spelled(letters), sounds, following, preceding)


def _set_stress(table: SpellingTable, items: list[str]) -> Facts:
    place, *condition = [item.lower() for item in items] or [""]
    if place not in STRESSED_VOWEL or (condition and (condition[0] != "ending" or not condition[1:])):
        raise TTSError(
            f"{' '.join(items)[:40]!r} is no rule of stress. Give one of: {', '.join(STRESSED_VOWEL)}. "
            "For some words only, list their endings, as in `stress penultimate ending a o`."
        )
    endings = [spelled(each) for each in condition[1:] or [""]]
    table.stresses |= dict.fromkeys(endings, place)
    return [(("stress", ending), place) for ending in endings]


def _set_inherent(table: SpellingTable, items: list[str]) -> Facts:
    table.inherent = table.read_sounds(items)
    return [("inherent", table.inherent)]


def _set_capitals(table: SpellingTable, items: list[str]) -> Facts:
    if [item.lower() for item in items] != ["turkish"]:
        raise TTSError("Write `capitals turkish` if I is the capital of ı, or else remove the line.")
    table.has_turkish_capitals = True
    return []


_SETTINGS = {"stress": _set_stress, "inherent": _set_inherent, "capitals": _set_capitals}
