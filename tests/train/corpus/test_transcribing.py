"""Transcribing, mostly with a stand-in for Whisper, to which each tone is a word that tells its pitch."""

import os
import shutil
from types import SimpleNamespace

import numpy as np
import pytest
import soundfile
from rapidfuzz.distance import Levenshtein

from train.config.settings import VoiceSettings
from train.corpus import read_corpus, transcriber
from train.corpus.folders import read_folder
from train.corpus.transcriber import RATE, Transcriber
from train.support import whisper
from train.support.stage_cache import open_cache
from tts_torch.errors import TTSError


def tones(pitches, seconds=1.0, pause=0.5):
    """Pitches are in hundreds of hertz."""
    time, silence = np.arange(round(seconds * RATE)) / RATE, np.zeros(round(pause * RATE))
    parts = [part for pitch in pitches for part in (0.3 * np.sin(200 * np.pi * pitch * time), silence)]
    return np.concatenate([silence, *parts]).astype(np.float32)


def sounding(samples):
    loud = np.abs(samples[: len(samples) // 160 * 160]).reshape(-1, 160).max(1) > 0.1
    return (160 * np.flatnonzero(np.diff(loud, prepend=False, append=False))).reshape(-1, 2).tolist()


class ToneModel:
    supported_languages = ("en", "zh", "pt", "no", "yue")
    hf_tokenizer = SimpleNamespace(token_to_id=lambda token: None if "yue" in token else 1)

    def __init__(self):
        self.languages, self.spoil = [], lambda words: words

    def transcribe(self, samples, language, **_):
        assert len(samples) <= 31 * RATE
        self.languages.append(language)
        words = []
        for first, last in sounding(samples):
            pitch = round(np.abs(np.fft.rfft(samples[first:last], RATE)).argmax() / 100)
            words.append(SimpleNamespace(word=f" Tone{pitch}.", start=first / RATE, end=last / RATE))
        return [SimpleNamespace(words=self.spoil(words), compression_ratio=1)], None


@pytest.fixture
def model(monkeypatch):
    model = ToneModel()
    monkeypatch.setattr(whisper, "load_whisper", lambda name, key: model)
    monkeypatch.setattr(Transcriber, "_speech", lambda self, samples: self._model and sounding(samples))
    return model


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("TTS_TORCH_VOICES", str(tmp_path / "voices"))
    (tmp_path / "corpus" / "more").mkdir(parents=True)
    return tmp_path / "corpus"


@pytest.fixture
def kept(tmp_path):
    return tmp_path / "voices" / ".cache" / "v.transcripts"


def record(folder, **recordings):
    for name, pitches in recordings.items():
        soundfile.write(folder / f"{name}.wav", tones(pitches), RATE)


def read(folder, code="en", **settings):
    own = {"corpus": str(folder), "also": {}, "transcribe": True} | settings
    unused = dict.fromkeys(("source", "sample_rate", "lexicon", "labels"))
    return read_folder(str(folder), VoiceSettings("v", share=1, denoise=0, **unused, **own), code)


def texts(corpus):
    return {each.id: each.text.text for each in corpus.uncut}


def said(pitches):
    return " ".join(f"Tone{pitch}." for pitch in pitches)


def test_recordings_without_text_are_transcribed_once_and_corrections_are_used(
    folder, kept, model, monkeypatch, capsys
):
    record(folder, a=[3, 4], given=[9], talk=range(2, 44))
    record(folder / "more", b=[5])
    (folder / "given.txt").write_text("As written.")
    before = sorted(folder.rglob("*"))
    corpus = read(folder)
    assert texts(corpus) == {"a": said([3, 4]), "more/b": said([5]), "talk": said(range(2, 44))}
    assert [each.text for each in corpus.recordings] == ["As written."] and sorted(folder.rglob("*")) == before
    assert [cue.start for cue in corpus.uncut[-1].text.cues] == pytest.approx(0.5 + 1.5 * np.arange(42), abs=0.02)
    assert len(model.languages) == 4  # one passage for the clips, and three for the talk
    assert str(kept) in capsys.readouterr().err

    (kept / "more/b.txt").write_text("Corrected.")
    with open_cache(kept.parents[1], "other") as cache:
        cache.release_unused()
    monkeypatch.setattr(transcriber, "find_spec", lambda module: None)
    assert texts(read(folder)) == texts(corpus) | {"more/b": "Corrected."}
    shutil.copytree(kept, folder, dirs_exist_ok=True)
    copied = read(folder, transcribe=False)
    assert len(copied.recordings) == 3 and copied.uncut == corpus.uncut[-1:]


def test_a_transcript_follows_its_audio(folder, kept, model, capsys):
    record(folder, a=[3], b=[4])
    read(folder)
    (kept / "a.txt").write_text("Corrected.")
    for pitch in (5, 6):
        record(folder, a=[pitch])
        assert texts(read(folder))["a"] == said([pitch]) and "have changed" in capsys.readouterr().err
    assert (kept / "a.replaced.txt").read_text() == "Corrected."
    record(folder, a=[4], b=[3])
    passages = len(model.languages)
    assert texts(read(folder)) == {"a": said([4]), "b": "Corrected."} and len(model.languages) == passages


def test_a_stopped_build_goes_on_within_a_long_recording(folder, kept, model):
    def stop_at_the_third(words):
        if len(model.languages) == 3:
            raise KeyboardInterrupt
        return words

    record(folder, talk=range(2, 44))
    model.spoil = stop_at_the_third
    with pytest.raises(KeyboardInterrupt):
        read(folder)
    assert not (kept / "talk.srt").exists()
    assert texts(read(folder)) == {"talk": said(range(2, 44))} and len(model.languages) == 4
    assert sorted(os.listdir(kept)) == [".talk.srt.audio", "talk.srt"]


def test_a_remark_is_not_taken_for_the_text_and_a_book_is(folder, model):
    record(folder, talk=range(2, 24))
    (folder / "episode.txt").write_text("Recorded in May.")
    assert texts(read(folder)) == {"talk": said(range(2, 24))}
    (folder / "episode.txt").write_text("Row on. " * 20)
    assert read(folder).uncut[0].text.name == "episode.txt"


def test_the_folders_of_two_languages_keep_their_transcripts_apart(folder, kept, model):
    record(folder, a=[3])
    read(folder, "pt", corpus="elsewhere", also={"pt": str(folder)})
    assert (kept / "also-pt" / "a.txt").read_text() == "Tone3.\n"


def test_faulty_recordings_and_transcripts_are_named(folder, kept, model):
    soundfile.write(folder / "quiet.wav", np.zeros(40 * RATE), RATE)
    with pytest.raises(TTSError, match="quiet: the recogniser heard no words"):
        read(folder)
    record(folder, a=[3], b=[4])
    (folder / "broken.wav").write_bytes(b"RIFF")
    (kept / "b.txt").write_bytes(b"\1\0\0\2\0\3\0\0\4")
    corpus = read(folder)
    assert texts(corpus) == {"a": said([3])}
    for fault, cause in zip(corpus.faults, ("b.txt", "audio", "no words"), strict=True):
        assert cause in fault.reason


def test_a_damaged_table_is_not_passed_over_for_hours_of_transcribing(folder, model):
    record(folder, a=[3])
    (folder / "metadata.csv").write_bytes(b"PK\3\4\0\0\0\0 zipped")
    with pytest.raises(TTSError, match=r"metadata\.csv.*UTF-8"):
        read(folder)


def last_word_misplaced(words):
    return [SimpleNamespace(word=words[0].word, start=words[-1].start, end=words[-1].end)]


@pytest.mark.parametrize(
    "spoil",
    [
        lambda words: words[:2],
        lambda words: words[:3] + words[4:],
        last_word_misplaced,
        lambda words: words + words[-1:] * 30 * (len(words) > 2),
    ],
    ids=["stopping", "skipping", "misplacing", "looping"],
)
def test_what_was_skipped_or_looped_is_heard_again(model, spoil):
    model.spoil = spoil
    assert list(Transcriber(None, "en").clips(tones([n]) for n in range(3, 9))) == [said([n]) for n in range(3, 9)]


def test_a_loop_that_persists_gives_no_words(model):
    model.spoil = lambda words: words * 30
    assert list(Transcriber(None, "en").clips([tones([3]), tones([4])])) == ["", ""]


def test_a_long_clip_that_loops_is_heard_in_halves(model):
    model.spoil = lambda words: words * 30 if len(words) > 4 else words
    assert list(Transcriber(None, "en").clips([tones(range(3, 10))])) == [said(range(3, 10))]


def test_clips_that_were_heard_as_a_list_end_as_sentences(model):
    model.spoil = lambda words: [SimpleNamespace(**vars(each) | {"word": " Oh, yes,"}) for each in words]
    assert list(Transcriber(None, "en").clips([tones([3]), tones([4])])) == ["Oh, yes."] * 2


def test_speech_without_a_pause_is_parted_at_its_quietest(model):
    samples = tones([3], seconds=40, pause=0)
    samples[20 * RATE :][: RATE // 5] *= 0.5
    ends = [end / RATE for end, _ in Transcriber(None, "en").passages(np.array_split(samples, 7))]
    assert ends == pytest.approx([20.1, 40], abs=0.05)


@pytest.mark.parametrize(("code", "tag"), [("cmn", "zh"), ("en-gb", "en"), ("pt-br", "pt"), ("nb", "no")])
def test_espeaks_codes_become_whispers(model, code, tag):
    assert list(Transcriber(None, code).clips([tones([3])])) == [said([3])] and model.languages == [tag]


@pytest.mark.parametrize("code", ["eo", "yue"])
def test_a_language_that_the_model_lacks_is_refused(model, code):
    with pytest.raises(TTSError, match=rf"does not know the language {code}.*voice\.recogniser"):
        list(Transcriber(None, code).clips([tones([3])]))


def test_a_missing_model_or_extra_is_explained(folder, monkeypatch):
    record(folder, a=[3])
    for name in ("enormous", str(folder / "none")):
        with pytest.raises(TTSError, match=r"Cannot load the recogniser.*Set voice\.recogniser"):
            read(folder, recogniser=name)
    monkeypatch.setattr(transcriber, "find_spec", lambda module: None)
    with pytest.raises(TTSError, match=r"pip install 'tts-torch\[eval\]'"):
        read(folder)


def test_whisper_writes_down_speech_and_nothing_for_music(folder, small_corpus):
    prompts = read_corpus(small_corpus).recordings[:5]
    for prompt in prompts:
        shutil.copy(prompt.path, folder)
    melody = tones([4, 5, 6, 8] * 20, 0.4, 0) + tones([2, 3] * 20, 0.8, 0)
    soundfile.write(folder / "music.wav", melody, RATE)
    corpus = read(folder)
    assert [fault.id for fault in corpus.faults] == ["music"]
    for prompt in prompts:
        assert Levenshtein.normalized_distance(texts(corpus)[prompt.id].lower(), prompt.text.lower()) < 0.3
