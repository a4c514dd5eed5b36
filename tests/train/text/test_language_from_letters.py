import re
import shutil
import unicodedata
from pathlib import Path

import numpy as np
import pytest
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st

from train.text import new_language
from tts_torch.errors import TTSError
from tts_torch.text.from_dictionary import language_files, language_from_files, language_from_folder
from tts_torch.text.ipa import phone_from_ipa
from tts_torch.text.letter_sounds import sounds_by_name, usual_sounds
from tts_torch.text.lexicon import with_lexicon

SPANISH = (Path(__file__).parents[3] / "docs" / "spanish-spelling.tsv").read_text(encoding="utf-8")
LATIN = "abcdefghijklmnopqrstuvwxyz"


@pytest.fixture
def make(tmp_path, monkeypatch):
    monkeypatch.setenv("TTS_TORCH_LANGUAGES", str(tmp_path / "languages"))

    def make(table=None, text=LATIN, *flags, encoding="utf-8"):
        (tmp_path / "text").write_text(text, encoding="utf-8")
        if table is not None:
            (tmp_path / "table").write_text(table, encoding=encoding)
            flags += ("--digraphs", str(tmp_path / "table"))
        new_language.main(["toy", "--letters", str(tmp_path / "text"), *flags])
        return language_from_folder(tmp_path / "languages" / "toy")

    return make


def words(language, text):
    return [word for sentence in language.sentences(text) for word in sentence.words]


def said(language, text):
    return " ".join(
        ".".join(
            "ˈ" * (each.stress == 1) + "".join(each.phones) + str(each.tone or "") for each in word.pronunciations[0]
        )
        for word in words(language, text)
    )


def edited(language, name, text, mode="a"):
    with (language.folder / name).open(mode, encoding="utf-8") as file:
        file.write(text)
    return language_from_folder(language.folder)


def test_the_manuals_spanish_table(make):
    language = make(SPANISH, LATIN + "ñ")
    text = "Cebolla, guitarra y gente: ¿qué hacía Raúl ayer? Cuchara, céntimo, según, estoy, AÑO, pingüino"
    expected = "θe.ˈbo.ʝa ɡi.ˈta.ra ˈi ˈxen.te ˈke a.ˈθi.a ra.ˈul a.ˈʝeɾ ku.ˈtʃa.ɾa ˈθen.ti.mo se.ˈɡun es.ˈtoj ˈa.ɲo"
    assert said(language, text) == said(language, unicodedata.normalize("NFD", text)) == expected + " pin.ˈɡwi.no"
    assert not any(word.is_guessed for word in words(language, text))


@pytest.mark.parametrize(
    ("table", "text", "expected"),
    [
        ("s z\nsch ʃ\nsc s k", "scha sca sa", "ʃa ska za"),
        ("d t before $ s\nn ŋ after ^ ai", "dad ads na ain an", "dat ats ŋa a.iŋ an"),
        ("^h\ne$ -", "hahe ehe", "ah eh"),
        ("t d after a before a\nt s after a", "ata ato ta", "a.da a.so ta"),
        ("é ˈe\nè ɛ1\nc s before e\nstress first", "acé acè aca", "a.ˈse a.ˈkɛ ˈa.ka"),
        ("+ ˈ", "mam+a + ma", "ma.ˈma ma"),
        ("stress antepenultimate\nstress second ending ta", "banana ba mabalata", "ˈba.na.na ˈba ma.ˈba.la.ta"),
        ("◌́ 2\n◌̄ 1\n◌̣ 5\nê ə", "bāná ba bện", "ba1.na2 ba bən5"),
        ("j$ 2\n3 3\ná a 4", "pojpoj ma3ma pá", "poj.po2 ma3.ma pa4"),
        ("◌̃ ŋ", "pã", "paŋ"),
        ("' ʔ", "ʻaha a’a a‘ ' ", "ʔa.ha a.ʔa aʔ"),
        ("k' k'", "'ak’' l'a", "akʼ la"),
        ("7 ʔ", "7a7 77", "ʔaʔ"),
        ("ng ŋ", "ﬁng ṽȧ Да", "fiŋ va da"),
    ],
)
def test_kinds_of_line(make, table, text, expected):
    assert said(make(table), text) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Šešir čaj", "ˈʃe.ʃir ˈtʃaj"),
        ("Моя шапка", "ˈmo.ja ˈʃap.ka"),
        ("Ψάρι ΦΩΣ", "ˈpsa.ri ˈfos"),
        ("Işık İki", "ˈɯ.ʃɯk ˈi.ki"),
        ("Kauaʻi", "ˈka.u.a.ʔi"),
        ("მზე დილა", "ˈmze ˈdi.la"),
        ("कमल किस्मत", "ˈka.ma.la ˈkis.ma.ta"),
        ("さくら", "ˈsa.ku.ra"),
        ("하마", "ˈha.ma"),
    ],
)
def test_bare_letters(make, text, expected):
    assert said(make(None, text, "--stress", "first"), text) == expected


def test_guessed_letters_are_named_and_distinct(make, capsys):
    alphabet = "".join(map(chr, range(ord("ა"), ord("ჰ") + 1)))
    language = make(None, alphabet + " é 水")
    phones = [language.phones[word.pronunciations[0][0].phones[0]] for word in words(language, " ".join(alphabet))]
    assert len({phone.ipa for phone in phones}) == len(alphabet)
    assert [letter for letter, phone in zip(alphabet, phones, strict=True) if phone.manner == "vowel"] == [*"აეიოუ"]
    report = capsys.readouterr().out
    assert all(letter in re.search("Letters guessed.*", report)[0] for letter in alphabet)
    assert re.search("without their accents: é", report) and re.search("skipped.*水", report)


def test_a_letter_that_the_text_lacked_takes_the_nearest_phone(make):
    assert said(make(None, "მადლი ბაზი"), "ფაზა") == "ba.za"


def test_every_default_is_a_phone():
    guesses = {sounds_by_name(chr(code)) or () for code in range(0x3400)}
    assert [ipa for phones in {*guesses, *usual_sounds().values()} for ipa in phones if not phone_from_ipa(ipa)] == []


def test_edits_take_effect_at_once(make):
    language = edited(make(), "spelling.tsv", "ll ɬ\nstress last\n")
    assert said(language, "allan") == "a.ˈɬan" and language.phones["ɬ"].manner == "fricative"
    language = edited(language, "spelling.tsv", "", "w")
    assert said(language, "allan") == "al.lan"
    assert said(edited(language, "phones.tsv", "", "w"), "allan") == "al.lan"


def test_exceptions_win_over_the_table_and_a_lexicon_over_both(make, tmp_path):
    (tmp_path / "words").write_text("taxi\tt a ˈʃ i\n", encoding="utf-8")
    language = edited(make("stress first", LATIN, str(tmp_path / "words")), "dictionary.txt", "Jazz dʒ æ z\nma m a 3")
    assert said(language, "taxi jazz maxi ma") == "ta.ˈʃi ˈdʒæz ˈmak.si ˈma3"
    assert said(with_lexicon(language, "taxi t o1\nmaxi m u 2", "mine"), "taxi jazz maxi") == "ˈto ˈdʒæz mu2"
    with pytest.raises(TTSError, match=r"dictionary.txt, line 5: 'OW'"):
        edited(language, "dictionary.txt", "\nno n OW1")


def test_readings_function_words_and_cues(make):
    language = edited(make("ʻ ʔ"), "readings.tsv", "2 lua\nKm. kilo mika\n")
    edited(language, "function_words.txt", "Ka ʻo\n")
    language = edited(language, "cue_words.tsv", "wh ʻehia\n")
    read = words(language, "ʻEhia ka 2 km. ‘o")
    assert [word.text for word in read] == ["'ehia", "ka", "lua", "kilo", "mika", "'o"]
    assert [word.text for word in read if word.is_function_word] == ["ka", "'o"]
    assert language.cue_words.wh == {read[0].text}


def test_its_files_serve_under_any_names(make, tmp_path):
    folder = make("ch ʃ").folder
    (folder / "notes.txt").write_text("private")
    files = language_files(folder)
    assert "notes.txt" not in files
    copies = {name: Path(shutil.copy(path, tmp_path / str(index))) for index, (name, path) in enumerate(files.items())}
    language = language_from_files("other", copies)
    for path in (*files.values(), *copies.values()):
        path.unlink()
    assert said(language, "chat") == "ʃat"


def test_the_alphabet_of_a_corpus_is_that_of_its_transcripts(make, tmp_path):
    (corpus := tmp_path / "corpus").mkdir()
    soundfile.write(corpus / "first.wav", np.zeros(1600), 16000)
    (corpus / "metadata.csv").write_text("first|Мама ушла\n", encoding="utf-8")
    new_language.main(["toy", "--letters", str(corpus)])
    assert set(language_from_folder(tmp_path / "languages" / "toy").phones) == set("mauʃl")


@pytest.mark.parametrize(
    "table",
    [
        'Letter,IPA,Condition\r\nch,tʃ,\r\nx,k s,\r\nc,s,"before e, i"\r\nh,,\r\n,,\r\n',
        "sep=;\nCH;t͡ʃ\nx;k s\nc;s;before e i\nh;-",
        "```\n  <ch> = /tʃ/  # as in church\nx -> [k s]\nc → s Before e i\n#silent\nh ∅\nh",
    ],
)
def test_tables_as_people_write_them(make, table):
    assert said(make(table, encoding="utf-16"), "chax hace") == "tʃaks a.se"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("sh SH", "not one IPA phone"),
        ("ka ka", "spaces between"),
        ("c s befor e", "`before`"),
        ("a a 35", "tone is 1 to"),
        ("c s before", "No letters follow"),
        ("c s before ^", "word's start"),
        ("a^b p", "word's start"),
        ("b, v\tb", "its own line"),
        ("Spanish", "stands alone"),
        ("\tʃ", "stands alone"),
        ("**ll** j", "no spelling"),
        ("CH k", "otherwise on line 2"),
        ("stress middle", "penultimate"),
        ("stress last a e", "ending"),
        ("◌́ ˈ before n", "no condition"),
        ("capitals greek", "turkish"),
    ],
)
def test_a_faulty_line_is_named(make, tmp_path, line, cause):
    with pytest.raises(SystemExit, match=f"table, line 4: .*{cause}"):
        make(f"# mine\nch tʃ\n\n{line}")
    assert not list(tmp_path.glob("languages/*"))


@pytest.mark.parametrize(
    ("table", "text", "cause"),
    [(None, "12 + 3", "no letters"), (None, "山水", "dictionary"), ("stress last", "a", "--stress")],
)
def test_refusals(make, table, text, cause):
    with pytest.raises(SystemExit, match=cause):
        make(table, text, "--stress", "first")


@pytest.mark.parametrize("arguments", [[], ["words", "--digraphs", "table"], ["--letters", "text", "--ipa", "names"]])
def test_options_that_do_not_go_together(arguments, capsys):
    with pytest.raises(SystemExit):
        new_language.main(["toy", *arguments])
    assert re.search("error: .*--(letters|digraphs)", capsys.readouterr().err)


def test_any_text_is_read(make):
    language = make(SPANISH + "' ʔ\n◌̀ 4\n3 3\n+ ˈ", LATIN + "कि्한")

    @settings(derandomize=True, database=None, deadline=None, max_examples=200)
    @given(st.text() | st.text("chinyÜİ'+3.- कि्한\u0300\u0301\u200d\n"))
    def check(text):
        for word in words(language, text):
            assert all(each.phones and {*each.phones} <= language.phones.keys() for each in word.pronunciations[0])

    check()
