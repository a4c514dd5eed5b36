"""The content of a `phoneme` tag as a language's own phones."""

import re
import unicodedata
from pathlib import Path

from tts_torch.errors import TTSError
from tts_torch.markup.parsing import shown
from tts_torch.text import Language
from tts_torch.text.dictionary import Phones
from tts_torch.text.ipa import IpaPhones, ipa_letters
from tts_torch.text.notation import Notation
from tts_torch.text.tables import read_rows

MOST_CHARACTERS = 200

OWN_ALPHABETS = ("x-tts-torch", "arpabet", "x-arpabet", "cmu-arpabet", "x-cmu", "pinyin", "x-pinyin", "x-amazon-pinyin")
ALPHABETS = ("ipa", "x-sampa", *OWN_ALPHABETS)

_X_SAMPA = dict(zip('ABDEGIJLNOQRSTUVZ@{3456?:"%', "ɑβðɛɣɪɲʎŋɔɒʁʃθʊʌʒəæɜɾɫɐʔːˈˌ", strict=True))
_X_SAMPA |= {"r\\": "ɹ", "j\\": "ʝ", "@`": "ɚ", "3`": "ɝ", "=": "\u0329", "_h": "ʰ", "_": "", "'": "ʲ"}
_STRESS = {"ˈ": "1", "'": "1", "ˌ": "2"}
_IGNORED = ".-/[]()‿ːˑ:ʰʲʷ "
_STAND_INS = read_rows(Path(__file__).with_name("stand_ins.tsv"))


def _spellings(language: Language, written: str) -> dict[str, list[str]]:
    """Each IPA spelling that the language can say, with its phones."""
    own = {unicodedata.normalize("NFD", phone.ipa): symbol for symbol, phone in reversed(language.phones.items())}
    if isinstance(language.phones, IpaPhones):
        own |= {unicodedata.normalize("NFD", each): each for each in ipa_letters(written) if each in language.phones}
    for ipa, symbol in list(own.items()):  # few write the fine marks of a phone such as p˭
        own.setdefault(re.sub("[˭\u0300-\u036f]", "", ipa), symbol)
    spellings = {ipa: [symbol] for ipa, symbol in own.items()}
    for ipa, stand_ins in _STAND_INS.items():
        for parts in (stand_in.split("+") for stand_in in stand_ins):
            if all(part in own for part in parts):
                spellings.setdefault(unicodedata.normalize("NFD", ipa), [own[part] for part in parts])
    return spellings


def _from_ipa(ipa: str, language: Language) -> list[str]:
    spellings = _spellings(language, ipa)
    longest_first = "|".join(map(re.escape, sorted(spellings, key=len, reverse=True)))
    written = re.sub("[\u0361\u035c]|(?<=ɜ)ː", "", unicodedata.normalize("NFD", ipa))
    items: list[str] = []
    vowels, stress = [], "0"
    for symbol in re.findall(f"{longest_first}|.", written, re.DOTALL):
        if symbol in spellings:
            for phone in spellings[symbol]:
                if language.phones[phone].manner == "vowel":
                    vowels.append((symbol in "əɚ", len(items)))
                    phone, stress = phone + stress, "0"
                items.append(phone)
        elif symbol in _STRESS:
            stress = _STRESS[symbol]
        elif symbol in "123456":  # a tone, which ends its syllable
            items.append(symbol)
        elif symbol not in _IGNORED and not unicodedata.combining(symbol):
            known = " ".join(phone.ipa for phone in language.phones.values())
            raise TTSError(f"{language.code} has no sound {symbol!r}, in {shown(ipa)}. Use: {known}.")
    if vowels and not any(symbol in _STRESS or symbol.isdigit() for symbol in written):
        is_weak, first = min(vowels)
        items[first] = items[first][:-1] + ("0" if is_weak else "1")
    return items


def read_phones(written: str, alphabet: str | None, language: Language) -> Phones:
    """In the notation of a lexicon. Without an `alphabet` it is IPA, unless it is ASCII with capitals or digits."""
    if len(written) > MOST_CHARACTERS:
        raise TTSError(f"the pronunciation has over {MOST_CHARACTERS} characters. Give each word its own.")
    if alphabet == "x-sampa":
        written = re.sub(r"_h|.[\\`]?", lambda found: _X_SAMPA.get(found[0], found[0]), written)
    is_own = alphabet in OWN_ALPHABETS or (alphabet is None and written.isascii() and re.search("[A-Z0-9]", written))
    items = written.replace("-", " ").split() if is_own else _from_ipa(written, language)
    if not items:
        raise TTSError(f"the pronunciation {shown(written)} has no sounds. Give at least one.")
    return Notation(language.phones, language.pronouncer.syllabify).checked(items)
