import csv
import gzip
import io
from pathlib import Path

import numpy as np
import pytest
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st

from train.corpus import read_corpus
from train.corpus.tables import parse_table
from tts_torch.errors import TTSError

SHARED = Path(__file__).parents[4] / "shared" / "corpora"
TEXTS = {"a1": "Hello, señor.", "a2": 'Say "no" twice.', "a3": "Yes; well."}
AUDIO = {f"wavs/{name}.wav": "" for name in TEXTS}


def corpus_of(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_corpus(folder)


def texts(corpus):
    return {recording.id: recording.text for recording in corpus.recordings}


def rows(template):
    return "".join(template.format(id=name, ID=name.upper(), text=text) + "\n" for name, text in TEXTS.items())


LAYOUTS = {
    "ljspeech": {"metadata.csv": rows("{id}|{text}")},
    "normalised column": {"metadata.csv": rows("{id}|{id} 1|{text}")},
    "blank normalised column": {"metadata.csv": rows("{id}|{text}|")},
    "speaker column": {"metadata.csv": rows("{id}|Ann|{text}")},
    "speaker last": {"metadata.csv": rows("{id}|{text}|Ann")},
    "festvox": {"etc/txt.done.data": rows('( {id} "{text}" )').replace('"no"', r"\"no\"")},
    "unquoted commas": {"t.csv": rows("{id},{text}")},
    "padded commas": {"t.csv": rows("{id}, {text}")},
    "unquoted semicolons": {"t.csv": "sep=;\n" + rows("{id};{text};;")},
    "title and header": {"t.csv": "My voice,,\n\nfile,text,seconds\n,,\n" + rows("{ID}.WAV,{text},1.5")},
    "text first": {"t.tsv": rows("{text}\t{id}")},
    "common voice": {"t.tsv": "client_id\tpath\tsentence\n" + rows("longer-than-any-of-the-texts\t{id}.mp3\t{text}")},
    "foreign paths": {"t.txt": rows("C:\\voice\\wavs\\{id}.wav|{text}")},
    "spaces": {"text": rows("{id} {text}")},
    "utf-16": {"t.tsv": rows("{id}\t{text}\r\n").encode("utf-16")},
    "windows-1252": {"t.tsv": rows("{id}\t{text}").encode("cp1252")},
    "split tables": {"train.txt": "a1|Hello, señor.\na3|Yes; well.", "val.txt": 'a2|Say "no" twice.'},
    "txt sidecars": {f"wavs/{name}.txt": text for name, text in TEXTS.items()},
    "lab sidecars": {f"wavs/{name}.lab": text for name, text in TEXTS.items()},
    "folder of texts": {f"txt/{name}.txt": text for name, text in TEXTS.items()},
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_give_the_same_corpus(tmp_path, layout):
    clutter = {"wavs/._a1.wav": b"\0\5", "._t.csv": b"\0\5", "README.txt": "Read me, please.\nSee a1, too."}
    corpus = corpus_of(tmp_path / "mi voz é", AUDIO | LAYOUTS[layout] | clutter)
    assert (texts(corpus), corpus.faults) == (TEXTS, [])


@settings(derandomize=True, database=None, deadline=None, max_examples=60)
@given(
    st.lists(st.from_regex(r'[A-Z][a-zé ,;"\t]{0,20}[a-z]', fullmatch=True), min_size=1, max_size=4),
    st.sampled_from(",;\t"),
    st.sampled_from([csv.QUOTE_ALL, csv.QUOTE_MINIMAL]),
)
def test_what_a_spreadsheet_writes_is_read_back(sentences, delimiter, quoting):
    table = {f"take{index}": sentence for index, sentence in enumerate(sentences)}
    file = io.StringIO()
    csv.writer(file, delimiter=delimiter, quoting=quoting, lineterminator="\n").writerows(table.items())
    assert dict(parse_table(file.getvalue(), table)) == table


def test_unmatched_quotation_mark_and_line_break_in_a_cell(tmp_path):
    corpus = corpus_of(tmp_path, AUDIO | {"t.csv": 'a1,"Open\na2,Shut"\na3,"Two\nlines"\n'})
    assert texts(corpus) == {"a1": '"Open', "a2": 'Shut"', "a3": "Two lines"}


def test_numbered_files_whose_zeros_a_spreadsheet_dropped(tmp_path):
    corpus = corpus_of(tmp_path, {"001.wav": "", "002.wav": "", "t.csv": "1,One.\n2,Two."})
    assert texts(corpus) == {"001": "One.", "002": "Two."}


def test_faults_are_named_and_the_rest_is_kept(tmp_path):
    table = "a0|No audio.\na1|One.\nA1.wav|Other.\na2|\na4|Four.\na5|Five.\na5|Five.\n"
    extra = {"wavs/a4.wav": "", "wavs/a5.wav": "", "lab/a3.lab": "#\n0.1 125 pau\n0.2 125 ah\n"}
    corpus = corpus_of(tmp_path, AUDIO | extra | {"metadata.csv": table})
    assert texts(corpus) == {"a4": "Four.", "a5": "Five."}
    causes = {"a0": "audio file is missing", "a1": "duplicate", "a2": "no spoken", "a3": "transcript is missing"}
    assert [fault.id for fault in corpus.faults] == [*causes, "a5"]
    assert all(cause in fault.reason for cause, fault in zip(causes.values(), corpus.faults, strict=False))


def test_namesakes_in_sub_folders(tmp_path):
    files = {"x/1.wav": "", "x/1.txt": "Ex.", "y/1.wav": "", "y/1.txt": "Why.", "x/2.wav": "", "y/2.wav": ""}
    corpus = corpus_of(tmp_path, files | {"t.csv": "2|Which?", "x/3.txt": "Lost.", "y/3.wav": ""})
    assert texts(corpus) == {"x/1": "Ex.", "y/1": "Why."}
    assert [fault.id for fault in corpus.faults] == ["x/2", "y/2", "y/3"]


def test_asterisk_prompts_become_what_is_spoken(tmp_path):
    prompts = {
        "help": ("press * to pause, or #.", "press star to pause, or pound."),
        "digits/second": ("second (note: not 2)", "second"),
        "letters/at": ("at [@]", "at"),
        "dial": ("Options: dial 8500 at 28.8, or H.323.", "Options: dial 8 5 0 0 at 28.8, or H 3 2 3."),
        "beep": ("<beep ascending>", ""),
    }
    table = "; Sounds: English\n\nsecond: Second.\n" + "".join(f"{n}: {text}\n" for n, (text, _) in prompts.items())
    audio = {f"{name}.g722": "xx" for name in prompts}
    soundfile.write(tmp_path / "help.wav", np.zeros(80), 8000)
    corpus = corpus_of(tmp_path, audio | {"core-sounds-en.txt.gz": gzip.compress(table.encode())})
    assert texts(corpus) == {name: spoken for name, (_, spoken) in prompts.items() if spoken}
    assert [fault.id for fault in corpus.faults] == ["beep", "second"]
    assert {recording.path.suffix for recording in corpus.recordings} == {".g722"}


def test_licence_comes_from_the_folder(tmp_path):
    corpus = corpus_of(tmp_path, AUDIO | LAYOUTS["ljspeech"] | {"COPYING.txt": "By Ann.\nFree.\n"})
    assert corpus.credit == corpus.licence == "By Ann.\nFree."


def test_linked_folders_are_followed_without_looping(tmp_path):
    corpus_of(tmp_path / "real", AUDIO | LAYOUTS["ljspeech"])
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/wavs").symlink_to(tmp_path / "real/wavs")
    (tmp_path / "mine/loop").symlink_to(tmp_path / "mine")
    assert texts(corpus_of(tmp_path / "mine", LAYOUTS["ljspeech"])) == TEXTS


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({}, "does not exist"),
        ({"metadata.csv": "a1|One."}, "has no recordings"),
        (AUDIO, "Add a metadata.csv"),
        (AUDIO | {"t.csv": "a1,Ann,1.5\na2,Ann,2\na3,Ann,1"}, "Add a metadata.csv"),
        (AUDIO | {"t.csv": b"PK\3\4\0\0\0\0 zipped"}, r"t\.csv.*UTF-8"),
    ],
)
def test_unusable_corpus(tmp_path, files, message):
    with pytest.raises(TTSError, match=message):
        corpus_of(tmp_path / "corpus", files)


@pytest.mark.skipif(not SHARED.is_dir(), reason="the reference corpora are not at ../shared")
@pytest.mark.parametrize(
    ("name", "count"),
    [("arctic-slt", 1132), ("arctic-bdl", 593), ("es-dona", 195), ("zh-aishell", 375), ("ca-tuxpaint", 917)],
)
def test_real_corpora(name, count):
    assert len(read_corpus(SHARED / name).recordings) == count


def test_a_text_file_whose_recording_is_gone_is_named(tmp_path):
    (tmp_path / "here.wav").touch()
    for name in ("here", "gone", "README"):
        (tmp_path / f"{name}.txt").write_text("Some words.")
    (fault,) = read_corpus(tmp_path).faults
    assert fault.id == "gone" and "audio file is missing" in fault.reason
