"""Works out a phone's articulatory features from its name in the International Phonetic Alphabet."""

import re
import unicodedata

from tts_torch.text.phones import Phone

_PLACES = (0.0, 0.15, 0.3, 0.4, 0.55, 0.6, 0.65, 0.8, 0.87, 0.93, 1.0)
# By manner and voicing, the letters at each of those places.
_CONSONANTS = {
    ("stop", 0): "p - - t - ʈ c k q ʡ ʔ",
    ("stop", 1): "bɓ - - dɗ - ɖ ɟʄ ɡɠ ɢ - -",
    ("nasal", 1): "m ɱ - n - ɳ ɲ ŋ ɴ - -",
    ("fricative", 0): "ɸʍ f θ sɬ ʃ ʂ çɕ xɧ χ ħ h",
    ("fricative", 1): "β v ð zɮ ʒ ʐ ʝʑ ɣ ʁ ʕ ɦ",
    ("affricate", 0): "- - - ʦ ʧ - ʨ - - - -",
    ("affricate", 1): "- - - ʣ ʤ - ʥ - - - -",
    ("liquid", 1): "ʙ ⱱ - lɫrɾɺ ɹ ɭɽɻ ʎ ʟ ʀ - -",
    ("glide", 1): "w ʋ - - - - jɥ ɰ - - -",
}
# By height: front, central and back, each unrounded and rounded.
_VOWELS = {1.0: "iyɨʉɯu", 0.8: "ɪʏᵻᵿ-ʊ", 0.6: "eøɘɵɤo", 0.5: "--ə---", 0.35: "ɛœɜɞʌɔ", 0.15: "æ-ɐ---", 0.0: "-ɶa-ɑɒ"}
_SAME = str.maketrans({"g": "ɡ", ":": "ː", "ɚ": "ə˞", "ɝ": "ɜ˞", "\u0361": None, "\u035c": None})
_SYLLABIC, _NOT_SYLLABIC, _VOICELESS, _NASAL, _DENTAL = "\u0329", "\u032f", "\u0325", "\u0303", "\u032a"


def _letters() -> dict[str, Phone]:
    letters = {}
    for (manner, voiced), row in _CONSONANTS.items():
        for place, cell in zip(_PLACES, row.split(), strict=True):
            for letter in cell:
                back = {"ɫ": 1.0, "j": 0.0, "ɥ": 0.0, "w": 1.0, "ɰ": 1.0}.get(letter, 0.5)
                rounded, long, rhotic = letter in "wɥʍ", letter in "rʀʙ", letter in "rɾɹɽɻʀʁ"
                letters[letter] = Phone(letter, manner, voiced, place, 1, back, rounded, long, rhotic, 0, 1, back)
    for height, row in _VOWELS.items():
        for column, letter in enumerate(row):
            back = column // 2 / 2
            letters[letter] = Phone(
                letter, "vowel", 1, 0.65 + 0.15 * back, height, back, column % 2, 0, 0, 0, height, back
            )
    del letters["-"]
    return letters


_LETTERS = _letters()


def phone_from_ipa(name: str) -> Phone | None:
    """None if it is not IPA. Some fine marks, such as that for creak, tell phones apart but change no feature."""
    ipa = unicodedata.normalize("NFC", name.translate(_SAME))
    characters = "".join(each if each in _LETTERS else unicodedata.normalize("NFD", each) for each in ipa)
    parts = [_LETTERS[each] for each in characters if each in _LETTERS]
    marks = {each for each in characters if each not in _LETTERS}
    if not 0 < len(parts) <= 3 or any(unicodedata.category(mark) not in ("Mn", "Lm", "Sk") for mark in marks):
        return None
    vowels = [part for part in parts if part.manner == "vowel"]
    phone = (vowels or parts)[0]._replace(ipa=ipa)
    if len(vowels) > 1:
        phone = phone._replace(long=1, end_height=vowels[-1].height, end_back=vowels[-1].back)
    elif [part.manner for part in parts] == ["stop", "fricative"]:
        phone = phone._replace(manner="affricate", place=parts[1].place)
    elif _SYLLABIC in marks or (vowels and _NOT_SYLLABIC in marks):
        phone = phone._replace(manner="vowel" if _SYLLABIC in marks else "glide")
    is_vowel = phone.manner == "vowel"
    if not is_vowel:
        back = 0.0 if "ʲ" in marks else 1.0 if marks & {"ˠ", "ˤ"} else phone.back
        phone = phone._replace(back=back, end_back=back, place=0.3 if _DENTAL in marks and phone.place else phone.place)
    phone = phone._replace(
        voiced=phone.voiced and _VOICELESS not in marks,
        long=phone.long or "ː" in marks,
        rhotic=phone.rhotic or "˞" in marks,
        aspirated=bool(marks & {"ʰ", "ʱ"}) or (is_vowel and _NASAL in marks),
        rounded=phone.rounded or "ʷ" in marks,
    )
    return Phone(phone.ipa, phone.manner, *map(float, phone[2:]))


def ipa_letters(ipa: str) -> list[str]:
    """Each letter with the marks that follow it."""
    letters: list[str] = []
    for character in re.sub("[\u0361\u035c]", "", ipa):
        if letters and unicodedata.category(character) in ("Mn", "Lm", "Sk") and character not in "ˈˌ":
            letters[-1] += character
        else:
            letters.append(character)
    return [unicodedata.normalize("NFC", letter) for letter in letters]


class IpaPhones(dict[str, Phone]):
    """A table that has every phone of IPA, under its own name. It lists those that have been asked for."""

    def __missing__(self, symbol: str) -> Phone:
        if (phone := phone_from_ipa(symbol)) is None:
            raise KeyError(symbol)
        return self.setdefault(symbol, phone)

    def __contains__(self, symbol: object) -> bool:
        return super().__contains__(symbol) or (isinstance(symbol, str) and phone_from_ipa(symbol) is not None)
