"""Central Catalan words to phones, by rule."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from tts_torch.text.ca.choices import is_open_or_silent
from tts_torch.text.dictionary import Phones
from tts_torch.text.iberian.allophones import assimilated, softened
from tts_torch.text.iberian.spelling import Spelling
from tts_torch.text.tables import read_words
from tts_torch.text.tokens import LETTER

Chooser = Callable[[str, int], bool]  # for a word and a letter's index: whether e or o is open, or r silent

SPELLING = Spelling(Path(__file__).parent, "àèéíòóúïüçñ·'-", {"V": "aeiouàèéíòóúïü", "S": "aeoàèéòó", "F": "eièéíï"})

VOWELS = frozenset("aɛeiɔouə")
VOICED = {"p": "b", "t": "d", "k": "ɡ", "s": "z", "ʃ": "ʒ", "tʃ": "dʒ"}
VOICED_CONSONANTS = frozenset({*VOICED.values(), *"βðɣmnɲlʎr"})
SIBILANTS = frozenset({"s", "ʃ", "tʃ"})

_VOICELESS = {voiced: voiceless for voiceless, voiced in VOICED.items()} | {"ʒ": "tʃ"}
_OPEN = {"e": "ɛ", "o": "ɔ"}
_REDUCED = {"a": "ə", "e": "ə", "o": "u"}
_UNSTRESSED = read_words(SPELLING.folder / "unstressed.txt")
_ADVERB_STEMS = read_words(SPELLING.folder / "adverb_stems.txt")
# Endings that only adjectives have. Nouns such as "pagament" have a single stress.
_ADJECTIVE = re.compile(r".*[àèéíòóú].*|.{2,}(?:[aiuï]da|[oi][sv]a|ble|[aei]nt|[aei]l|ar|ior|ç)")
_SILENT_STOP = re.compile("(?:n[tdcg]|l[td]|m[pb])s?$")


def _stress_place(word: str, phones: list[str]) -> int | None:
    """A written accent decides; else the last syllable but one after a vowel, -s, -en or -in, or else the last."""
    vowels = [index for index, phone in enumerate(phones) if phone[0] in VOWELS]
    if accented := [index for index in vowels if phones[index].endswith("1")]:
        return accented[-1]
    if len(vowels) < 2:
        return vowels[0] if vowels else None
    ending = re.search("[aeiouïü](s?)$|[eiï](n)$", word)
    ends_softly = ending and vowels[-1] == len(phones) - len(ending[0])  # not so after a diphthong
    return vowels[-2] if ends_softly else vowels[-1]


def _stem(word: str, stress: str, chooser: Chooser, is_final: bool) -> list[str]:
    """The vowels of one stem, and its silent last letters unless more of the word follows."""
    sounds = SPELLING.sounds(word)
    phones = [phone for phone, _ in sounds]
    place = _stress_place(word, phones) if stress else None
    for index, (phone, letter) in enumerate(sounds):
        if index == place:
            is_open = phone in _OPEN and chooser(word, letter)
            phones[index] = (_OPEN[phone] if is_open else phone[0]) + stress
        elif not (phone == "e" and word[letter + 1 : letter + 2] in ("a", "à")):  # "teatre" keeps its e
            phones[index] = _REDUCED.get(phone, phone.removesuffix("1"))
    last = len(phones) - 1 - word.endswith("s")
    if is_final and last > 0:
        if _SILENT_STOP.search(word):
            phones[last - 1] = assimilated(phones[last - 1], phones[last])
            del phones[last]
        elif stress and phones[last] == "ɾ" and phones[last - 1][0] in VOWELS and chooser(word, sounds[last][1]):
            del phones[last]
    return phones


def _piece(word: str, stress: str, chooser: Chooser, is_final: bool) -> list[str]:
    stem = word.removesuffix("ment")
    if stem != word and (stem in _ADVERB_STEMS or _ADJECTIVE.fullmatch(stem)):
        return _stem(stem, "2", chooser, is_final=True) + _stem("mént", stress, chooser, is_final)
    return _stem(word, stress, chooser, is_final)


def _in_context(phones: list[str]) -> Phones:
    """Voicing spreads leftwards and a word ends voiceless; then nasals, r and voiced stops take their allophones."""
    settled = [""]
    for phone in reversed(phones):
        after = settled[-1]
        if not after or after in VOICED or after == "f":
            phone = _VOICELESS.get(phone, phone)
        elif after in VOICED_CONSONANTS and (after != "l" or phone in SIBILANTS):
            phone = VOICED.get(phone, phone)
        if phone == "ɾ" and after[:1] not in VOWELS | {"j", "w"}:
            phone = "r"
        if phone == "ɡ" and after == "n" and len(settled) < len(phones):
            phone = "ŋ"
        if not (phone == after and phone in SIBILANTS | {"z", "r"}):
            settled.append(assimilated(phone, after))
    spoken: list[str] = []
    for index in range(len(settled) - 1, 0, -1):
        phone, before = settled[index], spoken[-1] if spoken else ""
        opens_syllable = settled[index - 1][:1] in VOWELS | {"ɾ", "l", "w"}
        spoken.append(softened(phone, before) if opens_syllable and before not in ("b", "d", "ɡ") else phone)
    return tuple(spoken)


def by_rule(word: str, chooser: Chooser = is_open_or_silent, is_letter: bool = False) -> list[Phones]:
    """`word` may have weak pronouns around it, or be a compound with hyphens."""
    pieces = re.findall("[^'-]+", word)
    phones: list[str] = []
    for piece, following in zip(pieces, [*pieces[1:], ""], strict=False):
        is_weak = piece in _UNSTRESSED and not is_letter
        before_vowel = bool(re.match("h?[aeiouàèéíòóú]", following))
        # A pronoun brings back a verb's last letter: "fer-ho", "fent-ho", and likewise "vint-i-u".
        keeps_end = following in _UNSTRESSED and (before_vowel or piece.endswith("r"))
        if len(pieces) > 1:
            piece = SPELLING.respellings.get(piece, piece).split("|")[0].replace(" ", "")
        part = _piece(piece, "" if is_weak else "1", chooser, is_final=not keeps_end)
        if piece in ("hi", "ho") and phones and phones[-1][0] in VOWELS:
            part = ["j" if piece == "hi" else "w"]
        if before_vowel and part and len(piece) > 1 and part[-1] in SIBILANTS:
            part[-1] = VOICED[part[-1]]
        phones += part
    if word in ("d'", "l'"):
        return [tuple(phones)]
    spoken = _in_context(phones)
    # Everyday speech makes l·l single.
    single = tuple(phone for index, phone in enumerate(spoken) if spoken[index : index + 2] != ("l", "l"))
    return list(dict.fromkeys((spoken, single)))


def pronounce(word: str, tag: str) -> list[Phones]:
    return SPELLING.pronounce(word, tag, partial(by_rule, is_letter=tag == LETTER))
