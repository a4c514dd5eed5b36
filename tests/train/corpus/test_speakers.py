"""Tables that name their speakers."""

import hashlib

import numpy as np
import pytest
import soundfile

from train.corpus import read_corpus
from train.corpus.transcripts import read_transcripts
from tts_torch.errors import TTSError

TEXTS = ["Go on.", "Yes, it is.", "Not yet?", "We will see.", "So be it.", "Try it, do."]
NAMES = ["Maria Antònia Puig", "Bartholomew"]
HASHES = [hashlib.sha512(name.encode()).hexdigest() for name in NAMES]
WHO = [0, 1, 0, 0, 1, 0]

# The file, its header, a row, and what the two speakers are called.
LAYOUTS = {
    "piper": ("metadata.csv", "", "{id}|{who}|{text}", NAMES),
    "padded": ("metadata.csv", "", "{id} | {who} | {text}", NAMES),
    "numbered": ("train.txt", "", "wavs/{id}.wav|{who}|{text}", ["14", "3"]),
    "speaker last": ("metadata.csv", "", "{id}|{text}|{who}", NAMES),
    "numbered last": ("train.txt", "", "{id}|{text}|{who}", ["0", "1"]),
    "after both texts": ("metadata.csv", "", "{id}|{text}|{text}|{who}", NAMES),
    "with a language": ("all.list", "", "{id}|{who}|EN|{text}", NAMES),
    "speaker first": ("t.tsv", "", "{who}\t{id}\t{text}", HASHES),
    "commas": ("t.csv", "", "{id},{who},{text}", NAMES),
    "coqui": ("metadata.csv", "audio_file|text|speaker_name|emotion_name", "{id}.wav|{text}|{who}|neutral", NAMES),
    "unquoted commas": ("t.csv", "file,text,Speaker ID", "{id},{text},{who}", ["p225", "p226"]),
    "unknown text header": ("t.csv", "archivo;hablante;frase", "{id};{who};{text}", NAMES),
    "common voice": ("validated.tsv", "client_id\tpath\tsentence\tup_votes", "{who}\t{id}.mp3\t{text}\t2", HASHES),
}


def write(folder, files, audio=None):
    for name in audio or [f"wavs/r{number}.wav" for number in range(len(TEXTS))]:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        soundfile.write(folder / name, np.zeros(6000), 1000)
    for name, lines in files.items():
        (folder / name).write_text("\n".join(lines), encoding="utf-8")
    return folder


def table(layout="piper", who=WHO, texts=TEXTS):
    file, header, row, names = LAYOUTS[layout]
    return {file: [header, *(row.format(id=f"r{n}", who=names[who[n]], text=text) for n, text in enumerate(texts))]}


def said(corpus):
    return {int(each.id[1:]): each.text for each in corpus.recordings}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_several_speakers_are_named_and_one_can_be_chosen(tmp_path, layout):
    first, second = (name[:12] if name in HASHES else name for name in LAYOUTS[layout][-1])
    listed = rf"2 speakers: {first} \(4 recordings, 0.4 min\), {second} \(2 recordings, 0.2 min\).*voice\.speaker="
    with pytest.raises(TTSError, match=listed):
        read_corpus(write(tmp_path, table(layout)))
    corpus = read_corpus(tmp_path, second.upper())
    assert (said(corpus), corpus.faults) == ({1: TEXTS[1], 4: TEXTS[4]}, [])
    assert said(read_corpus(tmp_path, "all")) == dict(enumerate(TEXTS))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_one_speaker_needs_no_choice_and_is_never_the_text(tmp_path, layout):
    corpus = read_corpus(write(tmp_path, table(layout, who=[0] * 6, texts=[*TEXTS[:5], ""])))
    assert said(corpus) == dict(enumerate(TEXTS[:5]))
    assert [fault.id for fault in corpus.faults] == ["r5"]


@pytest.mark.parametrize(
    ("row", "cells", "texts"),
    [
        ("{id}|{text}|{cell}", ["1.5", "2.0"] * 3, TEXTS),
        ("{id}|{text}|{cell}", [1, 3, 2, 3, 2, 3], TEXTS),
        ("{id}|{cell}|{text}", [7, 8] * 3, ["seven", "eight"] * 3),
        ("{id}|{cell}|{text}", ["Yes", "No"] * 3, ["yes", "no"] * 3),
        ("{id}|{cell}|{text}", range(6), TEXTS),
        ("{id}\t{text}\t{cell}", ["1.5", "2.0"] * 3, ["stop", "go"] * 3),
    ],
)
def test_lengths_numbers_and_written_forms_are_not_speakers(tmp_path, row, cells, texts):
    rows = [row.format(id=f"r{n}", cell=cell, text=texts[n]) for n, cell in enumerate(cells)]
    assert said(read_corpus(write(tmp_path, {"metadata.csv": rows}))) == dict(enumerate(texts))


def test_a_header_says_that_a_column_is_not_the_speaker(tmp_path):
    rows = ["file|mood|text", *table()["metadata.csv"]]
    assert said(read_corpus(write(tmp_path, {"metadata.csv": rows}))) == dict(enumerate(TEXTS))


def test_a_few_words_said_by_several_speakers(tmp_path):
    write(tmp_path, table(who=[0, 0, 0, 1, 1, 1], texts=["up", "down", "left"] * 2))
    assert said(read_corpus(tmp_path, NAMES[1])) == {3: "up", 4: "down", 5: "left"}


def test_more_speakers_than_words(tmp_path):
    rows = [f"r{n}|speaker{n // 2}|{('up', 'down')[n % 2]}" for n in range(6)]
    assert said(read_corpus(write(tmp_path, {"t.csv": rows}), "speaker1")) == {2: "up", 3: "down"}


def test_a_broken_row_does_not_hide_the_speakers(tmp_path):
    rows = [*table()["metadata.csv"][:-1], "r5|Was it the wrong way round?|Bartholomew"]
    with pytest.raises(TTSError, match="speakers: Maria"):
        read_corpus(write(tmp_path, {"metadata.csv": rows}))


def test_a_table_of_speakers_alone_goes_with_texts_beside_the_audio(tmp_path):
    files = {f"wavs/r{n}.txt": [text] for n, text in enumerate(TEXTS)}
    write(tmp_path, files | {"who.tsv": ["file\tspeaker", *(f"r{n}\t{NAMES[who]}" for n, who in enumerate(WHO))]})
    assert said(read_corpus(tmp_path, NAMES[1])) == {1: TEXTS[1], 4: TEXTS[4]}


def test_numbered_speakers_are_not_taken_for_numbered_files(tmp_path):
    rows = [f"{n}|{who}|{TEXTS[n]}" for n, who in enumerate(WHO)]
    corpus = read_corpus(write(tmp_path, {"t.csv": rows}, [f"{n}.wav" for n in range(5)]), "1")
    assert {each.id: each.text for each in corpus.recordings} == {"1": TEXTS[1], "4": TEXTS[4]}


def test_speakers_are_counted_across_tables_and_only_where_they_have_audio(tmp_path):
    rows = table(who=[0, 0, 0, 1, 1, 1])["metadata.csv"]
    durations = ["clip\tduration[ms]", *(f"r{n}.wav\t6000" for n in range(6))]
    write(tmp_path, {"train.txt": rows[:4], "val.txt": rows[4:], "clip_durations.tsv": durations})
    assert said(read_corpus(tmp_path, NAMES[0])) == dict(enumerate(TEXTS[:3]))
    for number in (3, 4, 5):
        (tmp_path / f"wavs/r{number}.wav").unlink()
    assert said(read_corpus(tmp_path)) == dict(enumerate(TEXTS[:3]))


def test_a_short_table_in_which_no_speaker_comes_twice(tmp_path):
    with pytest.raises(TTSError, match="2 speakers: ines"):
        read_corpus(write(tmp_path, {"val.txt": ["r0|ines|Go on.", "r1|omar|So be it."]}))


def test_a_recording_of_an_unknown_speaker_is_left_out(tmp_path):
    rows = table()["metadata.csv"]
    corpus = read_corpus(write(tmp_path, {"metadata.csv": [*rows[:-1], f"r5|{TEXTS[5]}"]}), NAMES[0])
    assert list(said(corpus)) == [0, 2, 3]
    assert [(fault.id, "speaker is in doubt" in fault.reason) for fault in corpus.faults] == [("r5", True)]


def test_speakers_with_a_folder_each_and_the_same_file_names(tmp_path):
    takes = [(name, number) for name in ("ines", "omar") for number in range(3)]
    rows = [f"r{number}|{name}|{TEXTS[number]}" for name, number in takes]
    corpus = read_corpus(write(tmp_path, {"t.csv": rows}, [f"{name}/r{n}.wav" for name, n in takes]), "omar")
    assert [each.path for each in corpus.recordings] == [tmp_path / f"omar/r{n}.wav" for n in range(3)]
    assert not corpus.faults


def test_the_list_is_bounded_and_begins_with_the_most_recorded(tmp_path):
    rows = ["path,speaker,text", *(f"r{n},s\x1b{min(n, 29)},Go on." for n in range(32))]
    with pytest.raises(TTSError, match=r"30 speakers: s\?29 \(3 recordings.* and 20 more\.") as raised:
        read_corpus(write(tmp_path, {"t.csv": rows}, [f"r{n}.wav" for n in range(32)]))
    assert str(raised.value).count(" min)") == 10


@pytest.mark.parametrize(
    ("files", "message"),
    [
        (table(), "'Maria'. They name Maria Antònia Puig .*Bartholomew.*'voice.speaker=Maria Antònia Puig'"),
        (table(who=[1] * 6), "They name Bartholomew"),
        ({"metadata.csv": ["r0|Go on."]}, "name no speakers.*voice.speaker=null"),
        ({"metadata.csv": ["file|speaker|text"]}, "usable transcript"),
    ],
)
def test_a_speaker_who_is_not_there_is_an_error(tmp_path, files, message):
    with pytest.raises(TTSError, match=message):
        read_corpus(write(tmp_path, files), "Maria")


def test_the_setting_chooses_in_each_corpus_that_has_several(configure, tmp_path):
    several, one = write(tmp_path / "several", table()), write(tmp_path / "one", {"t.csv": ["r0|Hola."]})
    voice = configure(f"voice.corpus={several}", f"+voice.also.es={one}", f"voice.speaker={NAMES[0]}").voice
    assert list(read_transcripts(voice, "en").sentences) == ["r0", "r2", "r3", "r5", "es:r0"]
