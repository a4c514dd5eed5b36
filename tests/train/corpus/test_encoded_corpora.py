import gzip
from dataclasses import replace

import pytest

from train.config.arguments import quote_override
from train.config.settings import VoiceSettings
from train.corpus import read_corpus
from train.corpus.transcripts import read_lexicon, read_transcripts
from train.subset import read_options
from tts_torch.errors import TTSError
from tts_torch.io.encodings import EncodingHints
from tts_torch.text.alphabet import encoding_hints

RUSSIAN = {"a1": "Поезд уже ушёл со станции.", "a2": "Мы ждём следующий.", "a3": "Да"}
SLOVAK = EncodingHints(("sk",), option="voice.encoding=")
VOICE = VoiceSettings("mine", None, None, {}, None, None, None, 1.0, 0.0)


def texts(folder, files, hints):
    for name, content in {"a1.wav": b"", "a2.wav": b"", "a3.wav": b"", **files}.items():
        (folder / name).write_bytes(content)
    corpus = read_corpus(folder, hints=hints)
    return {recording.id: recording.text for recording in corpus.recordings}


def table(rows, encoding):
    return "".join(f"{name}|{text}\r\n" for name, text in rows.items()).encode(encoding)


def beside(rows, encoding):
    return {f"{name}.txt": text.encode(encoding) for name, text in rows.items()}


@pytest.mark.parametrize("encoding", ["cp1251", "koi8-r", "cp866"])
@pytest.mark.parametrize(
    "layout",
    [
        lambda *given: {"metadata.csv": table(*given)},
        lambda *given: {"metadata.csv.gz": gzip.compress(table(*given))},
        beside,
    ],
)
def test_every_layout_is_decoded(tmp_path, layout, encoding):
    assert texts(tmp_path, layout(RUSSIAN, encoding), EncodingHints(("ru",))) == RUSSIAN


@pytest.mark.parametrize("layout", [lambda *given: {"metadata.csv": table(*given)}, beside])
def test_doubt_stops_the_reading_until_the_encoding_is_named(tmp_path, layout):
    rows = {"a1": "koža", "a2": "koža.", "a3": "ano"}
    with pytest.raises(TTSError, match=r"iso8859-2 \('koža'\) or cp1250 \('koľa'\).*voice\.encoding=iso8859-2"):
        texts(tmp_path, layout(rows, "iso8859-2"), SLOVAK)
    assert texts(tmp_path, {}, replace(SLOVAK, encoding="latin2")) == rows


def test_doubt_about_a_licence_or_notes_stops_nothing(tmp_path):
    rows, doubtful = {"a1": "raz", "a2": "dva", "a3": "tri"}, "koža".encode("iso8859-2")
    files = {"metadata.csv": table(rows, "ascii"), "LICENSE": doubtful, "notes.txt": doubtful}
    assert texts(tmp_path, files, SLOVAK) == rows
    assert read_corpus(tmp_path, hints=SLOVAK).licence == "koža"


def test_the_voice_s_encoding_reaches_its_transcripts_and_lexicon(tmp_path):
    (tmp_path / "a1.wav").touch()
    (tmp_path / "metadata.csv").write_bytes("a1|Se llama Ibáñez.".encode("mac-roman"))
    (lexicon := tmp_path / "words.dict").write_bytes("večer B AY1".encode("cp1250"))
    voice = replace(VOICE, corpus=str(tmp_path), encoding="macintosh")
    assert read_transcripts(voice, "es").corpus.recordings[0].text == "Se llama Ibáñez."
    assert read_lexicon(replace(VOICE, lexicon=str(lexicon), encoding="cp1250"), "it") == "večer B AY1"
    assert read_lexicon(replace(VOICE, lexicon=str(lexicon)), "sl") == "večer B AY1"
    with pytest.raises(TTSError, match=r"voice\.encoding='hex' is not a text encoding"):
        read_transcripts(replace(voice, encoding="hex"), "es")


@pytest.mark.parametrize("name", ["dictionary.txt", "spelling.tsv"])
def test_an_added_language_shows_its_letters_and_not_its_phones(tmp_path, monkeypatch, name):
    monkeypatch.setenv("TTS_TORCH_LANGUAGES", str(tmp_path))
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine" / name).write_text("# è\nč\ttʃ\nž\tʒ è\n", encoding="utf-8")
    rows = {"a1": "večer", "a2": "noc", "a3": "dan"}
    assert texts(tmp_path, {"metadata.csv": table(rows, "cp1250")}, encoding_hints(["mine"], None, "")) == rows


def test_a_code_page_s_number_stays_text():
    assert quote_override("voice.encoding=1251") == "voice.encoding='1251'"
    assert [read_options({"encoding": each}).encoding for each in ("1251", "null")] == ["1251", None]


def test_the_letters_that_a_voice_carries_count_before_an_added_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("TTS_TORCH_LANGUAGES", str(tmp_path))
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine" / "spelling.tsv").write_text("è\tɛ\n", encoding="utf-8")
    (tmp_path / "stored-1").write_text("č\ttʃ\n", encoding="utf-8")
    assert encoding_hints(["mine"], None, "", {"language/mine/spelling.tsv": tmp_path / "stored-1"}).letters() == "č"
