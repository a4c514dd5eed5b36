import errno
import os
import shutil

import numpy as np
import pytest
import soundfile

from train.corpus.folders import read_folder
from train.recording.folder import EARLIER, HIDDEN, SCRIPT, locked
from tts_torch.errors import TTSError


@pytest.fixture
def texts_in(settings):
    def read(root):
        corpus = read_folder(str(root), settings.voice, "en")
        assert not corpus.faults and not corpus.uncut
        return sorted(each.text for each in corpus.recordings)

    return read


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_the_folder_is_a_corpus_and_earlier_takes_are_kept_out_of_it(
    begin, connect, send, script, spoken, root, texts_in
):
    http = connect(begin(script))
    for number in (0, 3):
        assert send(http, number, spoken[number].samples).json()["is_saved"]
    first = http.get("/takes/3").content
    for _ in ("a redo", "the same again, as after a lost reply"):
        send(http, 3, spoken[3].samples / 2)
    assert [path.read_bytes() for path in (root / HIDDEN / EARLIER).iterdir()] == [first]
    assert texts_in(root) == sorted([spoken[0].text, spoken[3].text])
    second = http.get("/takes/3").content
    assert http.delete("/takes/3").json()["view"]["recorded"] == [0]
    assert texts_in(root) == [spoken[0].text] and second in contents(root).values()


def test_a_take_is_lossless(begin, connect, send, script, spoken):
    session, samples = begin(script), (spoken[0].samples.astype(float) * 2**23).round() / 2**23
    send(connect(session), 0, samples)
    saved, rate = soundfile.read(session.folder.take(0))
    assert rate == spoken[0].rate and len(saved) > rate and (saved + 0.0).tobytes() in (samples + 0.0).tobytes()


def test_a_queried_take_replaces_nothing_unless_it_is_kept(begin, connect, send, script, spoken):
    http = connect(begin(script))
    send(http, 0, spoken[0].samples)
    good, reply = http.get("/takes/0").content, send(http, 0, spoken[0].samples / 40).json()
    assert not reply["is_saved"] and "too quiet" in reply["advice"][0] and http.get("/takes/0").content == good
    assert send(http, 0, spoken[0].samples / 40, keep="true").json()["is_saved"]
    assert http.get("/takes/0").content != good


def test_the_users_files_stay_and_are_read_too(begin, connect, send, script, spoken, root, texts_in, tmp_path):
    root.mkdir()
    soundfile.write(root / "s0001.wav", spoken[9].samples, spoken[9].rate)
    (root / "metadata.csv").write_text(f"s0001|{spoken[9].text}\n")
    outside = tmp_path / "outside"
    outside.write_text("Mine.")
    before, session = contents(root) | {outside: b"Mine."}, begin(script)
    session.folder.take(0).parent.mkdir()
    for path in (session.folder.take(0), session.folder.transcript(0)):
        path.symlink_to(outside)
    send(connect(session), 0, spoken[0].samples)
    assert before.items() <= contents(tmp_path).items()
    assert texts_in(root) == sorted([spoken[0].text, spoken[9].text]) and session.view["other_recordings"] == 1


def test_a_script_in_the_folder_asks_for_no_audio(begin, connect, send, script, spoken, root, texts_in):
    root.mkdir()
    send(connect(begin(shutil.copy(script, root))), 1, spoken[1].samples)
    assert texts_in(root) == [spoken[1].text]


def test_no_linked_folder_is_written_through(begin, connect, send, script, spoken, root, tmp_path):
    (elsewhere := tmp_path / "elsewhere").mkdir()
    root.mkdir()
    (root / HIDDEN).symlink_to(elsewhere)
    with pytest.raises(TTSError, match="is a link"):
        begin(script)
    (root / HIDDEN).unlink()
    session = begin(script)
    session.folder.take(0).parent.symlink_to(elsewhere)
    assert "is a link" in send(connect(session), 0, spoken[0].samples).text
    assert not list(elsewhere.iterdir())


def test_a_full_disk_changes_nothing(begin, connect, send, script, spoken, root, monkeypatch):
    def fail(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    http = connect(begin(script))
    send(http, 0, spoken[0].samples)
    before = contents(root)
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fail)
        for reply in (send(http, 0, spoken[0].samples / 2), http.post("/phrases", json={"text": "Hello."})):
            assert reply.status_code == 507 and "disk is full" in reply.text
    assert contents(root) == before
    assert send(http, 0, spoken[0].samples / 2).json()["is_saved"]


def test_resuming_mends_a_take_that_lacks_its_text(begin, connect, send, script, spoken, root, texts_in):
    session = begin(script)
    before = send(connect(session), 2, spoken[2].samples).json()["view"]
    session.folder.transcript(2).unlink()
    after = begin().view
    assert after | {"time": 0} == before | {"time": 0} and after["resume_at"] == 3
    assert 0 < after["covered"] < after["diphones"] and after["seconds"] > 1
    assert texts_in(root) == [spoken[2].text]


def test_a_second_server_and_a_damaged_script_are_named(begin, script, root):
    begin(script)
    with pytest.raises(TTSError, match=r"Another train\.record"), locked(root):
        pass
    (root / HIDDEN / SCRIPT).write_text('{"language": "en", "tag": "../up"}')
    with pytest.raises(TTSError, match="is damaged"):
        begin()


def test_phrases_stay_text(begin, connect, send, script, spoken, root, texts_in):
    typed = ['Left | "right"', "<b>Bold</b> & co", "Two\r\nlines\0here", "=SUM(A1;B2)", "Thanks 😀", "Zoe\u0308"]
    http = connect(begin(script))
    for text in typed:
        number = http.post("/phrases", json={"text": text}).json()["number"]
        send(http, number, spoken[0].samples, keep="true")
    assert texts_in(root) == sorted([*typed[:2], "Two lines here", *typed[3:5], "Zoë"])
    assert http.post("/phrases", json={"text": " Thanks  😀"}).json()["number"] == number - 1
    for text, reason in (("", "no words"), ("😀 |", "no words"), ("你好", "no words"), ("banana " * 80, "too long")):
        assert reason in http.post("/phrases", json={"text": text}).text
    assert sum(each["is_phrase"] for each in begin().view["prompts"]) == len(typed)


def test_the_most_useful_sentences_have_no_take(begin, connect, send, script, spoken):
    session = begin(script)
    best = session.most_useful()[0]
    send(connect(session), best, spoken[best].samples, keep="true")
    assert np.setdiff1d(range(6), session.most_useful()).tolist() == [best]
