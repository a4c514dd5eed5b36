"""Real prompts, joined as people's recordings are, with texts that differ from them."""

import re
from dataclasses import replace
from itertools import islice

import numpy as np
import pytest
import soundfile

from benchmarks import texts
from benchmarks.joined import RATE, Kept, join_corpus, judge, kept_sentences, other_sound, spellings
from train.corpus import fetch, load_audio, read_corpus
from train.cutting import sentences
from train.cutting.excerpts import NOTHING_FOUND
from tts_torch.errors import TTSError
from tts_torch.store.storage import read_voice

PAUSE = np.zeros(RATE // 3, np.float32)


@pytest.fixture(scope="module")
def prompts(small_corpus):
    return [replace(each, text=each.text.rstrip(".:") + ".") for each in read_corpus(small_corpus).recordings]


def speak(path, sounds):
    """Writes the sounds or prompts with pauses between, and returns each one's start and end."""
    waves = [each if isinstance(each, np.ndarray) else load_audio(each.path, RATE) for each in sounds]
    path.parent.mkdir(exist_ok=True)
    soundfile.write(path, np.concatenate([part for wave in waves for part in (wave, PAUSE)]).clip(-1, 1), RATE)
    ends = np.cumsum([len(wave) + len(PAUSE) for wave in waves]) - len(PAUSE)
    return [((end - len(wave)) / RATE, end / RATE) for wave, end in zip(waves, ends, strict=True)]


def written(prompts):
    return "\n\n".join(each.text for each in prompts)


def words_at(corpus, source, span):
    middles = ((each, (each.excerpt.start + each.excerpt.end) / 2) for each in corpus.recordings if each.excerpt)
    own = (each for each, middle in middles if each.excerpt.source == source and span[0] < middle < span[1])
    return [word for each in own for word in spellings(each.text)]


def share_kept(corpus, source, prompts, spans):
    pairs = zip(prompts, spans, strict=True)
    return np.mean([words_at(corpus, source, span) == spellings(prompt.text) for prompt, span in pairs])


def reasons_at(corpus, span):
    stretches = corpus.timelines[0].stretches
    return {each.reason for each in stretches if min(each.end, span[1]) - max(each.start, span[0]) > 0.3}


def test_a_voice_is_built_from_one_recording_whose_text_differs(prompts, build, voices, contents, tmp_path):
    truth = join_corpus(prompts, tmp_path / "book")
    before, quick = contents(tmp_path / "book"), ["weights.steps=0", "weights.tuning_steps=0", "network.epochs=1"]
    printed = build(f"voice.corpus={tmp_path / 'book'}", *quick)
    score = judge(kept_sentences(read_voice(voices / "small")), truth)
    assert score.whole > 0.85 and score.wrong == 0
    assert "minutes where it is not in the text" in printed and contents(tmp_path / "book") == before


def test_the_judge_sees_wrong_missing_and_shifted_words(prompts, tmp_path):
    truth = [said._replace(is_written=True) for said in join_corpus(prompts[:6], tmp_path / "book")]
    right = [Kept(said.text, said.start, said.end) for said in truth]
    assert judge(right, truth) == (1, 0)
    for spoilt in (f"Zebras {right[1].text}", right[1].text.partition(" ")[2], right[2].text):
        assert judge([right[1]._replace(text=spoilt)], truth) == (0, 1)


@pytest.fixture(scope="module")
def talk(prompts, cut_folder, tmp_path_factory):
    """What is said in each place, its times, and the corpus."""
    folder, generator = tmp_path_factory.mktemp("talk"), np.random.default_rng(0)
    notices = [each for each in fetch("asterisk-en").recordings if each.id in ("demo-nogo", "tt-monkeysintro")]
    tune = other_sound(0, generator, PAUSE)[: 8 * RATE].astype(np.float32)
    begun, covered = load_audio(prompts[12].path, RATE), np.pad(load_audio(prompts[20].path, RATE), RATE // 2)
    parts = {
        "notices": notices,
        "second half": prompts[35:],
        "tune": [tune],
        "opening": prompts[:12],
        "false start": [begun[: len(begun) * 2 // 5]],
        "going on": prompts[12:20],
        "under music": [covered + 0.5 * np.resize(tune, len(covered))],
        "repeated": prompts[16:20],
        "after a skip": prompts[24:34],
        "misread": prompts[34:35],
    }
    spans = iter(speak(folder / "talk.flac", [each for own in parts.values() for each in own]))
    words = prompts[34].text.split()
    misread = " ".join([*words[:2], "joyful mushrooms", *words[3:]])
    (folder / "book.md").write_text(f"# Zebras\n\n{written(prompts[:34])}\n\n{misread}\n\n{written(prompts[35:])}")
    return parts, {name: [next(spans) for _ in own] for name, own in parts.items()}, cut_folder(folder)


@pytest.mark.parametrize("name", ["second half", "opening", "going on", "repeated", "after a skip"])
def test_a_reader_who_wanders_is_followed(talk, name):
    parts, spans, corpus = talk
    assert share_kept(corpus, "talk", parts[name], spans[name]) >= 0.75


@pytest.mark.parametrize("name", ["notices", "tune", "false start", "under music", "misread"])
def test_what_is_wrong_is_left_out_with_a_reason(talk, name):
    _, spans, corpus = talk
    reasons = set().union(*(reasons_at(corpus, span) for span in spans[name]))
    assert reasons - {""} and (name == "misread" or "" not in reasons)
    assert not any("mushrooms" in each.text for each in corpus.recordings)


def test_the_time_line_is_in_order(talk):
    (timeline,) = talk[2].timelines
    edges = [edge for each in timeline.stretches for edge in each[:2]]
    assert edges == sorted(edges) and edges[0] >= 0 and edges[-1] <= timeline.seconds
    assert [each.sentence for each in timeline.stretches if each.sentence] == [each.id for each in talk[2].recordings]
    assert sentences.NOT_IN_TEXT in reasons_at(talk[2], talk[1]["tune"][0])


def test_captions_may_be_late_and_unpunctuated_and_a_chapter_with_anothers_text_is_named(prompts, cut_folder, tmp_path):
    def clock(seconds):
        return f"00:{int(seconds // 60):02}:{seconds % 60:06.3f}"

    spans = speak(tmp_path / "one.wav", prompts[:30])
    said = (re.sub("[.,:!?]", "", each.text.lower()) for each in prompts)
    cues = (f"{clock(a + 300)} --> {clock(b + 300)}\n{text}" for (a, b), text in zip(spans, said, strict=False))
    (tmp_path / "one.vtt").write_text("WEBVTT\n\n" + "\n\n".join(cues))
    speak(tmp_path / "two.wav", prompts[30:45])
    (tmp_path / "two.txt").write_text("The yellow zebras gallop joyfully through fresh mushrooms, and then they sleep.")
    corpus = cut_folder(tmp_path)
    assert share_kept(corpus, "one", prompts[:30], spans) > 0.8
    assert not any(each.text.endswith(",") for each in corpus.recordings)
    assert [(fault.id, fault.reason) for fault in corpus.faults] == [("two", NOTHING_FOUND)]


def test_a_text_of_other_recordings_stops_the_build(prompts, cut_folder, tmp_path):
    speak(tmp_path / "one.wav", prompts[:20])
    (tmp_path / "book.txt").write_text(" ".join(islice(texts.sentences(), 200)))
    with pytest.raises(TTSError, match=r"The text book.txt belongs to other recordings.*language=en"):
        cut_folder(tmp_path)
    speak(tmp_path / "title.wav", prompts[20:21])
    (tmp_path / "title.txt").write_text("The yellow zebras gallop.")
    with pytest.raises(TTSError, match="belongs to other recordings"):
        cut_folder(tmp_path)


def test_clips_teach_the_models_and_keep_their_names(few_prompts, prompts, cut_folder, small_corpus):
    """The folder is a second corpus, whose ids all get its language's code."""
    spans = speak(few_prompts / "p.wav", prompts[20:34])
    (few_prompts / "p.txt").write_text(written(prompts[20:34]))
    for suffix in (".wav", ".txt"):
        (few_prompts / f"p00{suffix}").rename(few_prompts / f"p-0001{suffix}")
    corpus = cut_folder(small_corpus, en=str(few_prompts))
    names = [each.id for each in corpus.recordings]
    assert share_kept(corpus, "en:p", prompts[20:34], spans) > 0.8
    assert len(set(names)) == len(names) and sum(not each.excerpt for each in corpus.recordings) == 20


def test_a_text_without_words_and_a_broken_file_are_named(prompts, cut_folder, tmp_path):
    speak(tmp_path / "one.wav", prompts[:12])
    (tmp_path / "one.md").write_text("Съешь же ещё этих булок.")
    (tmp_path / "two.wav").write_bytes(b"RIFF" + bytes(100))
    (tmp_path / "two.md").write_text("Good morning.")
    with pytest.raises(TTSError, match=r"(?s)no words in the voice's language.*one.*unreadable.*two"):
        cut_folder(tmp_path)
