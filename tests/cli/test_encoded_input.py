import io

import pytest


def test_text_is_guided_by_the_language_and_takes_an_encoding(cli, tmp_path, monkeypatch):
    (file := tmp_path / "in.txt").write_bytes("El niño pidió más.".encode("cp850"))
    assert cli("text", "-l", "es", "-f", file)[1] == "el niño pidió más\n"
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO("año".encode("cp500"))))
    assert cli("text", "-l", "es", "--encoding", "cp500")[1] == "año\n"


def test_say_takes_an_encoding(cli, tmp_path):
    (file := tmp_path / "in.txt").write_bytes("Thank you.".encode("cp500"))
    for name, source in (("a", ["Thank you."]), ("b", ["-f", file, "--encoding", "cp500"])):
        assert cli("say", *source, "-v", "small", "-o", tmp_path / f"{name}.wav")[0] == 0
    assert (tmp_path / "a.wav").read_bytes() == (tmp_path / "b.wav").read_bytes()


@pytest.mark.parametrize("command", ["say", "text"])
def test_an_unknown_encoding_is_named(cli, command):
    code, _, error = cli(command, "Hello.", "-v", "small", "--encoding", "base64")
    assert code == 1
    assert "--encoding 'base64' is not a text encoding" in error
