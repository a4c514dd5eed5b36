import shutil

import pytest

from tts_torch.markup.requests import read_sentences
from tts_torch.text import load_language
from tts_torch.text.cue_words import CUE_WORDS, read_cue_words
from tts_torch.text.espeak.assembly import SHIPPED
from tts_torch.text.from_dictionary import FUNCTION_WORDS
from tts_torch.text.phrase_types import phrase_types
from tts_torch.text.readings import READINGS, read_readings
from tts_torch.text.records import DECLARATIVE, QUESTION, WH_QUESTION
from tts_torch.text.tables import read_table, read_words

needs_espeak = pytest.mark.skipif(not shutil.which("espeak-ng"), reason="needs the program espeak-ng")


@pytest.mark.parametrize("folder", sorted(SHIPPED.iterdir()), ids=lambda folder: folder.name)
def test_a_language_has_well_formed_tables(folder):
    words = read_words(folder / FUNCTION_WORDS)
    assert len(words) > 40 and all(word == word.lower() for word in words)
    cues = read_cue_words(folder / CUE_WORDS)
    assert cues.wh and not cues.lead_in & (cues.wh | cues.wh_or_clause | cues.yes_no)
    assert len(read_readings(folder / READINGS, keep_case=True)) == len(read_table(folder / READINGS))


@needs_espeak
@pytest.mark.parametrize(
    ("code", "text", "spoken", "pattern"),
    [
        ("fr", "Est-ce que M. Roux arrive ?", "est-ce que monsieur roux arrive", QUESTION),
        ("fr", "Et depuis quand ?", "et depuis quand", WH_QUESTION),
        ("fr", "Du thé ou du lait ?", "du thé ou du lait", DECLARATIVE),
        ("de", "Wer läuft z. B. 8 km?", "wer läuft zum beispiel 8 kilometer", WH_QUESTION),
        ("it", "Dov'è il dott. Neri?", "dov'è il dottor neri", WH_QUESTION),
        ("ru", "Кто дал 9 тыс. руб. вчера?", "кто дал 9 тысяч рублей вчера", WH_QUESTION),
        ("pl", "A czy prof. Lis wie?", "a czy profesor lis wie", QUESTION),
    ],
)
def test_the_tables_expand_abbreviations_and_tell_questions_apart(code, text, spoken, pattern):
    (sentence,) = load_language(code).sentences(text)
    assert " ".join(word.text for word in sentence.words) == spoken
    assert phrase_types(sentence.words, [False] * len(sentence.words))[-1] == pattern


@needs_espeak
@pytest.mark.parametrize(
    ("code", "kind", "content", "spoken"),
    [
        ("de", "date", "2019-03-07", "siebte märz 2019"),
        ("fr", "date", "1/6/2019", "premier juin 2019"),
        ("fr", "ordinal", "I", "premier"),
        ("it", "digits", "-2,4", "meno 2 virgola 4"),
        ("nl", "ordinal", "22", "tweeëntwintigste"),
        ("pt", "date", "2019-03-07", "7 de março de 2019"),
        ("ru", "date", "03.08.2019", "третьего августа 2019"),
        ("ru", "ordinal", "43", "сорок третий"),
        ("ru", "characters", "?", "вопросительный знак"),
    ],
)
def test_say_as_is_written_in_a_form_that_the_language_reads(code, kind, content, spoken):
    text = f'<speak><say-as interpret-as="{kind}">{content}</say-as></speak>'
    (sentence,) = read_sentences(text, load_language(code))
    assert " ".join(word.text for word in sentence.words) == spoken
