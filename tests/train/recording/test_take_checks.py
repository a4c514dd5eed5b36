import numpy as np
import pytest

from train.recording.checks import judge_microphone, judge_take, pace_of
from train.recording.listening import Capture, listen_to
from train.recording.wording import read_prompt
from tts_torch.text import load_language

RATE = 16_000


def phones(text):
    return read_prompt(text, load_language("en")).phones


def heard(samples, **marks):
    return listen_to(Capture(samples, RATE, **marks))


def loud_part(samples, share):
    return int(np.quantile(np.flatnonzero(np.abs(samples) > 0.1), share))


@pytest.fixture(scope="module")
def paces(spoken):
    return [pace_of(heard(each.samples), phones(each.text)) for each in spoken[:20]]


def test_good_takes_pass(spoken, paces):
    verdicts = [judge_take(heard(each.samples), phones(each.text), paces) for each in spoken[20:]]
    assert sum(bool(each.faults) for each in verdicts) <= len(verdicts) // 10


SPOILERS = {
    "clipped": lambda take: (6 * take).clip(-1, 1),
    "clipped, then turned down": lambda take: (6 * take).clip(-1, 1) / 3,
    "quiet": lambda take: take / 30,
    "noisy": lambda take: take + np.random.default_rng(1).normal(0, 0.01, len(take)),
    "silent": lambda take: np.tile(take[:RATE], 3),
    "silent, as when muted": np.zeros_like,
    "cut_start": lambda take: take[loud_part(take, 0.1) :],
    "cut_end": lambda take: take[: loud_part(take, 0.9)],
    "short": lambda take: np.concatenate([take[: loud_part(take, 0.35)], take[-RATE:]]),
    "long": lambda take: np.tile(take, 2),
}


@pytest.mark.parametrize("fault", SPOILERS)
def test_each_fault_is_named(spoken, paces, fault):
    for each in spoken[20:25]:
        assert fault.split(",")[0] in judge_take(heard(SPOILERS[fault](each.samples)), phones(each.text), paces).faults


def test_length_goes_by_the_speakers_own_pace(spoken, paces):
    twice, count = heard(np.tile(spoken[20].samples, 2)), phones(spoken[20].text)
    assert not judge_take(twice, count, [2 * pace for pace in paces]).faults


def with_clicks(samples, times):
    click = np.random.default_rng(2).uniform(-0.5, 0.5, 600) * np.exp(-np.linspace(0, 5, 600))
    clicked = samples.copy()
    for time in times:
        clicked[round((time + 0.04) * RATE) :][: len(click)] += click
    return clicked


def test_key_clicks_are_cut_away_and_the_speech_is_untouched(spoken):
    for each in spoken[:10]:
        end = len(each.samples) / RATE
        keys = [0.7, 0.8, end - 0.85, end - 0.75]
        kept = heard(with_clicks(each.samples, keys), started=keys[0], keys=keys)
        assert kept.samples.tobytes() in each.samples.tobytes()
        assert np.square(kept.samples).sum() > 0.9995 * np.square(each.samples).sum()
        assert not kept.has_key


def test_speech_that_runs_past_a_key_is_kept_and_only_a_loud_key_is_named(spoken):
    take = spoken[0].samples
    keys = [0.5, loud_part(take, 0.9) / RATE]
    assert heard(with_clicks(take, keys), started=0.5, keys=keys).has_key
    softly = heard(take, started=1.3, keys=[1.3, keys[1]])
    assert not softly.has_key and np.array_equal(softly.samples, heard(take).samples)


def test_what_was_said_before_the_start_is_dropped(spoken):
    earlier, take = spoken[1].samples[loud_part(spoken[1].samples, 0.5) :][: RATE // 4], spoken[0].samples
    kept = heard(np.concatenate([earlier, take]), started=0.5)
    assert kept.samples.tobytes() in take.tobytes() and not kept.is_cut_at_start


def test_a_hole_from_a_busy_browser_is_closed(spoken):
    take = spoken[0].samples
    assert np.array_equal(heard(np.insert(take, loud_part(take, 0.5), np.zeros(160))).samples, heard(take).samples)


def test_the_microphone_check_wants_headroom_and_a_wide_band(spoken):
    take = spoken[0].samples
    assert judge_microphone(heard(take))[:2] == ([], -8)
    assert judge_microphone(heard(take * 2.3)).faults == ["hot"]
    assert judge_microphone(listen_to(Capture(take[::2], RATE // 2))).faults == ["narrow"]
