"""The Mandarin syllables of the gcin input method: one short recording for each syllable and tone."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import scipy
import soundfile

from train.corpus import debian
from train.corpus.download_cache import cached_folder
from train.corpus.records import Corpus, Recording
from tts_torch.errors import TTSError
from tts_torch.text.zh.libraries import require_extra
from tts_torch.text.zh.pinyin import NEUTRAL, PLAIN_SYLLABLES

PACKAGE = "gcin-voice"
FOLDER = "usr/share/gcin-voice/ogg"
SPEAKER_FILE = "5.ogg"  # the other speaker's files are under the GPL
CREDIT = "gcin-voice: ChionMeilin (徵音梅林開發委員會錄音組), from the voice of Chu Lo (羅竺). Endings lengthened"
LICENCE = "CC BY 3.0 (https://creativecommons.org/licenses/by/3.0/)"

CACHE_NAME = "gcin-1"  # the cache holds the lengthened syllables, so a change to them needs a new name
FADE_SECONDS = 0.035  # with which every recording is cut off
TAIL_SECONDS = 0.06
TAIL_GAIN = 0.4
MURMUR_HZ = 450
PITCH_RANGE_HZ = (140, 560)

_ZHUYIN_TONES = {"": 1, "1": NEUTRAL, "2": 2, "3": 3, "4": 4}


def fetch_gcin() -> Corpus:
    """The syllables, with numbered pinyin as their transcripts, from the installed package or else a download."""
    require_extra()
    folder = cached_folder(CACHE_NAME, _prepare)
    return Corpus(
        [Recording(path.stem, path, path.stem) for path in sorted(folder.glob("*.flac"))], [], CREDIT, LICENCE
    )


def _prepare(scratch: Path) -> Path:
    try:
        files: Iterable[Path] = debian.installed_files([PACKAGE], [FOLDER])
        files = files or (debian.download_packages([PACKAGE], scratch) / FOLDER).glob("*/*")
    except TTSError as error:
        raise TTSError(
            f"Cannot get the recordings. {error} You can also install the Debian package {PACKAGE}, "
            "or set voice.corpus to a folder of recordings."
        ) from None
    folder, names = scratch / "syllables", _pinyin_by_folder()
    folder.mkdir()
    for path in files:
        if path.name == SPEAKER_FILE and (name := names.get(path.parent.name)):
            channels, rate = soundfile.read(path, always_2d=True)
            samples = lengthen(channels.mean(1), rate, is_nasal=name[:-1].endswith(("n", "ng")))
            soundfile.write(folder / f"{name}.flac", samples, rate)
    if not any(folder.iterdir()):
        raise TTSError(f"This version of {PACKAGE} has no {FOLDER}/*/{SPEAKER_FILE}. Set voice.corpus to recordings.")
    return folder


def _pinyin_by_folder() -> dict[str, str]:
    """A folder's name is zhuyin, then no digit for the first tone, and 1 for the neutral one."""
    from pypinyin.style.bopomofo import converter

    return {
        converter.to_bopomofo(syllable).rstrip("˙") + digit: f"{syllable}{tone}"
        for syllable in PLAIN_SYLLABLES
        for digit, tone in _ZHUYIN_TONES.items()
    }


def _last_period(samples: np.ndarray, rate: int) -> np.ndarray:
    shortest, longest = (rate // hertz for hertz in reversed(PITCH_RANGE_HZ))
    earlier = np.lib.stride_tricks.sliding_window_view(samples[-2 * longest : -shortest], longest)[::-1]
    likeness = earlier @ samples[-longest:] / (np.linalg.norm(earlier, axis=1) + 1e-9)
    return samples[-(shortest + int(likeness.argmax())) :]


def lengthen(samples: np.ndarray, rate: int, is_nasal: bool) -> np.ndarray:
    """Let the last pitch period ring on softly; after a nasal final, as a murmur.

    The recordings stop at their loudest, before a final n or ng is reached. Joined as they are, they run together.
    """
    fade, tail = round(FADE_SECONDS * rate), round(TAIL_SECONDS * rate)
    period = _last_period(samples[:-fade], rate)
    ringing = np.resize(period, fade + tail)
    if is_nasal:
        murmur = scipy.signal.sosfiltfilt(scipy.signal.butter(2, MURMUR_HZ, fs=rate, output="sos"), ringing)
        ringing = murmur * ringing.std() / (murmur.std() + 1e-9)
    envelope = np.interp(np.arange(fade + tail), [0, fade, fade + tail], [0, TAIL_GAIN, 0])
    lengthened = np.pad(samples, (0, tail))
    lengthened[-len(ringing) :] += ringing * envelope
    return lengthened
