"""Puts a language together from eSpeak NG and from the tables that add to it."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path

from tts_torch.errors import TTSError
from tts_torch.text.cue_words import CUE_WORDS, PATTERNS, CueWords, read_cue_words
from tts_torch.text.espeak.catalogue import INSTALL, Catalogue, EspeakVoice, catalogue
from tts_torch.text.espeak.reading import Reader
from tts_torch.text.espeak.sounds import Syllables
from tts_torch.text.espeak.stress_marks import STRESSED_WORDS, read_stressed_words
from tts_torch.text.espeak.tokenizer import EQUIVALENTS, WordTokenizer
from tts_torch.text.from_dictionary import FUNCTION_WORDS
from tts_torch.text.language import Language
from tts_torch.text.pronouncer import Pronouncer
from tts_torch.text.readings import READINGS, read_readings
from tts_torch.text.tables import read_words

SHIPPED = Path(__file__).with_name("languages")
TABLES = (FUNCTION_WORDS, CUE_WORDS, READINGS, STRESSED_WORDS)

_CHINESE = ("cmn", "hak", "yue")
_GREEK_QUESTION_MARK = str.maketrans(";", "?")
_COUNTING = " ".join(map(str, (*range(21), *range(30, 101, 10), 1000)))


@cache
def _reader(program: str, voice: EspeakVoice) -> Reader:
    """One for each of eSpeak NG's voices. Counting shows that it works, and brings out the commonest phones."""
    reader = Reader(program, voice)
    reader.read([_COUNTING])
    return reader


def _installed(code: str) -> tuple[Catalogue, EspeakVoice]:
    installed = catalogue()
    if installed is None:
        raise TTSError(f"The language {code} is read by eSpeak NG, which is not installed. {INSTALL}.")
    if (voice := installed.voices.get(code.lower())) is None:
        raise TTSError(f"The installed eSpeak NG, {installed.version}, has no language {code}. Upgrade it.")
    return installed, voice


def reader_of(code: str) -> Reader:
    installed, voice = _installed(code)
    return _reader(installed.program, voice)


def tables_in(folder: Path) -> dict[str, Path]:
    return {name: folder / name for name in TABLES if (folder / name).is_file()}


def espeak_language(code: str, own_tables: Mapping[str, Path], own_folder: Path | None = None) -> Language:
    """`own_tables`, by their usual names, replace the shipped ones. Own readings and stresses add to those."""
    installed, voice = _installed(code)
    reader, base = reader_of(code), voice.code.partition("-")[0]
    shipped = tables_in(SHIPPED / base)
    tables = shipped | dict(own_tables)
    function_words = read_words(tables[FUNCTION_WORDS]) if FUNCTION_WORDS in tables else frozenset()
    cue_words = read_cue_words(tables[CUE_WORDS]) if CUE_WORDS in tables else CueWords()

    def layers(name: str) -> list[Path]:
        return [each[name] for each in (shipped, own_tables) if name in each]

    listed = {
        written.translate(EQUIVALENTS): reading
        for each in layers(READINGS)
        for written, reading in read_readings(each, keep_case=True).items()
    }
    capitalised = {
        form[0].upper() + form[1:]: reading for form, reading in listed.items() if form.count(".") and len(form) > 2
    }

    def is_ordinal(number: str) -> bool:
        with_period, without = reader.alone([f"{number}. a", f"{number}, a"])
        return with_period[:-1] != without[:-1]

    # Where eSpeak NG passes over a hyphen, it has a word for the true sign, if only the English one.
    signed, unsigned = reader.alone(["-5", "5"])
    minus = f"{listed.get('−', '−')} " if "−" in listed or signed == unsigned else "-"
    tokenizer = WordTokenizer(
        (),
        equivalents=EQUIVALENTS | (_GREEK_QUESTION_MARK if base in ("el", "grc") else {}),
        readings=capitalised | listed,
        stressed_words={
            word: stressed for each in layers(STRESSED_WORDS) for word, stressed in read_stressed_words(each).items()
        },
        function_words=function_words | cue_words.wh,
        reads_chinese=base in _CHINESE,
        minus=minus,
        is_ordinal=is_ordinal,
    )
    return Language(
        code,
        reader.phones,
        tokenizer,
        Pronouncer([reader.pronounce], lambda word, tag: [], Syllables(reader.phones)),
        function_words,
        taggers=[reader.tag],
        cue_words=cue_words,
        folder=own_folder if own_folder and (own_folder / PATTERNS).is_file() else SHIPPED / base,
        espeak_version=installed.version,
    )
