"""A voice from long recordings names its units, and bans them, by the user's own files and their times."""

import json
from dataclasses import replace

import numpy as np
import pytest
import soundfile
import torch

from train.corpus.originals import original_id
from train.corpus.records import Excerpt
from train.corpus.silences import TrimMap
from train.evaluation.speaking import recording_numbers
from train.units.inventory import _starts_in_files
from train.voice.publishing import publish
from tts_torch import load_voice
from tts_torch.config import CLIPS_FORMAT, FORMAT
from tts_torch.features.acoustics import MEAN, VOICING
from tts_torch.store.bans import Ban, ban_mask, read_bans, write_bans
from tts_torch.store.manifest import read_manifest
from tts_torch.store.provenance import Provenance
from tts_torch.store.storage import read_voice


def sound_of(data, unit):
    return data.audio[data.inventory.start[unit] : data.inventory.end[unit]].numpy().astype(float)


def likeness(first, second):
    return first @ second / np.linalg.norm(first) / np.linalg.norm(second)


def voiced_units(data):
    return np.flatnonzero(data.inventory.acoustics[:, MEAN + VOICING].numpy() == 1)


def banned_times(folder):
    """Of the middles of the banned units."""
    provenance = Provenance(read_voice(folder))
    return provenance.seconds(np.flatnonzero(ban_mask(read_bans(folder), provenance))).mean(1)


def test_every_voiced_unit_is_the_sound_at_its_time_in_the_original(from_chapters, chapters):
    data = from_chapters("assembled")
    provenance, units = Provenance(data), voiced_units(data)
    files = {original_id(each): soundfile.read(each.path)[0] for each in chapters.recordings}
    assert provenance.names == list(files) and len(units) > 300
    for unit, (start, end) in zip(units, (provenance.seconds(units) * 16_000).round().astype(int), strict=True):
        original = files[provenance.names[provenance.recording[unit]]]
        assert likeness(sound_of(data, unit), original[start:end]) > 0.8, unit


def test_times_are_exact_after_thirteen_hours_at_48_khz(from_chapters):
    pieces = 13 * 3600 + np.array([[0.5, 1.5], [9.5, 10.5]])
    audio = replace(
        from_chapters("audio"), sample_rate=48_000, spans=[(4800, 100_800)], trim_maps=[TrimMap(5e4, pieces)]
    )
    start = torch.tensor([4000, 4801, 52_801])
    found = _starts_in_files(start, start + 500, torch.zeros(3, dtype=torch.long), audio)
    assert (found - 13 * 3600 * 48_000).tolist() == [23_200, 24_001, 456_001]


def test_only_a_voice_with_cut_recordings_needs_the_newest_format(from_chapters, voice_folder):
    assert from_chapters("assembled").manifest.format == FORMAT
    assert read_manifest(voice_folder).format == CLIPS_FORMAT


def test_explain_and_ban_take_the_original_and_evaluation_the_sentence(from_chapters, chapters, cli):
    folder = from_chapters("published")
    voice, sentence = load_voice(folder, "cpu"), chapters.recordings[-2]
    start, end = sentence.excerpt.start, sentence.excerpt.end

    def own_units():
        voice = load_voice(folder, "cpu")
        units = voice.explain(voice.synthesize(sentence.text))
        return [each for each in units if each.word and each.recording == "two" and start < each.source_start < end]

    before = len(own_units())
    assert before > 20
    (number,) = recording_numbers(voice._engine, [sentence.id])
    hidden = Provenance(read_voice(folder)).seconds(np.flatnonzero(voice._engine.data.inventory.recording == number))
    assert start - 0.2 < hidden.min() < hidden.max() < end + 0.2

    assert cli("ban", "-v", folder, "--recording", sentence.id)[1].startswith("Banned two from ")
    (ban,) = read_bans(folder)
    assert ban[1:] == (hidden.min().round(5), hidden.max().round(5)) and len(own_units()) < before / 4
    assert cli("ban", "-v", folder, "--undo", "--recording", "two")[0] == 0 and not read_bans(folder)
    assert cli("ban", "-v", folder, "--recording", "two", "--start", "0:00:20.5", "--end", "1:01")[0] == 0
    assert read_bans(folder) == [Ban("two", 20.5, 61)]
    code, _, errors = cli("ban", "-v", folder, "--recording", sentence.id, "--start", 0, "--end", 1)
    assert code == 1 and "no unit" in errors


def test_a_ban_outlasts_other_cuts(from_chapters, chapters, cli):
    folder = from_chapters("published")
    *earlier, first, second = chapters.recordings
    start, end = second.excerpt.start + 0.3, second.excerpt.start + 1
    cli("ban", "-v", folder, "--recording", "two", "--start", start, "--end", end)
    before, stored = banned_times(folder), (folder / "banned.json").read_text()
    both = replace(
        first, text=f"{first.text} {second.text}", excerpt=Excerpt("two", first.excerpt.start, second.excerpt.end)
    )
    from_chapters("bans", corpus=replace(chapters, recordings=[*earlier, both]))
    after = banned_times(folder)
    assert (folder / "banned.json").read_text() == stored and second.id not in read_voice(folder).speaker.recordings
    assert len(before) > 8 and abs(len(after) - len(before)) <= 3 and start <= after.min() < after.max() <= end


@pytest.mark.parametrize("overrides", [(), ("units.one_of_each=true",)])
def test_an_older_voices_ban_stays_on_its_sound(from_chapters, tmp_path, overrides):
    """Its times left out the two seconds by which the clip's silence was shortened."""
    data, audio = from_chapters("assembled", *overrides), from_chapters("audio")
    exact, trim_map, folder = Provenance(data), audio.trim_maps[0], tmp_path / "chapters"
    own = np.intersect1d(exact.units_of("clip"), voiced_units(data))
    own = own[exact.seconds(own)[:, 0].argsort()][[0, -1]]
    recorded_at = (trim_map.in_voice(data.inventory.recorded_at.numpy() / 16_000) * 16_000).round().astype(np.int64)
    starts = None if overrides else [-round(trim_map.pieces[0, 0] * 16_000)] * len(audio.ids)
    older = replace(
        data,
        inventory=replace(data.inventory, recorded_at=torch.from_numpy(recorded_at)),
        speaker=replace(data.speaker, sources=None, starts=starts),
    )
    times = Provenance(older).seconds(own)
    assert exact.seconds(own)[1, 0] - times[1, 0] > 1.5
    publish(older, folder)
    untouched = [Ban("clip"), Ban("gone", 1, 2)]
    write_bans(folder, [*(Ban("clip", *each) for each in times.tolist()), *untouched])
    for _ in range(2):
        from_chapters("bans", *overrides)
        bans = json.loads((folder / "banned.json").read_text())
        assert np.allclose([(each["start"], each["end"]) for each in bans[:2]], exact.seconds(own), atol=0.001)
        assert read_bans(folder)[2:] == untouched
