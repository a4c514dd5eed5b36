import csv
import json
import shutil
from itertools import pairwise
from xml.etree import ElementTree

import numpy as np
import pytest
import soundfile
import torch
from PIL import Image

import tts_torch
from tts_torch.selection.layout import lay_out

TEXT = "Purple monkeys enjoy it, mostly. Thank you."


@pytest.fixture(scope="module")
def units(voice):
    return voice.explain(voice.synthesize(TEXT))


def test_subcosts_add_up_to_what_the_search_counted(voice):
    speech, engine = voice.synthesize("Purple monkeys enjoy it, mostly."), voice._engine
    reports = voice.explain(speech)
    segments = engine.packer.pack([spoken.utterance for _, spoken in speech.placed_sentences()])
    targets = engine.predictor.predict(segments, lay_out(segments, engine.parts), engine.device)
    chosen, costs, inventory = (
        torch.tensor([[each.unit] for each in reports]),
        engine.selector.costs,
        engine.selector.inventory,
    )
    target, join = (
        costs.target_cost(targets, chosen, inventory),
        costs.join_cost(targets, chosen.roll(1, 0), chosen, inventory),
    )
    assert [sum(each.target.values()) for each in reports] == pytest.approx(target.flatten().tolist(), abs=1e-4)
    assert [sum(each.join.values()) for each in reports] == pytest.approx(join.flatten().tolist(), abs=1e-4)


def test_a_unit_sounds_as_the_place_in_the_recording_that_it_names(voice, units, small_corpus):
    samples, rate = voice.synthesize(TEXT).samples, voice.sample_rate
    likeness = []
    for unit in (each for each in units if each.word and each.end - each.start > 0.04):
        recorded = soundfile.read(small_corpus / "wavs" / f"{unit.recording}.wav")[0]
        piece = samples[round(unit.start * rate) + 160 : round(unit.end * rate) - 160]
        around = recorded[round(unit.source_start * rate) : round(unit.source_end * rate)]
        windows = np.lib.stride_tricks.sliding_window_view(around, len(piece))
        likeness.append((windows @ piece / np.linalg.norm(windows, axis=1) / np.linalg.norm(piece)).max())
    assert np.median(likeness) > 0.95
    assert all(
        b.is_splice == ((a.recording, a.source_end) != (b.recording, b.source_start))
        for a, b in pairwise(units)
        if b.word
    )
    assert 120 < np.median([each.pitch for each in units if each.pitch]) < 300


def test_explain_prints_a_row_for_each_unit_wherever_the_text_stands(cli, units, tmp_path):
    code, table, _ = cli("say", "-o", tmp_path / "a.wav", "--explain", TEXT)
    rows = table.splitlines()[1:]
    assert code == 0 and len(rows) == len(units)
    assert all(
        f" {unit.unit} " in row and unit.recording in row and f"{unit.start:.3f}" in row
        for unit, row in zip(units, rows, strict=True)
    )


def test_explain_writes_tables_and_pictures(cli, units, tmp_path):
    for suffix in ("json", "csv", "svg", "png"):
        assert cli("say", TEXT, "-o", tmp_path / "a.wav", "--explain", tmp_path / f"units.{suffix}")[0] == 0
    assert [tts_torch.UnitReport(**entry) for entry in json.loads((tmp_path / "units.json").read_text())] == units
    rows = list(csv.DictReader((tmp_path / "units.csv").read_text().splitlines()))
    for name in units[0].join:
        assert [float(row[f"join.{name}"]) for row in rows] == pytest.approx([u.join[name] for u in units], abs=1e-4)
    notes = {title.text.split(",")[0] for title in ElementTree.parse(tmp_path / "units.svg").findall(".//{*}title")}
    assert notes == {f"unit {unit.unit}" for unit in units if unit.end > unit.start}
    assert len(Image.open(tmp_path / "units.png").getcolors(100_000)) > 5


@pytest.fixture
def copy(voice_folder, tmp_path):
    return shutil.copytree(voice_folder, tmp_path / "copy")


def chosen(folder):
    voice = tts_torch.load_voice(folder)
    return voice.explain(voice.synthesize(TEXT))


def test_a_banned_unit_is_not_chosen_until_it_is_allowed_again(cli, copy, units):
    bad = next(unit for unit in units if unit.phone == "N")
    assert cli("ban", "-v", copy, bad.unit)[0] == 0
    assert bad.unit not in {unit.unit for unit in chosen(copy)}
    assert tts_torch.load_voice(copy)._engine.selector.banned.nonzero()[0].tolist() == [bad.unit]
    assert cli("ban", "-v", copy)[1].startswith(f"{bad.recording} from {bad.source_start:.3f}")
    assert cli("ban", "-v", copy, "--undo", bad.unit)[0] == 0
    assert [unit.unit for unit in chosen(copy)] == [unit.unit for unit in units]


def test_a_recording_can_be_banned_whole(cli, copy, units):
    name = next(unit.recording for unit in units if unit.phone == "N")
    assert cli("ban", "-v", copy, "--recording", name)[0] == 0
    assert name not in {unit.recording for unit in chosen(copy) if unit.phone in ("N", "T", "IY")}
    assert cli("ban", "-v", copy, "--clear")[0] == 0 and "Nothing" in cli("ban", "-v", copy)[1]


def test_a_ban_outlasts_moved_cuts_and_lost_recordings(copy, units):
    bad = max((unit for unit in units if unit.phone == "N"), key=lambda unit: unit.source_end - unit.source_start)
    moved = {"recording": bad.recording, "start": bad.source_start + 0.005, "end": bad.source_end + 0.005}
    (copy / "banned.json").write_text(json.dumps([moved, {"recording": "gone"}]), encoding="utf-16")
    assert bad.unit not in {unit.unit for unit in chosen(copy)}
    (copy / "banned.json").write_text('[{"unit": 3}]')
    with pytest.raises(tts_torch.TTSError, match="Correct or delete"):
        tts_torch.load_voice(copy)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([1, 10**30], "no unit"),
        (["--recording", "p0"], "nearest names"),
        (["--recording", "p01", "--start", 500], "no unit"),
        (["--start", 1], "--recording"),
        (["--undo", 1], "None of these"),
    ],
)
def test_a_bad_ban_changes_nothing(cli, copy, arguments, cause):
    code, _, errors = cli("ban", "-v", copy, *arguments)
    assert code == 1 and cause in errors and not (copy / "banned.json").exists()
