import struct

import pytest

from benchmarks import code_pages


def write_catalogue(path, translation):
    texts = [b"", b"key", b"Content-Type: text/plain; charset=UTF-8\n", translation.encode()]
    places = [28 + 8 * len(texts) + sum(len(text) + 1 for text in texts[:count]) for count in range(len(texts))]
    index = b"".join(struct.pack("<2I", len(text), place) for text, place in zip(texts, places, strict=True))
    path.parent.mkdir(parents=True)
    path.write_bytes(struct.pack("<7I", 0x950412DE, 0, 2, 28, 44, 0, 0) + index + b"\0".join(texts) + b"\0")


def test_a_catalogue_counts_in_one_half_with_and_without_its_language(tmp_path, capsys):
    write_catalogue(tmp_path / "sl" / "LC_MESSAGES" / "app.mo", "večer")
    halves = {bool(code_pages.messages(tmp_path / "sl", part)): part for part in ("choose", "report")}
    code_pages.main(["--locales", str(tmp_path), "--part", halves[True]])
    known, unknown = (line.split("\t")[1:] for line in capsys.readouterr().out.splitlines()[1:])
    assert known == ["known", "2", "100.0%", "0.0%", "0.0%"]
    assert unknown == ["unknown", "2", "0.0%", "0.0%", "100.0%"]
    with pytest.raises(SystemExit):
        code_pages.main(["--locales", str(tmp_path), "--part", halves[False]])
    assert "has no translations" in capsys.readouterr().err
