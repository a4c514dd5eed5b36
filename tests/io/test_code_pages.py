import random
import subprocess
import sys

import pytest

from tts_torch.errors import TTSError
from tts_torch.io.alphabets import alphabets_of, known_alphabets
from tts_torch.io.encodings import EncodingHints, UnsureEncoding, decode_text, read_text

RUSSIAN = ["Утром над рекой стоял густой туман.", "Ёжик съел яблоко и ушёл в лес.", "Когда придёт поезд?"]
JAPANESE = ["今日は朝から雨が降っています。", "駅の前でバスを待ちました。", "その表示は正しいですか。"]
CZECH = ["Ráno šel dědeček přes most.", "Večer už ťukal na dveře.", "Příští týden přijede žena."]
GREEK = ["Άνοιξε το παράθυρο το πρωί.", "Το τρένο φεύγει σε λίγο.", "Πού είναι η θάλασσα;"]
TABLES = [
    ("ru", "cp1251 koi8-r cp866 iso8859-5 mac-cyrillic", RUSSIAN),
    ("ru", "cp1251 koi8-r", [line.upper() for line in RUSSIAN]),
    ("ru-lv", "cp1251 koi8-r", [line.lower() for line in RUSSIAN]),
    ("uk", "cp1251 koi8-u", ["Їжак знайшов яблуко біля ґанку.", "Сьогодні є вільний вечір.", "Де твій квиток?"]),
    ("ja", "shift_jis euc_jp iso2022_jp", JAPANESE),
    ("ko", "euc_kr", ["오늘은 아침부터 비가 옵니다.", "역 앞에서 버스를 기다렸어요.", "지금 몇 시입니까?"]),
    ("yue", "big5", ["今天早上開始下雨。", "我們在車站前面等了很久。", "請問現在幾點？"]),
    ("cs", "cp1250 iso8859-2 cp852", CZECH),
    ("pl", "cp1250 iso8859-2", ["Wczoraj padał śnieg.", "Dzieci bawią się w ogrodzie.", "Gdzie są twoje książki?"]),
    ("hu", "cp1250", ["Az idő ma gyönyörű.", "Először a hűtőt nyitotta ki.", "Mikor jön a következő busz?"]),
    ("el", "cp1253 iso8859-7", GREEK),
    ("tr", "cp1254", ["Bugün hava çok sıcak.", "Işığı açar mısın?", "İstanbul'da yağmur başladı."]),
    ("he", "cp1255", ["הבוקר ירד גשם חזק.", "הילדים משחקים בגינה.", "מתי מגיעה הרכבת?"]),
    ("ar", "cp1256 iso8859-6", ["الطقس جميل هذا الصباح.", "يلعب الأطفال في الحديقة.", "متى يصل القطار؟"]),
    ("lt", "cp1257", ["Šiandien lauke labai šalta.", "Vaikai žaidžia prie upės.", "Kada grįši į namus?"]),
    ("th", "tis-620", ["วันนี้อากาศดีมาก", "เด็กกำลังเล่นอยู่ในสวน", "รถไฟจะมาถึงเมื่อไร"]),
    ("pt-br", "cp1252 cp850", ["Não há pão em casa.", "As crianças estão lá fora.", "Você já tomou café?"]),
    ("fr-fr", "cp1252 iso8859-15 mac-roman", ["Ma sœur a déjà mangé.", "Où est le bœuf ?", "La fenêtre est fermée."]),
]


def table(lines):
    return "".join(f"a{number}|{line}\n" for number, line in enumerate(lines))


@pytest.mark.parametrize(
    ("language", "encoding", "lines"), [(code, each, lines) for code, names, lines in TABLES for each in names.split()]
)
def test_three_rows_are_enough_with_the_language_and_are_not_misread_without(language, encoding, lines):
    data = table(lines).encode(encoding)
    assert decode_text(data, EncodingHints((language,))) == table(lines)
    for hints in (EncodingHints(), EncodingHints(("en",))):
        try:
            assert decode_text(data, hints) == table(lines)
        except UnsureEncoding as error:
            assert encoding in str(error)


@pytest.mark.parametrize(
    ("language", "encoding", "word"),
    [("sl", "cp1250", "večer"), ("it", "cp1252", "caffè"), ("ro", "cp1250", "casă"), ("pt", "cp1252", "maçã"),
     ("ko", "euc_kr", "사과"), ("zh", "gb18030", "关闭"), ("ru", "cp1251", "да"), ("pl", "cp1250", "był")],
)  # fmt: skip
def test_the_language_settles_a_single_word(language, encoding, word):
    assert decode_text(word.encode(encoding), EncodingHints((language,))) == word


def test_an_added_language_is_known_by_its_letters():
    data = "večer".encode("cp1250")
    assert decode_text(data, EncodingHints(("mine",), letters=lambda: "čaša žaba")) == "večer"
    assert decode_text(data, EncodingHints(("mine",), letters=lambda: "père où")) == "veèer"


@pytest.mark.parametrize("languages", [(), ("en",), ("zh",), ("ru",)])
@pytest.mark.parametrize(
    "text",
    [
        "It costs £5, or 6 €, at 20°C…",
        "Press ”stop”",
        "A naïve señor ate crème brûlée at the café with Björn and Zoë.",
        " ".join(f"“{word}’s” –" for word in ("cat", "dog", "hen", "fox", "owl", "bee", "ant", "elk")),
    ],
)
def test_english_in_windows_1252_stays_so(text, languages):
    assert decode_text(text.encode("cp1252"), EncodingHints(languages)) == text


def test_a_letter_far_into_a_long_table_counts():
    text = table([f"Ráno číslo {number}á." for number in range(3000)] + ["Žena šla, žák šel."])
    assert decode_text(text.encode("iso8859-2"), EncodingHints(("cs",))) == text


def test_doubt_names_each_candidate_with_its_reading_and_the_option():
    with pytest.raises(UnsureEncoding, match="as in --encoding ") as caught:
        decode_text("koža. ".encode("iso8859-2") * 4, EncodingHints(("sk",), option="--encoding "))
    assert "iso8859-2 ('koža')" in str(caught.value)
    assert "cp1250 ('koľa')" in str(caught.value)


def test_a_language_whose_encodings_python_lacks_is_not_read_as_another():
    with pytest.raises(UnsureEncoding):
        decode_text(table(RUSSIAN).encode("cp1251"), EncodingHints(("hy",)))


@pytest.mark.parametrize("name", ["cp1250", "Windows-1250", "1250", "CP-1250", "x-cp1250"])
def test_a_named_encoding_counts_before_the_detector_and_a_declaration(name):
    for text in ("večer", '<meta charset="cp1252">večer'):
        assert decode_text(text.encode("cp1250"), EncodingHints(("fr",), name)) == text


@pytest.mark.parametrize("named", ["cp1251", "shift_jis", "utf-16", "utf-16-be", "iso2022_jp", "cp037"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
def test_a_named_encoding_does_not_spoil_unicode(named, encoding):
    for text in (table(RUSSIAN), "plain", "\x1b[1mbold"):
        assert decode_text(text.encode(encoding), EncodingHints(encoding=named)) == text


def test_utf16_without_a_mark_or_zeros_can_be_named():
    assert decode_text("Привет".encode("utf-16-le"), EncodingHints(encoding="utf-16-le")) == "Привет"


@pytest.mark.parametrize(
    "name", ["klingon", "", "base64", "rot13", "zlib", "unicode_escape", "idna", "undefined", "a\0"]
)
def test_what_is_no_text_encoding_is_refused(name):
    with pytest.raises(TTSError, match=r"voice\.encoding=.* is not a text encoding"):
        EncodingHints(encoding=name, option="voice.encoding=")


@pytest.mark.parametrize(
    ("data", "named", "cause"),
    [
        (table(RUSSIAN).encode() + b"\xff", "cp1251", "damaged.*line 4"),
        (table(RUSSIAN).encode("cp1251"), "utf-8", "not in utf-8 at line 1"),
        (table(JAPANESE).encode("shift_jis") + b"\x82\n", None, "damaged.*line 4"),
        (b"RIFF\0\0\0\0\xe0\xe1\xe2", "cp1251", "binary"),
    ],
)
def test_damage_is_named_and_not_read_as_something_else(data, named, cause):
    with pytest.raises(TTSError, match=cause):
        decode_text(data, EncodingHints(encoding=named))


@pytest.mark.parametrize("size", [100, 1000, 10_000])
def test_random_bytes_are_no_text(size):
    for seed in range(5):
        with pytest.raises(TTSError):
            decode_text(random.Random(seed).randbytes(size).replace(b"\0", b""))


def read_together(folder, contents, hints):
    files = [folder / f"{number}.txt" for number in range(len(contents))]
    for file, content in zip(files, contents, strict=True):
        file.write_bytes(content)
    hints = hints.among(files)
    return [read_text(file, hints) for file in files]


@pytest.mark.parametrize(
    ("encoding", "texts"),
    [("cp1250", [*CZECH, "večer", "ne"]), ("koi8-r", [*RUSSIAN, "я", "ДА"]),
     ("gbk", ["今天早上开始下雨。", "我们等了很久。", "浅谈"])],
)  # fmt: skip
def test_short_files_are_judged_together(tmp_path, encoding, texts):
    contents = [text.encode(encoding) for text in texts]
    assert read_together(tmp_path, contents, EncodingHints()) == texts


def test_a_file_that_differs_from_those_beside_it_is_judged_alone(tmp_path):
    texts = [*RUSSIAN, *RUSSIAN, "Сегодня Маша и Петя идут в школу.", "да", "нет"]
    encodings = ["cp1251"] * 6 + ["koi8-r", "utf-8", "utf-16"]
    assert read_together(tmp_path, list(map(str.encode, texts, encodings)), EncodingHints(("ru",))) == texts


def test_each_alphabet_has_encodings_that_can_write_most_of_it():
    for alphabet in known_alphabets():
        for encoding in alphabet.usual[:1]:
            written = "".join(alphabet.letters).encode(encoding, "ignore").decode(encoding)
            assert len(written) >= 0.6 * len(alphabet.letters), alphabet.languages
    assert alphabets_of("PT-BR") == alphabets_of("pt") != []


def test_unicode_does_not_import_the_detector():
    script = (
        "import sys; from tts_torch.io.encodings import decode_text as read\n"
        "read('да'.encode()), read('да'.encode('utf-16')); print('chardet' in sys.modules)\n"
        "read('Привет, как дела'.encode('cp1251')); print('chardet' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == ["False", "True"]
