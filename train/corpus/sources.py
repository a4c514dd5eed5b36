"""The corpora that can be had by name, with their credit and licence."""

import tarfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from importlib import import_module
from pathlib import Path

from train.corpus import asterisk_french, asterisk_italian, asterisk_russian, debian, tuxpaint
from train.corpus.archives import Archive, download_archive
from train.corpus.asterisk import with_words_said
from train.corpus.download_cache import cached_folder
from train.corpus.reading import read_corpus, read_files
from train.corpus.records import Corpus
from train.support.torchaudio_import import import_torchaudio
from tts_torch.errors import TTSError


def _unavailable(causes: Sequence[str], packages: Sequence[str]) -> TTSError:
    return TTSError(
        f"Cannot get the recordings. {' '.join(causes)} You can also install the Debian packages "
        f"{' and '.join(packages)}, or set voice.corpus to a folder of recordings."
    )


@dataclass(frozen=True)
class DebianSource:
    """Recordings in Debian packages, with the upstream release for systems that cannot get those."""

    packages: tuple[str, ...]
    paths: tuple[str, ...]  # the folder of recordings, then any transcripts outside it; relative to /
    credit: str
    licence: str
    archive: Archive | None = None
    said: Mapping[str, str | None] = field(default_factory=dict, hash=False)  # where the speaker left the transcripts

    def read(self, name: str) -> Corpus:
        if files := debian.installed_files(self.packages, self.paths):
            corpus = read_files(files, debian.SYSTEM_ROOT / self.paths[0])
        else:
            corpus = read_corpus(cached_folder(name, self._download))
        return replace(with_words_said(corpus, self.said), credit=self.credit, licence=self.licence)

    def _download(self, scratch: Path) -> Path:
        try:
            return self._gather(debian.download_packages(self.packages, scratch))
        except TTSError as error:
            causes = [str(error)]
        if self.archive:
            try:
                return download_archive(self.archive, scratch)
            except TTSError as error:
                causes.append(str(error))
        raise _unavailable(causes, self.packages)

    def _gather(self, root: Path) -> Path:
        """Put the transcripts beside the recordings, as in the upstream release."""
        if missing := [path for path in self.paths if not (root / path).exists()]:
            raise TTSError(f"This system's version of the packages has no {missing[0]}.")
        folder, *transcripts = (root / path for path in self.paths)
        for transcript in transcripts:
            transcript.rename(folder / transcript.name)
        return folder


@dataclass(frozen=True)
class ArcticSource:
    """One speaker of CMU ARCTIC, through torchaudio."""

    speaker: str

    def read(self, name: str) -> Corpus:
        corpus = read_corpus(cached_folder(name, self._download))
        credit = f"CMU ARCTIC, speaker {self.speaker}. Copyright 2003 Carnegie Mellon University"
        return replace(corpus, credit=credit, licence=corpus.licence or "See http://www.festvox.org/cmu_arctic/")

    def _download(self, scratch: Path) -> Path:
        name = f"cmu_us_{self.speaker}_arctic"
        # torchaudio keeps its checksums under this address, and checks nothing when given the speaker's name alone.
        url = f"http://festvox.org/cmu_arctic/packed/{name}.tar.bz2"
        datasets = import_torchaudio().datasets
        try:
            datasets.CMUARCTIC(scratch, url=url, folder_in_archive="arctic", download=True)
        except (OSError, RuntimeError, EOFError, tarfile.TarError) as error:
            raise TTSError(
                f"Cannot download {url}: {error}. Check the network connection and the free disk space, "
                "or set voice.corpus to an unpacked copy."
            ) from None
        return scratch / "arctic" / name


@dataclass(frozen=True)
class TuxPaintSource:
    """One language's spoken captions. Only they are kept of the 160 MB package."""

    language: str
    speaker: str
    package: str = "tuxpaint-stamps-default"

    def read(self, name: str) -> Corpus:
        corpus = read_corpus(cached_folder(name, self._gather))
        credit = f"Spoken captions of the Tux Paint stamps, recorded by {self.speaker}"
        return replace(corpus, credit=credit, licence="GPL-2.0-or-later (https://www.gnu.org/licenses/gpl-2.0.html)")

    def _gather(self, scratch: Path) -> Path:
        try:
            is_installed = debian.installed_files([self.package], [tuxpaint.STAMPS])
            root = debian.SYSTEM_ROOT if is_installed else debian.download_packages([self.package], scratch)
            return tuxpaint.gather_captions(root / tuxpaint.STAMPS, self.language, scratch / "captions")
        except TTSError as error:
            raise _unavailable([str(error)], [self.package]) from None


class GcinSource:
    """The Mandarin syllables of the gcin input method."""

    def read(self, name: str) -> Corpus:
        # Imported late, so that other voices build without the Mandarin extra.
        corpus: Corpus = import_module("train.corpus.gcin").fetch_gcin()
        return corpus


def _asterisk(language: str, folder: str, credit: str, licence: str) -> DebianSource:
    package = f"asterisk-core-sounds-{language}"
    paths = (f"usr/share/asterisk/sounds/{folder}", f"usr/share/doc/{package}/core-sounds-{language}.txt.gz")
    return DebianSource((f"{package}-g722", package), paths, f"Asterisk core sounds, {credit}", licence)


_ALLISON_SMITH = "recorded by Allison Smith with funding from Digium, Inc."
_CC_BY = "CC BY 3.0 (https://creativecommons.org/licenses/by/3.0/)"
_CC_BY_SA = "CC BY-SA 3.0 (https://creativecommons.org/licenses/by-sa/3.0/)"

SOURCES: dict[str, DebianSource | ArcticSource | TuxPaintSource | GcinSource] = {
    "asterisk-en": replace(
        _asterisk("en", "en_US_f_Allison", _ALLISON_SMITH, _CC_BY_SA),
        archive=Archive(
            "https://downloads.asterisk.org/pub/telephony/sounds/releases/asterisk-core-sounds-en-g722-1.6.1.tar.gz",
            sha256="59891033e764d9dffc5ccdd78e845a1c8ea6bed0b434128bb0199c63ef591770",
        ),
    ),
    "arctic-slt": ArcticSource("slt"),
    "arctic-bdl": ArcticSource("bdl"),
    "asterisk-es": _asterisk("es", "es_MX_f_Allison", _ALLISON_SMITH, _CC_BY_SA),
    "asterisk-fr": replace(
        _asterisk(
            "fr",
            "fr_CA_f_June",
            "recorded by June Wallack and translated by Clod Patry, Kristopher Lalletti and June Wallack, "
            "with funding from Digium, Inc., Unlimitel and BGM Informatique. Copyright 2006-2008 June Wallack",
            _CC_BY_SA,
        ),
        said=asterisk_french.SAID,
    ),
    "asterisk-it": replace(
        _asterisk(
            "it",
            "it_IT_m_Carlo",
            "recorded by Carlo Flora (http://www.carloflora.com) and translated by Silvia Petrin. "
            "Copyright 2012 Carlo Flora",
            _CC_BY,
        ),
        said=asterisk_italian.SAID,
    ),
    "asterisk-ru": replace(
        _asterisk(
            "ru", "ru_RU_f_IvrvoiceRU", "provided by Maxim Topal (http://www.ivrvoice.ru). Copyright 2010 Maxim", _CC_BY
        ),
        said=asterisk_russian.SAID,
    ),
    "tuxpaint-ca": TuxPaintSource("ca", "Pere Pujal Carabantes"),
    "gcin": GcinSource(),
}


def fetch(source: str) -> Corpus:
    """Read the corpus named `source`, downloading it first unless it is installed or cached."""
    if source not in SOURCES:
        raise TTSError(
            f"Unknown corpus source {source!r}. Choose one of {', '.join(SOURCES)}, or set voice.corpus to a folder."
        )
    return SOURCES[source].read(source)
