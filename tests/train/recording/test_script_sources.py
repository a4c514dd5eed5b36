import pytest

from train.recording.sources import script_lines, shipped_script
from tts_torch.errors import TTSError
from tts_torch.text import load_language


def texts(session):
    return [prompt["text"] for prompt in session.view["prompts"]]


@pytest.mark.parametrize(
    ("content", "lines"),
    [
        ("s0001|One way.\r\n\r\ns0002|This | that.\n", ["One way.", "This | that."]),
        ("One way.\nThis | that.\n***\nGo on.", ["One way.", "This | that.", "Go on."]),
        ("a|Room 2.|Room two.\nb|Go on.|\n", ["Room two.", "Go on."]),
        ("s1|Yes.\ns2|No.\n", ["Yes.", "No."]),
        ("s1\tOne way.\ns2\tGo on.\nWait.", ["One way.", "Go on.", "Wait."]),
        ('s1,"Well, go."\ns2,Go on.\ns3,So, wait.', ["Well, go.", "Go on.", "So, wait."]),
        ("One way out.|s1|ok\nGo on now.|s2|ok", ["One way out.", "Go on now."]),
        ("Well, go.\nSo, wait.\n3,000 came.", ["Well, go.", "So, wait.", "3,000 came."]),
    ],
)
def test_the_forms_of_a_script(content, lines, tmp_path):
    assert script_lines(content, load_language("en"), tmp_path) == lines


def test_the_shipped_scripts(begin):
    assert shipped_script("es-419") == shipped_script("es")
    with pytest.raises(TTSError, match=r"no ready script for the language fr, only for ca, en, es, zh\. Add text="):
        shipped_script("fr")
    assert texts(begin()) == shipped_script("en").read_text().splitlines()


def test_a_text_goes_through_the_chooser(begin, tmp_path):
    prose = tmp_path / "prose.txt"
    prose.write_text("No. The cat sat on the mat. Which judge paid $25 for the beige shoes? The cat sat on the mat.")
    prompts = begin(text=prose).view["prompts"]
    assert [each["text"] for each in prompts] == [
        "Which judge paid $25 for the beige shoes?",
        "The cat sat on the mat.",
    ]
    assert "twenty five dollars" in prompts[0]["said_as"] and not prompts[1]["said_as"]


def test_a_folder_keeps_its_script_and_language(begin, script):
    first = texts(begin(script))
    assert texts(begin()) == texts(begin(script)) == first
    script.write_text(f"A new one.\n{first[0]}\n")
    session = begin(script)
    assert texts(session) == [*first, "A new one."] and session.view["resume_at"] == len(first)
    script.unlink()
    assert texts(begin(script)) == [*first, "A new one."]
    with pytest.raises(TTSError, match="begun in the language en, not es"):
        begin(language="es")


def test_bad_sources_make_no_folder(begin, root, tmp_path):
    (empty := tmp_path / "empty.txt").write_text("...\n")
    for arguments, reason in (
        ({"script": empty}, "no line to record"),
        ({"text": empty}, "no sentence to record"),
        ({"script": tmp_path / "absent.txt"}, "absent.txt"),
        ({"script": empty, "text": empty}, "Leave one out"),
    ):
        with pytest.raises(TTSError, match=reason):
            begin(**arguments)
    assert not root.exists()
