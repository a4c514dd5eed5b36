"""Makes a new folder whole or not at all, and never among other files."""

import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from train.support.fingerprints import fingerprint
from tts_torch.errors import TTSError
from tts_torch.io.atomic import PARTIAL_SUFFIX

_FIX = "Give out= a new folder"


def check_free(folder: Path, corpora: Iterable[Path] = ()) -> None:
    """A corpus is read through its links, so a folder may be inside it by its name or by its real place."""
    real = Path(os.path.realpath(folder))
    around = [each for path in (real, Path(os.path.abspath(folder))) for each in (path, *path.parents) if each.exists()]
    for corpus in corpora:
        if corpus.is_dir() and any(map(corpus.samefile, around)):
            raise TTSError(f"{folder} is inside the corpus, where it would be read as more of it. {_FIX} elsewhere.")
    if not around[0].is_dir():
        raise TTSError(f"{around[0]} is a file, not a folder. {_FIX}.")
    if real.exists() and any(real.iterdir()):
        raise TTSError(f"{folder} has files in it, and they stay as they are. {_FIX}.")
    if real.exists() and (real.samefile(".") or os.path.ismount(real)):
        raise TTSError(f"{real} is in use as the working folder or a drive. {_FIX} inside it.")


@contextmanager
def whole_folder(folder: Path, voice: Path) -> Iterator[Path]:
    """A hidden folder to fill, which becomes `folder` if the block succeeds.

    It is named after the `voice`, whose lock the caller holds, so one that is there was left by a killed run.
    """
    real = Path(os.path.realpath(folder))
    partial = real.with_name(f".{real.name[:50]}.{fingerprint(str(voice.absolute()))[:8]}{PARTIAL_SUFFIX}")
    shutil.rmtree(partial, ignore_errors=True)
    partial.mkdir(parents=True)
    try:
        yield partial
        check_free(folder)  # the stages before may have taken long
        if real.exists():
            real.rmdir()
        partial.rename(real)
    finally:
        shutil.rmtree(partial, ignore_errors=True)
