from types import SimpleNamespace

import numpy as np
import pytest
import torch

from tts_torch.compute.transfers import download
from tts_torch.features.acoustics import END, START, VOICING, WIDTH
from tts_torch.features.phoneset import PAUSE_ID
from tts_torch.waveform.crossfading import SILENCE, Crossfader
from tts_torch.waveform.joins import JoinMatcher, UnitJoins
from tts_torch.waveform.levelling import level_joins

CPU = torch.device("cpu")
RATE, PERIOD = 16_000, 100


def pulses(length=8000):
    """A voiced sound with a closure every PERIOD samples, after the opening silence that voices have."""
    phase = torch.arange(length) % PERIOD
    sound = 10_000 * torch.exp(-phase / 20) * torch.cos(phase * 0.4)
    sound[:1000] = 0
    return sound.short()


def match(audio, left_end, right_start, room=999, move=0):
    matcher, rooms = JoinMatcher(audio, RATE, 320, 64, move), torch.full((1, 3), room)
    best, scores = matcher.match(torch.tensor([[left_end, right_start]]), rooms)
    return matcher.moves(best.numpy(), scores.numpy(), rooms.numpy())[:, 0].tolist()


def concatenate(audio, cuts, offsets, total, fade=160):
    fader, cuts, widths = Crossfader(64, fade, fade, CPU, 2**-15), np.array(cuts), np.full((len(cuts), 1), fade)
    fades = fader.plan(cuts, np.array(offsets), cuts[:, None] - fade // 2, widths, total, len(audio))
    return fader.lay(audio, fades)[:total]


@pytest.mark.parametrize("offset", [30, -25, 0])
def test_a_join_moves_to_the_same_phase(offset):
    left, right = match(pulses(), 2000, 5000 + offset)
    assert left == 0 and abs(right + offset) <= 2


def test_a_join_never_moves_further_than_its_unit_allows():
    assert match(pulses(), 2000, 4975, room=10)[1] <= 10


def test_both_sides_move_away_from_a_disturbance():
    audio = pulses()
    audio[5100:5200] = 9000
    left, right = match(audio, 2000, 5000, move=160)
    assert left < 0 and abs(right - left) <= 1


@pytest.mark.parametrize(("voiced_sides", "shift"), [([END, START], -30), ([END], -30), ([START], -30), ([], 0)])
def test_only_a_join_with_voice_is_moved(voiced_sides, shift):
    spans, acoustics = np.array([[1200, 1600, 5030], [1600, 2000, 5500]]), torch.zeros(3, WIDTH)
    acoustics[:, [side + VOICING for side in voiced_sides]] = 1
    start, end = torch.tensor(spans)
    inventory = SimpleNamespace(start=start, end=end, acoustics=acoustics, labels=torch.full((3, 1), PAUSE_ID + 1))
    joins = UnitJoins(JoinMatcher(pulses(), RATE, 320, 64, 0), inventory, 0)
    path, found = download(torch.arange(3), joins.match(torch.arange(3)))
    joins.move(spans, path, np.array([2]), found)
    assert spans[0, 2] == pytest.approx(5030 + shift, abs=2 if shift else 0) and spans[1, 1] == 2000


def test_a_step_in_level_is_spread_out():
    audio = torch.cat([torch.zeros(1000), torch.full((3000,), 4000), torch.full((3000,), 8000)]).short()
    plain = concatenate(audio, [1000], [1500, 4500], 2000)
    levelled = plain.clone()
    level_joins(levelled, audio, (torch.tensor([1000]), torch.tensor([1500, 4500]), torch.tensor([[160]])), 160, 1280)
    assert levelled.diff().abs().max() < plain.diff().abs().max() / 2
    assert levelled[0] == plain[0] and levelled[-1] == plain[-1]


def test_joins_in_phase_leave_no_trace_even_when_their_fades_overlap():
    audio = pulses()
    joined = concatenate(audio, [500, 540], [2000, 3000, 4100], 1000)
    assert torch.equal(joined, audio[2000:3000] / 32768)


def test_a_cut_into_silence_fades_without_a_click():
    audio = torch.cat([torch.zeros(1000), torch.full((3000,), 16384)]).short()
    joined = concatenate(audio, [500], [2000, SILENCE], 1000)
    assert joined[0] == 0.5 and joined[-1] == 0 and joined.diff().abs().max() < 0.01


@pytest.mark.parametrize("seed", range(5))
def test_blocks_give_what_fading_each_sample_would(seed):
    random = np.random.default_rng(seed)
    audio, time = random.normal(size=9000).astype(np.float32), np.arange(3000)
    cuts, offsets = np.sort(random.integers(300, 2700, 20)), random.integers(100, 5000, 21)
    widths = 2 * random.integers(1, 200, (20, 1))
    fader = Crossfader(64, 2, 400, CPU)
    fades = fader.plan(cuts, offsets, cuts[:, None] - widths // 2, widths, len(time), len(audio))
    rises = (1 + np.sin(np.pi * ((time - cuts[:, None] + 0.5) / widths).clip(-0.5, 0.5))) / 2
    sounds = audio[offsets[:, None] + time]
    wanted = sounds[0] + (np.diff(sounds, axis=0) * rises).sum(0)
    np.testing.assert_allclose(fader.lay(torch.from_numpy(audio), fades)[: len(time)], wanted, atol=1e-5)
