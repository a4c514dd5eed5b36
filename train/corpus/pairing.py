"""Pairs the audio files of a corpus with the rows of its tables and the transcripts beside them."""

import gzip
import os
import re
import unicodedata
import zlib
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cache
from operator import attrgetter
from pathlib import Path

from train.corpus import asterisk
from train.corpus.audio import file_seconds
from train.corpus.audio_index import AudioIndex
from train.corpus.books import LONGEST_CLIP, is_table
from train.corpus.records import NO_WORDS, Corpus, Fault, Recording, RunningText, Uncut
from train.corpus.speakers import choose_speaker, speaker_key
from train.corpus.tables import Row, count_usable, parse_table
from tts_torch.errors import TTSError
from tts_torch.io.encodings import EncodingHints, UnsureEncoding, decode_text, read_text

NO_TRANSCRIPT = "the transcript is missing; add one"
TRANSCRIBING_FIX = ", or set voice.transcribe=true"
_TABLE_NAME = re.compile(r"text|prompts|.*\.(csv|tsv|psv|tab|txt|list|data)(\.gz)?", re.IGNORECASE)
LICENCE_NAME = re.compile(r"(copying|copyright|licen[cs]e)([.-].*)?", re.IGNORECASE)
CREDIT_NAME = re.compile(r"(credits|authors)([.-].*)?", re.IGNORECASE)
_NOTES_NAME = re.compile("readme|notes|changes", re.IGNORECASE)
_SIDECAR_SUFFIXES = (".txt", ".lab")
# Festvox's "end colour phone" and HTK's "start end phone".
_PHONE_LABELS = re.compile(r"(^[ \t]*[\d.]+[ \t]+[\d.]+[ \t]+\S+[ \t]*(\n|\Z)){2}", re.MULTILINE)


def natural_order(path: Path) -> list[list[str | int]]:
    """Chapter 2 comes before chapter 10."""
    return [
        [int(piece) if index % 2 else piece for index, piece in enumerate(re.split(r"(\d+)", part.casefold()))]
        for part in path.with_suffix("").parts
    ]


class Pairing:
    """Collects the texts given for each audio file. The fullest table comes first; later sources only fill gaps."""

    def __init__(self, files: list[Path], hints: EncodingHints, expects_books: bool = False) -> None:
        """If it `expects_books`, a .txt file is a table only where it looks like one as a whole."""
        self.audio = AudioIndex(files)
        self.seconds = cache(file_seconds)
        self.notices = [file for file in files if LICENCE_NAME.fullmatch(file.name) or CREDIT_NAME.fullmatch(file.name)]
        self.tables: dict[Path, list[Row]] = {}
        self.sidecars: set[Path] = set()  # those that were read
        self.orphans: set[Path] = set()
        self.unreadable: list[str] = []
        self.unreadable_tables: list[str] = []  # of files that can be nothing else
        self.by_speaker: dict[str, set[Path]] = defaultdict(set)  # only those who have audio
        self._files, self._hints, self._expects_books = files, hints, expects_books
        self._texts: dict[Path, list[str]] = {}
        self._sources: dict[Path, Path] = {}
        self._left_out: dict[Path, str] = {}
        self._without_audio: dict[str, str] = {}
        self._speakers: dict[Path, set[str]] = defaultdict(set)  # the keys of those that are named for each file
        self._chosen: str | None = None

    def pair(self, folder: Path, speaker: str | None, must_be_named: bool) -> None:
        sidecars = [
            file for file in self._files if file.suffix.lower() in _SIDECAR_SUFFIXES and file.stem in self.audio
        ]
        others = {*self._files} - {*sidecars, *self.notices}
        self._read_tables(sorted(file for file in others if _TABLE_NAME.fullmatch(file.name)))
        self._add_tables(choose_speaker(self.by_speaker, speaker, folder, must_be_named))
        self._add_sidecars(sidecars)
        # A text file among those that served as transcripts has lost its recording.
        kinds = {(file.parent, file.suffix) for file in self._sources.values() if file in self.sidecars}
        alike = (file for file in others - self.tables.keys() if (file.parent, file.suffix) in kinds)
        self.orphans = {file for file in alike if not _NOTES_NAME.match(file.name)}

    def _read_tables(self, files: list[Path]) -> None:
        for file in files:
            try:
                if rows := self._read_rows(file):
                    self.tables[file] = rows
            except TTSError as error:
                self.unreadable.append(str(error))
                if file.suffix.lower() != ".txt":
                    self.unreadable_tables.append(str(error))
        spellings: dict[str, str] = {}
        for file, rows in self.tables.items():
            for row in rows:
                for path in self._find(row, file) if row.speaker else ():
                    self._speakers[path].add(key := speaker_key(row.speaker))
                    self.by_speaker[spellings.setdefault(key, row.speaker)].add(path)

    def _read_rows(self, file: Path) -> list[Row]:
        try:
            return self._read_table(file, self._hints)
        except UnsureEncoding as error:
            if not self._read_table(file, replace(self._hints, encoding=error.likeliest)):
                return []  # it is no table of these recordings, so its encoding is of no interest
            raise

    def _read_table(self, file: Path, hints: EncodingHints) -> list[Row]:
        text = _read_gzipped_text(file, hints) if file.suffix.lower() == ".gz" else read_text(file, hints)
        if match := asterisk.TRANSCRIPT_NAME.fullmatch(file.name):
            return [Row(*prompt) for prompt in asterisk.parse_prompts(text, match["language"].lower())]

        def seconds_of(name: str) -> float | None:
            return min(map(self.seconds, self.audio.find(name, file.parent))) if name in self.audio else None

        may_be_book = self._expects_books and file.suffix.lower() == ".txt"
        return [] if may_be_book and not is_table(text, seconds_of) else parse_table(text, self.audio)

    def _find(self, row: Row, table: Path) -> list[Path]:
        """Speakers often have a folder each, with the same file names in it."""
        return self.audio.find(row.name, table.parent, within=row.speaker)

    def _add_tables(self, speaker: str | None) -> None:
        """`speaker` is the key of the only one to use."""
        self._chosen = speaker

        def rank(file: Path) -> tuple[bool, int]:
            """Common Voice has a table of every clip's duration, which is no transcript."""
            rows = self.tables[file]
            has_words = any(character.isalpha() for row in rows if row.name in self.audio for character in row.text)
            return not has_words, -count_usable(rows, self.audio)

        for file in sorted(self.tables, key=rank):
            own = [row for row in self.tables[file] if not speaker or speaker_key(row.speaker) in ("", speaker)]
            self._add_table(file, own)

    def _add_table(self, file: Path, rows: list[Row]) -> None:
        texts = defaultdict(list)
        depths: dict[Path, int] = {}
        # Longer paths claim their files first, so that a missing "second" does not take "digits/second".
        for row in sorted(rows, key=lambda row: -row.name.count("/")):
            (name, text), paths = row, self._find(row, file)
            if len(paths) > 1:
                self._left_out |= dict.fromkeys(paths, f"duplicate id: {name} fits several audio files; rename them")
            elif paths and depths.setdefault(paths[0], name.count("/")) == name.count("/"):
                texts[paths[0]].append(text)
            else:
                self._without_audio.setdefault(
                    name, f"the audio file is missing; restore it or remove its row from {file.name}"
                )
        for path, given in texts.items():
            if not self.has_text(path):
                self._texts[path], self._sources[path] = given, file

    def owner(self, name: Path) -> Path | None:
        """The recording of a text file whose path, without its suffix, is `name`."""
        paths = self.audio.find(name.as_posix(), name.parent)
        # Beside other recordings, it belongs to one that is gone, not to a namesake in another folder.
        if len(paths) != 1 or (paths[0].parent != name.parent and name.parent in self.audio.folders):
            return None
        return paths[0]

    def _add_sidecars(self, files: list[Path]) -> None:
        hints = self._hints.among(files)
        for file in sorted(files, key=lambda file: _SIDECAR_SUFFIXES.index(file.suffix.lower())):
            path = self.owner(file.with_suffix(""))
            if path is None or self.has_text(path):
                continue
            self.sidecars.add(file)
            try:
                text = read_text(file, hints)
            except TTSError as error:
                if isinstance(error, UnsureEncoding) and len(hints.shared) > 1:
                    raise  # or the build would go on with only the files that are plain ASCII
                self.leave_unread(path, str(error))
                continue
            pairs = len(_PHONE_LABELS.findall(text))
            is_book = self._expects_books and 8 * pairs < text.count("\n")  # with a few lines of figures
            if not pairs or is_book:
                self._texts[path], self._sources[path] = [text], file

    def leave_out(self, path: Path, reason: str) -> None:
        self._left_out[path] = reason
        self._texts.pop(path, None)

    def leave_unread(self, path: Path, problem: str) -> None:
        """Its text cannot be read."""
        self.unreadable.append(problem)
        self.leave_out(path, problem)

    def is_left_out(self, path: Path) -> bool:
        """For a fault that another text would not mend."""
        is_unread = path in self._left_out and not self._texts.get(path)
        return is_unread or self._is_in_doubt(path) or len(set(map(_tidy, self._texts.get(path, ())))) > 1

    def _is_in_doubt(self, path: Path) -> bool:
        return bool(self._chosen) and len(self._speakers.get(path, ())) != 1

    def has_text(self, path: Path) -> bool:
        return any(text.strip() for text in self._texts.get(path, ()))

    def given(self, path: Path) -> tuple[Path, str] | None:
        """The file that has its transcript, and that as it is written, if it has words."""
        text = self._texts.get(path, [""])[0]
        return (self._sources[path], text) if any(map(str.isalnum, text)) else None

    def wanted(self) -> list[Path]:
        """The recordings, without those of other speakers."""
        chosen = self._chosen
        return [path for path in self.audio.paths if not chosen or chosen in (self._speakers.get(path) or {chosen})]

    def ids(self, with_running_text: Iterable[Path]) -> dict[Path, str]:
        """Paths from the folder that holds all the recordings that have a text."""
        root = os.path.commonpath([path.parent for path in [*self._texts, *with_running_text] or self.audio.paths])
        return {
            path: unicodedata.normalize("NFC", Path(os.path.relpath(path, root)).with_suffix("").as_posix())
            for path in self.wanted()
        }

    def result(self, running: Mapping[Path, RunningText], ids: Mapping[Path, str]) -> Corpus:
        """The recordings that have a `running` text are to be cut."""
        recordings, uncut = [], []
        lost = {file.stem: "the audio file is missing; restore it or remove its text file" for file in self.orphans}
        faults = [Fault(name, reason) for name, reason in (lost | self._without_audio).items()]
        hint = f". {self.unreadable[0]}" if self.unreadable else ""
        for path, name in ids.items():
            texts = [_tidy(text) for text in self._texts.get(path, ())]
            if path in running:
                uncut.append(Uncut(name, path, running[path]))
            elif self._is_in_doubt(path) and (texts or (self._expects_books and self.seconds(path) > LONGEST_CLIP)):
                faults.append(Fault(name, "the speaker is in doubt; name one, and only one, in its row", path))
            elif not texts:
                missing = NO_TRANSCRIPT + TRANSCRIBING_FIX * self._expects_books + hint
                faults.append(Fault(name, self._left_out.get(path, missing), path))
            elif len(set(texts)) > 1:
                faults.append(Fault(name, f"duplicate id: it has {len(texts)} different transcripts; keep one", path))
            elif not any(character.isalnum() for character in texts[0]):
                faults.append(Fault(name, NO_WORDS, path))
            else:
                recordings.append(Recording(name, path, texts[0]))
                if len(texts) > 1:
                    faults.append(Fault(name, "duplicate id: the row is repeated; only its first copy is used"))
        by_id = attrgetter("id")
        return Corpus(
            sorted(recordings, key=by_id),
            sorted(faults, key=by_id),
            uncut=sorted(uncut, key=lambda each: natural_order(each.path)),
        )


def _read_gzipped_text(file: Path, hints: EncodingHints) -> str:
    try:
        return decode_text(gzip.decompress(file.read_bytes()), hints)
    except UnsureEncoding as error:
        raise UnsureEncoding(f"Cannot read {file}. {error}", error.likeliest) from None
    except (OSError, EOFError, zlib.error, TTSError) as error:
        raise TTSError(f"Cannot read {file}: {error} Replace it with an intact copy.") from None


def _tidy(text: str) -> str:
    return unicodedata.normalize("NFC", " ".join(text.split()))
