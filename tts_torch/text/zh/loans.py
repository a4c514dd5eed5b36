"""English words in Mandarin syllables, as a Mandarin speaker says them: "app" is ai4 pu5."""

from collections.abc import Iterator, Sequence
from itertools import product

from tts_torch.text.dictionary import Phones
from tts_torch.text.language import load_language
from tts_torch.text.records import Pronunciation, Syllable, phone_symbols
from tts_torch.text.tables import read_pairs, read_rows
from tts_torch.text.tokens import LETTER
from tts_torch.text.zh.data import FOLDER
from tts_torch.text.zh.pinyin import NEUTRAL, PLAIN_SYLLABLES

_CONSONANTS = {tuple(key.split()): row for key, row in read_rows(FOLDER / "loan_consonants.tsv").items()}
_RHYMES = {tuple(key.split()): row.split() for key, row in read_pairs(FOLDER / "loan_rhymes.tsv").items()}
_VOWELS = {key[0] for key in _RHYMES if len(key) == 1}
_NONE = ("-",)
_HEARD_AS: dict[Phones, Phones] = {("T", "R"): ("CH", "W"), ("D", "R"): ("JH", "W")}
# Pinyin spells other vowels with these letters: the i of "si" is a buzz, and the u of "xu" is ü.
_MISLEADING = ("zhi", "chi", "shi", "ri", "zi", "ci", "si", "ju", "qu", "xu", "yu")
_HIGH, _LOW, _FALLING = 1, 3, 4


def english_words(written: str) -> list[str]:
    """A run of letters as English divides it, with its spelled letters in capitals: "ChatGPT" is chat, G, P, T."""
    tokens = list(load_language("en").tokenizer.tokens(written, lambda character, index: None))
    if "".join(token.text for token in tokens) != written.lower():
        return [written.lower()]  # an abbreviation, which English would expand
    return [token.text.upper() if token.is_letter else token.text for token in tokens]


def _english_pronunciation(word: str) -> Pronunciation:
    """The first that is not a weak form."""
    found, _ = load_language("en").pronouncer.pronounce(word, "")
    return max(found, key=lambda each: any(syllable.stress for syllable in each))


def is_english(word: str) -> bool:
    """Whether English knows a word in lower case, and need not guess at it."""
    return any(source(word, "") for source in load_language("en").pronouncer.sources)


def is_initialism(word: str) -> bool:
    """Whether English says the names of the word's letters, as it does for "nba"."""
    pronouncer, letters = load_language("en").pronouncer, word.replace("'", "")
    names = [phone for letter in letters for phone in phone_symbols(pronouncer.pronounce(letter, LETTER)[0][0])]
    return phone_symbols(_english_pronunciation(word)) == names


def _alone(consonants: Phones) -> Iterator[str]:
    """The light syllables for consonants that no vowel follows."""
    while consonants:
        size = 2 if consonants[:2] in _CONSONANTS else 1
        yield _CONSONANTS[consonants[:size]][1]
        consonants = consonants[size:]


def _joined(consonant: Phones, rhyme: Phones) -> list[str] | None:
    """The best legal syllable for at most one consonant and a rhyme, with any light one after it."""
    if consonant and consonant + rhyme in _RHYMES and consonant[0] not in ("W", "Y"):
        return _RHYMES[consonant + rhyme][0].split("+")
    for final, initial in product(_RHYMES.get(rhyme, ()), _CONSONANTS[consonant or _NONE][0].split()):
        syllable, *light = (initial.strip("-") + final).split("+")
        if syllable in PLAIN_SYLLABLES and not syllable.startswith(_MISLEADING):
            return [syllable, *light]
    return None


def _adapt_syllable(phones: Phones) -> tuple[list[str], int]:
    """Toneless pinyin, and which of it holds the English vowel."""
    vowel = next((index for index, phone in enumerate(phones) if phone in _VOWELS), None)
    if vowel is None:
        return list(_alone(phones)), 0
    onset = phones[:vowel]
    onset = onset[:-2] + _HEARD_AS.get(onset[-2:], onset[-2:])
    end = vowel + 2 if phones[vowel : vowel + 2] in _RHYMES else vowel + 1
    # As much as can be goes into one syllable: a consonant and a glide, a consonant, or the rhyme alone.
    for size in (2, 1, 0):
        split = max(0, len(onset) - size)
        taken = onset[split:]
        if core := _joined(taken[:1], taken[1:] + phones[vowel:end]):
            before = list(_alone(onset[:split]))
            return [*before, *core, *_alone(phones[end:])], len(before)
    raise AssertionError(f"loan_rhymes.tsv has no final for {phones}")


def _with_nasal_finals(pronunciation: Pronunciation) -> list[Syllable]:
    """Mandarin has no final m. Before p or b an n stands for it, as in "computer"."""
    remaining = phone_symbols(pronunciation)
    syllables = []
    for syllable in pronunciation:
        phones = tuple(
            "N" if phone == "M" and remaining[index + 1 : index + 2] in (["P"], ["B"]) else phone
            for index, phone in enumerate(syllable.phones)
        )
        syllables.append(syllable._replace(phones=phones))
        remaining = remaining[len(phones) :]
    return syllables


def _tones(stresses: Sequence[int]) -> list[int]:
    """The tune of an English word: low before the stress, high on it, and falling if it ends the word."""
    tones = [_HIGH if stress else NEUTRAL for stress in stresses]
    if stresses[-1] or not any(stresses):
        tones[-1] = _FALLING
    if tones[0] == NEUTRAL:
        tones[0] = _LOW
    return tones


def adapt(pronunciation: Pronunciation) -> Phones:
    """Numbered pinyin for an English pronunciation."""
    spoken = []
    tones = _tones([syllable.stress for syllable in pronunciation])
    for syllable, tone in zip(_with_nasal_finals(pronunciation), tones, strict=True):
        names, core = _adapt_syllable(syllable.phones)
        spoken += [f"{name}{tone if index == core else NEUTRAL}" for index, name in enumerate(names)]
    return tuple(spoken)


def loan_readings(word: str) -> Phones:
    return adapt(_english_pronunciation(word))
