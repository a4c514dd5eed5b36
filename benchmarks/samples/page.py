"""Writes the folder: a page, and the clips that it plays."""

import os
import re
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from jinja2 import Environment, FileSystemLoader, StrictUndefined

import train.report
from benchmarks.samples.sentences import Sentence
from benchmarks.samples.variants import Variant
from tts_torch.errors import TTSError
from tts_torch.io.atomic import atomic_write

if TYPE_CHECKING:
    from benchmarks.samples.clips import SharedCorpus
    from train.config.settings import Settings

PAGE = "index.html"
MARK = "made by benchmarks.samples"

_CLIP = re.compile(r'<audio src="(clips/[\w-]+\.wav)"')


def _earlier_page(folder: Path) -> str:
    return (folder / PAGE).read_text(encoding="utf-8", errors="replace") if (folder / PAGE).is_file() else ""


def check_folder(folder: Path) -> None:
    """Refuse, before any work, a place that cannot take the page, or where it would replace somebody else's."""
    nearest = next(each for each in (folder / "clips", folder, *folder.absolute().parents) if each.exists())
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        raise TTSError(f"{nearest} is not a writable folder. Choose another place with -o.")
    if (folder / PAGE).exists() and f'content="{MARK}"' not in _earlier_page(folder):
        raise TTSError(f"{folder / PAGE} is not a page of samples, and would be lost. Choose another folder with -o.")


def _write_clip(folder: Path, variant: Variant, number: int, content: bytes) -> str:
    """Its name changes with its content, so that an earlier page plays its own until it is replaced."""
    label = re.sub(r"\W", "_", variant.name)
    name = f"clips/{variant.group}-{label}-{number}-{zlib.crc32(content):08x}.wav"
    with atomic_write(folder / name) as file:
        file.write(content)
    return name


def write_page(
    folder: Path,
    settings: "Settings",
    corpus: "SharedCorpus",
    sentences: Sequence[Sentence],
    heard: Sequence[tuple[Variant, Sequence[bytes]]],
) -> Path:
    """`heard` has each variant's clip of each sentence."""
    groups: dict[str, list[tuple[Variant, list[str]]]] = {}
    for variant, clips in heard:
        names = [_write_clip(folder, variant, number, clip) for number, clip in enumerate(clips, 1)]
        groups.setdefault(variant.group, []).append((variant, names))
    loader = FileSystemLoader([Path(__file__).parent, *train.report.__path__])  # the build's report lends its style
    template = Environment(loader=loader, autoescape=True, undefined=StrictUndefined).get_template("samples.html")
    page = template.render(mark=MARK, settings=settings, corpus=corpus, sentences=sentences, groups=groups)
    earlier = _earlier_page(folder)
    with atomic_write(folder / PAGE) as file:
        file.write(page.encode(errors="replace"))
    for name in set(_CLIP.findall(earlier)) - set(_CLIP.findall(page)):
        (folder / name).unlink(missing_ok=True)
    return folder / PAGE
