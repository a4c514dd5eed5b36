import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tts_torch.errors import TTSError
from tts_torch.io.encodings import decode_text, read_text

WESTERN = ["¿Qué pasó, señor?", "Não há informações", "It’s “fine” – he said…", "Größe", "Él está aquí", "été", "5 €"]
CHINESE = ["新工厂将提供就业机会。", "好", "a1|是", "我用iPhone打電話", "a1|你好\na2|再见"]


@pytest.mark.parametrize("text", WESTERN)
@pytest.mark.parametrize("encoding", ["cp1252", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_western_text(text, encoding):
    assert decode_text(text.encode(encoding)) == text


@pytest.mark.parametrize("text", [*CHINESE, "Él está aquí, señor."])
@pytest.mark.parametrize("encoding", ["gb18030", "utf-8", "utf-16"])
def test_chinese_encodings(text, encoding):
    assert decode_text(text.encode(encoding)) == text


@settings(derandomize=True, database=None, deadline=None, max_examples=50)
@given(st.lists(st.text(st.characters(categories=["L", "N", "P"]), min_size=1)), st.sampled_from(["\n", "\r\n", "\r"]))
def test_any_line_end_becomes_a_newline(lines, line_end):
    assert decode_text(line_end.join(lines).encode()) == "\n".join(lines)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("él\nestá aquí, señor\n".encode() + b"\xff", "line 3"),
        (bytes(range(128, 256)) * 2, "unknown encoding"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\xff\xe0\0\0\x01", "binary"),
        (b"RIFF\0\0\0\0WAVEfmt ", "binary"),
    ],
)
def test_what_cannot_be_read_is_refused_not_guessed(tmp_path, data, cause):
    (tmp_path / "in.txt").write_bytes(data)
    with pytest.raises(TTSError, match=rf"in\.txt.*{cause}.*UTF-8"):
        read_text(tmp_path / "in.txt")


def test_missing_file_is_named(tmp_path):
    with pytest.raises(TTSError, match=r"gone\.txt"):
        read_text(tmp_path / "gone.txt")
