"""One file of labels for a long recording, in its times."""

import re

import numpy as np
import pytest
import soundfile

from train.labels.exporting import export_labels
from train.labels.formats import read_phones, read_tiers
from train.labels.stage import apply_labels, list_label_files
from train.other_voices.stage import own_label_files
from train.support.fingerprints import fingerprint
from tts_torch.errors import TTSError
from tts_torch.io.textgrid import textgrid


@pytest.fixture
def aligned(from_chapters, tmp_path):
    prepared = from_chapters("prepared")
    assert export_labels(prepared.text, prepared.audio, prepared.alignments, tmp_path / "labels") == (3, 0)
    return prepared


def test_a_long_recording_gets_one_textgrid_in_its_own_times(aligned, chapters, tmp_path):
    files = {path.relative_to(tmp_path / "labels").as_posix(): path for path in (tmp_path / "labels").rglob("*.*")}
    assert files.keys() == {"clip.TextGrid", "=Léa/part 1.TextGrid", "two.TextGrid"}
    assert list(read_tiers(files["clip.TextGrid"].read_text())) == ["words", "phones"]
    tiers = read_tiers(files["two.TextGrid"].read_text())
    kept = [each for each in chapters.recordings if each.id.startswith("two") and each.id != "two-0004"]
    sound, rate = soundfile.read(kept[0].path)
    assert list(tiers) == ["sentences", "words", "phones"] and tiers["phones"][-1][1] == len(sound) / rate
    for (start, end, label), each in zip((row for row in tiers["sentences"] if row[2]), kept, strict=True):
        assert label == each.text and each.excerpt.start <= start < end <= each.excerpt.end
    vowels = [sound[round(start * rate) : round(end * rate)] for start, end, name in tiers["phones"] if name == "IY"]
    assert len(vowels) > 10 and min(map(np.std, vowels)) > 0.003


def test_its_labels_give_the_same_voice_until_they_are_corrected(aligned, from_chapters, tmp_path, capsys):
    labels, path = f"voice.labels={tmp_path / 'labels'}", tmp_path / "labels" / "two.TextGrid"
    assert fingerprint(from_chapters("prepared", labels).corpus) == fingerprint(aligned.corpus)
    printed = capsys.readouterr().err
    assert f"phones of {len(aligned.alignments)} of" in printed and "instead" not in printed

    tiers = read_tiers(path.read_text())
    phones = tiers["phones"]
    at = next(at for at in range(200, 300) if phones[at][2] and phones[at + 1][2] and np.diff(phones[at][:2]) > 0.05)
    (start, end, before), (_, after_end, after) = phones[at : at + 2]
    phones[at : at + 2] = [(start, end - 0.01, before), (end - 0.01, after_end, after)]
    phones[-3] = (*phones[-3][:2], "spn")
    path.write_text(textgrid(tiers, phones[-1][1]))
    assert (from_chapters("prepared", labels).corpus.bounds - aligned.corpus.bounds)[:, [0, 2]].abs().sum() == 4
    assert re.search(r"Aligned 1 instead where 'spn'.*\n  two.TextGrid at 0:0\d:\d\d", capsys.readouterr().err)


def test_another_tools_labels_of_the_whole_recording_are_shared_out(aligned, from_chapters, tmp_path, capsys):
    phones = read_phones((tmp_path / "labels" / "two.TextGrid").read_text())
    (folder := tmp_path / "other").mkdir()
    # They also cover what was not kept.
    rows = [f"{end:.4f} 125 {name.lower() or ('aa' if end - start > 1.5 else 'pau')}" for start, end, name in phones]
    (folder / "two.lab").write_text("#\n" + "\n".join(rows))
    from_chapters("labelled", f"voice.labels={folder}")
    assert int(re.search(r"Took the phones of (\d+)", capsys.readouterr().err)[1]) >= 14
    (folder / "two.lab").write_text("#\n900 125 pau\n901 125 ow\n")
    with pytest.raises(TTSError, match="no phone is labelled where the sentences are"):
        from_chapters("labelled", f"voice.labels={folder}")


def test_labels_do_not_bring_back_a_sentence_in_another_voice(aligned, from_chapters, tmp_path):
    number, files = aligned.audio.ids.index("two-0002"), list_label_files(aligned.text, str(tmp_path / "labels"))
    frames, none = from_chapters("even_frames"), [None] * len(aligned.audio.ids)
    labelled = apply_labels(own_label_files(files, aligned.audio, [number]), aligned.text, aligned.audio, frames, none)
    assert labelled.alignments.keys() == aligned.alignments.keys() - {number}


def test_seconds_of_a_ten_hour_recording_are_not_taken_for_ticks():
    assert read_phones("35999.5 35999.75 n\n35999.75 36000 ow\n")[-1] == (35999.75, 36000, "ow")
