"""Choosing sentences for coverage."""

import shutil
from pathlib import Path

import numpy as np
import pytest

from train.corpus.transcripts import read_transcripts
from train.coverage import units
from train.coverage.greedy import COVERS, FREQUENCY_WEIGHTS, Criteria, choose, choose_randomly
from train.coverage.prompts import Prompts
from train.coverage.scripts import _new_ids, part_of_corpus, script_from_text
from train.coverage.stage import choose_share
from train.subset import read_options
from tts_torch.config import SpeakerData
from tts_torch.errors import TTSError
from tts_torch.text import load_language

SENTENCES = Path(__file__).parents[3] / "benchmarks" / "sentences.txt"


def sounds_of(texts):
    return units.describe_sounds((list(load_language("en").sentences(text)) for text in texts), ["en"])


def rows_of(script):
    return dict(line.split("|") for line in script.read_text(encoding="utf-8").splitlines())


@pytest.fixture(scope="module")
def sounds():
    return sounds_of(SENTENCES.read_text().splitlines())


def choose_slowly(sounds, count, criteria):
    levels = [sounds.units(kind) for kind in COVERS[criteria.cover]]
    chosen = []
    for _ in range(count):
        scores = np.zeros(len(sounds.seconds))
        for level, wanted in zip(levels, criteria.wanted, strict=False):
            had = np.bincount(level, np.isin(sounds.text, chosen))
            frequency = FREQUENCY_WEIGHTS[criteria.frequency](np.bincount(level).clip(min=1) / len(level))
            text, unit = np.divmod(np.unique(sounds.text.astype(int) * len(had) + level), len(had))
            scores += np.bincount(text, (wanted * frequency * criteria.divisor**-had)[unit])
        scores[chosen] = -1
        chosen.append(int((scores / sounds.seconds).argmax()))
    return chosen


@pytest.mark.parametrize("cover", COVERS)
@pytest.mark.parametrize("frequency", FREQUENCY_WEIGHTS)
def test_the_choice_is_that_of_scoring_every_sentence_at_every_step(sounds, cover, frequency):
    criteria = Criteria(cover, frequency, divisor=1.7)
    assert choose(sounds, range(200), 90, criteria)[:15] == choose_slowly(sounds, 15, criteria)


def test_it_fills_its_budget_and_covers_more_than_chance(sounds):
    def covered(texts):
        return len(np.unique(sounds.units("simple diphones")[np.isin(sounds.text, texts)]))

    chosen = choose(sounds, range(200), 120, Criteria())
    assert 117 < sounds.seconds[chosen].sum() <= 120 and len(set(chosen)) == len(chosen)
    assert all(covered(chosen) > 1.1 * covered(choose_randomly(sounds, range(200), 120, seed)) for seed in range(3))


def test_what_is_recorded_is_not_wanted_again():
    sounds = sounds_of(["Big black bugs bleed.", "Big black bugs bled.", "She sells some shells."])
    assert choose(sounds, [1, 2], 2, Criteria(), recorded=[0]) == [2]
    assert choose(sounds, [1, 2], 2, Criteria(), recorded=[2, 2]) == [1]


def test_prosodic_types():
    types = sounds_of(["Tea, a bee saw Ada."]).prosody // 6
    vowels = [units.FINAL_HIGH, units.UNSTRESSED, units.ACCENT, units.ACCENT, units.NUCLEAR_ACCENT, units.FINAL_LOW]
    assert types[[2, 4, 6, 8, 9, 11]].tolist() == vowels


@pytest.mark.parametrize(
    ("text", "written"),
    [
        (
            '"Is it far?" Dr. Lee paid\n$5 for the\nmap. It was a very\nold map!\n',
            ['"Is it far?"', "Dr. Lee paid $5 for the map.", "It was a very old map!"],
        ),
        ("the first line\nthe second | line\nThe first line.\n", ["the first line", "the second line"]),
        (
            "Zorblax came home.\nOh.\nShe wrote привет there.\n" + "very " * 70 + "long.\nWe kept this.",
            ["We kept this."],
        ),
    ],
)
def test_prompts_are_whole_sentences_as_written(text, written):
    prompts = Prompts(load_language("en"), range(5, 150))
    assert len(list(prompts.read(text))) == len(written) and prompts.written == written


def test_the_command_and_a_build_share_their_defaults():
    assert read_options({}).criteria == Criteria()


@pytest.mark.parametrize("setting", ["minutes=soon", "minutes=-1", "cover=all", "wanted=[1]", "wanted=[", "divisor=0"])
def test_a_bad_setting_is_named(setting):
    key, value = setting.split("=")
    with pytest.raises(TTSError, match=key):
        assert read_options({key: value}).criteria


def test_the_command_writes_a_script_from_any_text(run_module, tmp_path):
    source, script = tmp_path / "el meu llibre, à.txt", tmp_path / "guió.txt"
    source.write_text(SENTENCES.read_text(), encoding="utf-16")
    result = run_module("train.subset", f"text={source}", "minutes=2", f"out={script}")
    assert result.returncode == 0 and "clustered diphones & prosody" in result.stdout, result.stderr
    rows = rows_of(script)
    assert next(iter(rows)) == "s0001" and set(rows.values()) < set(SENTENCES.read_text().splitlines())


def test_a_voice_gets_only_new_sentences_and_no_script_is_lost(configure, voices, small_corpus, tmp_path, capsys):
    recorded = list(rows_of(small_corpus / "metadata.csv").values())
    source, first = tmp_path / "text.txt", Path("outputs/script.txt")
    source.write_text("\n".join([*recorded, "The beige mirage was a pleasure.", "Please enter the number."]))
    script_from_text(source, configure(), read_options({"minutes": "0.045"}), extends_voice=True)
    assert list(rows_of(first).values()) == ["The beige mirage was a pleasure."]
    assert "recorded" in capsys.readouterr().out.splitlines()[0]
    script_from_text(source, configure(), read_options({}), extends_voice=False)
    assert len(rows_of(first)) == 1 < len(rows_of(first.with_stem("script-2")))
    with pytest.raises(TTSError, match="would be lost"):
        script_from_text(source, configure(), read_options({"out": str(source)}), extends_voice=False)


def test_a_share_of_a_corpus_is_the_same_for_the_command_and_the_build(configure, voices):
    settings = configure("voice.share=0.33")
    part_of_corpus(settings, read_options({}))
    text = choose_share(read_transcripts(settings.voice, settings.language), settings.voice.share)
    assert set(rows_of(Path("outputs/script.txt"))) == set(text.sentences)
    assert 1.5 < len(text.unchosen) / len(text.sentences) < 2.5


def test_long_recordings_are_chosen_from_by_their_sentences(configure, from_chapters, chapters, tmp_path, capsys):
    (folder := tmp_path / "talks").mkdir()
    shutil.copy(chapters.recordings[-1].path, folder)
    (folder / "two.txt").write_text(" ".join(each.text for each in chapters.recordings[-16:]))
    settings = configure(f"voice.corpus={folder}")
    options = read_options({"minutes": "0.5", "out": str(tmp_path / "chosen.txt")})
    with pytest.raises(TTSError, match=r"Run train\.export first"):
        part_of_corpus(settings, options)
    part_of_corpus(settings, options, lambda _: from_chapters("transcripts"))
    assert any(name.startswith("two-") for name in rows_of(tmp_path / "chosen.txt"))
    assert "run train.export" in capsys.readouterr().out


def test_a_new_script_does_not_take_the_name_of_a_recording_that_was_cut():
    speaker = SpeakerData(["s0003", "s0007-0001"], {}, sources={"s0007-0001": "s0007"})
    assert next(iter(_new_ids(speaker))) == "s0008"
