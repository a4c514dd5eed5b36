"""Keep bad units out of a voice without rebuilding it. With no unit or recording, list the bans."""

import argparse
import difflib
import math
import re
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

from tts_torch.errors import TTSError
from tts_torch.store.catalogue import default_voice, find_voice

if TYPE_CHECKING:
    from tts_torch.store.bans import Ban
    from tts_torch.store.provenance import Provenance
    from tts_torch.store.storage import VoiceData


def _seconds(text: str) -> float:
    if clock := re.fullmatch(r"(?:(\d+):(?=[0-5]?\d:))?(\d+):([0-5]\d(?:\.\d*)?)", text):
        return round(3600 * float(clock[1] or 0) + 60 * float(clock[2]) + float(clock[3]), 9)
    try:
        return float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is no time. Give seconds, as 83.5, or h:mm:ss.") from None


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("units", nargs="*", type=int, metavar="UNIT", help="a number from `say --explain`")
    parser.add_argument("-v", "--voice", help="a voice's name or folder (default: A, or the first by name)")
    parser.add_argument("--recording", metavar="NAME", help="ban this recording, or its part from --start to --end")
    parser.add_argument("--start", type=_seconds, metavar="TIME", help="in the recording's file: seconds, or h:mm:ss")
    parser.add_argument("--end", type=_seconds, metavar="TIME")
    parser.add_argument("--undo", action="store_true", help="lift every ban that covers these units")
    parser.add_argument("--clear", action="store_true", help="lift all bans")


def _describe(ban: "Ban") -> str:
    return f"{ban.recording} from {ban.start:.3f} s to {'its end' if ban.end is None else f'{ban.end:.3f} s'}"


def _stretch(name: str, start: float | None, end: float | None, provenance: "Provenance") -> "Ban":
    """A sentence that was cut out is banned by its place in the original, since a rebuild may number it otherwise."""
    from tts_torch.store.bans import Ban, banned_units

    if name in provenance.names:
        ban = Ban(name, start or 0.0, end)
    elif name in provenance.sources and len(units := provenance.units_of(name)):
        times = provenance.seconds(units).round(5)
        first, last = float(times.min()), float(times.max())
        ban = Ban(provenance.sources[name], max(start or 0.0, first), last if end is None else min(end, last))
    else:
        close = ", ".join(difflib.get_close_matches(name, provenance.names, cutoff=0))
        raise TTSError(f"The voice has no recording {name!r}. The nearest names are: {close}.")
    is_span = ban.start >= 0 and (ban.end is None or ban.start < ban.end < math.inf)
    if not is_span or not len(banned_units(ban, provenance)):
        asked = Ban(name, start or 0.0, end)
        raise TTSError(f"There is no unit in {_describe(asked)}. Take the times from `say --explain`.")
    return ban


def _asked(options: argparse.Namespace, provenance: "Provenance") -> list["Ban"]:
    import numpy as np

    from tts_torch.store.bans import Ban

    count = len(provenance.recording)
    if unknown := [unit for unit in options.units if not 0 <= unit < count]:
        raise TTSError(f"There is no unit {unknown[0]}. Give a number below {count}, from `say --explain`.")
    spans = zip(options.units, provenance.seconds(np.array(options.units, np.int64)).round(5).tolist(), strict=True)
    bans = [Ban(provenance.names[provenance.recording[unit]], *span) for unit, span in spans]
    if options.recording is not None:
        bans.append(_stretch(options.recording, options.start, options.end, provenance))
    return bans


def _warn_of_empty_types(data: "VoiceData", provenance: "Provenance", bans: list["Ban"]) -> None:
    from tts_torch.store.bans import ban_mask

    mask, inventory, phones = ban_mask(bans, provenance), data.inventory, data.phones.phones
    types = enumerate(zip(inventory.type_start.tolist(), inventory.type_indexed.tolist(), strict=False))
    empty = [unit_type for unit_type, (first, count) in types if count and mask[first : first + count].all()]
    if names := " ".join(dict.fromkeys(phones[unit_type // data.manifest.parts].ipa for unit_type in empty)):
        warnings.warn(f"No other unit can say {names}, so banned ones are still used there.", stacklevel=2)


def _change(folder: Path, options: argparse.Namespace) -> None:
    from tts_torch.store.bans import ban_mask, banned_units, bans_lock, read_bans, write_bans
    from tts_torch.store.provenance import Provenance
    from tts_torch.store.storage import read_voice

    data = read_voice(folder)
    provenance = Provenance(data)
    asked = _asked(options, provenance)
    try:
        with bans_lock(folder):
            bans = read_bans(folder)
            if options.undo:
                freed = ban_mask(asked, provenance)
                asked = [ban for ban in bans if freed[banned_units(ban, provenance)].any()]
                if not asked:
                    raise TTSError("None of these units is banned. `tts-torch ban` alone lists the bans.")
            bans = [ban for ban in bans if ban not in asked] if options.undo else list(dict.fromkeys(bans + asked))
            write_bans(folder, bans)
    except OSError as error:
        raise TTSError(f"Cannot write in {folder}: {error.strerror}. Ban in a copy of the voice.") from error
    for ban in asked:
        print(f"{'Allowed' if options.undo else 'Banned'} {_describe(ban)}")
    _warn_of_empty_types(data, provenance, bans)


def run(options: argparse.Namespace) -> None:
    from tts_torch.store.bans import read_bans, write_bans

    folder = find_voice(options.voice or default_voice())
    names_units = bool(options.units) or options.recording is not None
    if options.recording is None and (options.start, options.end) != (None, None):
        raise TTSError("--start and --end are times in a recording. Add --recording NAME.")
    if (options.clear and names_units) or (options.undo and not names_units):
        raise TTSError("Give --undo with units or a recording to lift some bans, or --clear alone to lift all.")
    if options.clear:
        write_bans(folder, [])
    elif names_units:
        _change(folder, options)
    else:
        print("\n".join(map(_describe, read_bans(folder))) or "Nothing is banned.")
