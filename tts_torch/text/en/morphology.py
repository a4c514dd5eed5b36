"""Pronounces an unlisted word from listed parts: suffixes, prefixes and compounds."""

from collections.abc import Iterator

from tts_torch.text.dictionary import Lookup, Phones
from tts_torch.text.en.data import FOLDER
from tts_torch.text.tables import read_pairs

PREFIXES = read_pairs(FOLDER / "prefixes.tsv")
SUFFIXES = read_pairs(FOLDER / "suffixes.tsv")
MAX_AFFIXES = 3
MIN_STEM_LETTERS = 3
MIN_PART_LETTERS = 4
SHORT_PREFIX_LETTERS = 3

_SIBILANTS = frozenset({"S", "Z", "SH", "ZH", "CH", "JH"})
_VOICELESS = frozenset({"P", "T", "K", "F", "TH", "S", "SH", "CH"})


def add_suffix(stem: Phones, suffix: str) -> Phones:
    ending, last = SUFFIXES[suffix], stem[-1]
    if ending == "-S":
        ending = "IH0 Z" if last in _SIBILANTS else "S" if last in _VOICELESS else "Z"
    elif ending == "-D":
        ending = "IH0 D" if last in ("T", "D") else "T" if last in _VOICELESS else "D"
    phones = tuple(ending.split())
    return stem + (phones[1:] if phones[0] == last == "L" else phones)


def derive(word: str, lookup: Lookup) -> list[Phones]:
    """The pronunciations of the analysis with the fewest parts; none if there is no analysis."""
    for depth in range(1, MAX_AFFIXES + 1):
        if found := _derive(word, lookup, depth):
            return found
    return []


def _derive(word: str, lookup: Lookup, depth: int) -> list[Phones]:
    if depth == 0:
        return lookup(word)
    for stem, suffix in stems_and_suffixes(word):
        if found := _derive(stem, lookup, depth - 1):
            return [add_suffix(phones, suffix) for phones in found]
    for prefix, prefix_phones in PREFIXES.items():
        has_prefix = word.startswith(prefix) and len(word) - len(prefix) >= MIN_PART_LETTERS
        if len(prefix) <= SHORT_PREFIX_LETTERS:
            has_prefix = has_prefix and (depth > 1 or is_ordinary(word.removeprefix(prefix), lookup))
        if has_prefix and (found := _derive(word.removeprefix(prefix), lookup, depth - 1)):
            return [(*prefix_phones.split(), *phones) for phones in found]
    return _compound(word, lookup) if depth == 1 else []


def stems_and_suffixes(word: str) -> Iterator[tuple[str, str]]:
    for suffix in SUFFIXES:
        if word.endswith(suffix):
            for stem in _stem_spellings(word.removesuffix(suffix), suffix):
                yield stem, suffix


def _stem_spellings(base: str, suffix: str) -> Iterator[str]:
    """Undoes the spelling changes of "hoping", "hopping" and "happiness"."""
    if suffix.startswith("'"):
        yield base
        return
    if len(base) < MIN_STEM_LETTERS:
        return
    if base.endswith("i") and suffix != "s" and not suffix.startswith("i"):
        yield base[:-1] + "y"
    if suffix[0] in "aei" and suffix != "es":
        if base[-1] == base[-2]:
            yield from (base, base[:-1])
        else:
            yield from (base + "e", base)
    elif suffix != "es" or base.endswith(("s", "x", "z", "ch", "sh", "o")):
        yield base


def is_ordinary(word: str, lookup: Lookup) -> bool:
    """Whether it is listed with other forms. The dictionary has so many names that they match parts by chance."""
    if not lookup(word):
        return False
    stem = word.removesuffix("e")
    forms = (word + "s", stem + "ing", stem + "ed", word + word[-1] + "ing", word + "ly", word + "ness")
    return any(map(lookup, forms)) or any(lookup(stem) for stem, _ in stems_and_suffixes(word))


def _compound(word: str, lookup: Lookup) -> list[Phones]:
    cuts = range(MIN_PART_LETTERS, len(word) - MIN_PART_LETTERS + 1)
    for cut in sorted(cuts, key=lambda cut: abs(2 * cut - len(word))):
        if is_ordinary(word[:cut], lookup) and is_ordinary(word[cut:], lookup):
            first, second = lookup(word[:cut]), lookup(word[cut:])
            return [first[0] + tuple(phone.replace("1", "2") for phone in second[0])]
    return []
