import numpy as np
import pytest

from tts_torch.waveform.room_tone import RoomTone


@pytest.mark.parametrize("length", [70, 600, 5000])
def test_room_tone_fills_the_pauses_and_nothing_else(length):
    samples = np.zeros(3000, np.float32)
    RoomTone(np.ones(length, np.float32), 100).fill(samples, np.array([200, 500, 1500]), np.array([500, 1000, 2000]))
    assert (np.concatenate([samples[:150], samples[1050:1450], samples[2050:]]) == 1).all()
    assert not samples[250:950].any() and not samples[1550:1950].any() and np.abs(np.diff(samples)).max() < 0.02
