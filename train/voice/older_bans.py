"""The stages that keep the bans of an older voice on their sound when it is rebuilt.

Such a voice's times leave out the long silences that were shortened, and with `units.one_of_each` they count from
its first unit of the recording. It did not store by how much, so its units are looked for in the recording.
"""

from contextlib import suppress
from pathlib import Path

import numpy as np
import scipy

from train.corpus.audio import AudioFault, load_audio
from train.corpus.originals import original_id
from train.units.prepared_corpus import PreparedCorpus
from tts_torch.errors import TTSError
from tts_torch.features.phoneset import PAUSE_ID
from tts_torch.selection.layout import PHONE
from tts_torch.store.bans import Ban, bans_lock, read_bans, write_bans
from tts_torch.store.provenance import Provenance
from tts_torch.store.storage import VoiceData, read_voice

PROBE_UNITS = 6  # enough to be found in one place only, and too few to reach far from a ban's edge
LEAST_LIKENESS = 0.6  # a correlation, which equalising and denoising lower
SAME_LIKENESS = 0.01  # a sound that was pasted in twice is taken where it first comes


def _lateness(old: VoiceData, units: np.ndarray, starts: np.ndarray, samples: np.ndarray) -> float:
    """How many seconds after their `starts` the units lie in `samples`; 0 where they are not found."""
    rate, inventory = old.manifest.sample_rate, old.inventory
    places = np.round(starts * rate).astype(np.int64)
    sounds = [old.audio[inventory.start[unit] : inventory.end[unit]].numpy() for unit in units]
    first, end = places.min(), max(place + len(sound) for place, sound in zip(places, sounds, strict=True))
    probe, is_known = np.zeros((2, end - first))
    for place, sound in zip(places - first, sounds, strict=True):
        probe[place : place + len(sound)], is_known[place : place + len(sound)] = sound, 1
    earliest = first - rate // 5  # the zeros that completed an opening pause were counted too
    searched = np.pad(samples.astype(np.float64), (max(-earliest, 0), len(probe)))[max(earliest, 0) :]
    if len(searched) < len(probe):
        return 0.0
    energy = scipy.signal.correlate(searched**2, is_known, "valid").clip(min=1e-6) * (probe @ probe + 1)
    likeness = scipy.signal.correlate(searched, probe, "valid") / np.sqrt(energy)
    if likeness.max() < LEAST_LIKENESS:
        return 0.0
    near = int(np.argmax(likeness >= likeness.max() - SAME_LIKENESS))
    return float(earliest + near + likeness[near : near + rate // 50].argmax() - first) / rate


def _moved(ban: Ban, old: VoiceData, provenance: Provenance, samples: np.ndarray) -> Ban:
    units = provenance.units_of(ban.recording)
    phones = old.inventory.labels[:, PHONE].numpy()
    units = units[phones[units] != PAUSE_ID]
    starts, ends = provenance.seconds(units).T

    def lateness(time: float) -> float:
        nearest = np.abs((starts + ends) / 2 - time).argsort()[:PROBE_UNITS]
        return _lateness(old, units[nearest], starts[nearest], samples) if len(nearest) else 0.0

    at_start = lateness(ban.start) if ban.start > 0 else 0.0
    end = None if ban.end is None else round(ban.end + (lateness(ban.end) or at_start), 9)
    return Ban(ban.recording, max(round(ban.start + at_start, 9), 0.0), end)


def move_older_bans(prepared: PreparedCorpus, folder: Path) -> dict[Ban, Ban]:
    """The bans that change, with their times in the original files. It reads the voice that is to be replaced."""
    try:
        bans = [ban for ban in read_bans(folder) if ban.start or ban.end]
        if not bans or (old := read_voice(folder)).speaker.sources is not None:
            return {}
    except TTSError:
        return {}  # building again is how a damaged voice is repaired
    provenance = Provenance(old)
    moved: dict[Ban, Ban] = {}
    recordings = (*prepared.text.corpus.recordings, *prepared.text.unchosen)
    paths = {original_id(each): each.path for each in recordings}
    for name in {ban.recording for ban in bans} & paths.keys() & {*provenance.names}:
        with suppress(AudioFault):
            samples = load_audio(paths[name], old.manifest.sample_rate)
            moved |= {ban: _moved(ban, old, provenance, samples) for ban in bans if ban.recording == name}
    return {ban: new for ban, new in moved.items() if new != ban}


def store_moved_bans(moved: dict[Ban, Ban], folder: Path) -> None:
    if moved:
        with bans_lock(folder):
            write_bans(folder, [moved.get(ban, ban) for ban in read_bans(folder)])
