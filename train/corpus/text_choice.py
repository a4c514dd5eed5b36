"""Decides which running text goes with each recording that has to be cut."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path

from train.corpus.audio import AUDIO_SUFFIXES
from train.corpus.books import LONGEST_CLIP, could_fill, is_about_the_folder, lists_files
from train.corpus.pairing import Pairing, natural_order
from train.corpus.records import RunningText
from train.corpus.running_texts import joined, read_running_text, running_text
from train.support.language_tags import language_tag
from train.support.progress import note
from tts_torch.errors import TTSError
from tts_torch.io.encodings import EncodingHints, UnsureEncoding

# Of two forms of one text, the earlier is used.
TEXT_SUFFIXES = (".txt", ".md", ".markdown", ".html", ".htm", ".xhtml", ".epub", ".srt", ".vtt")
_SUBTITLE_SUFFIXES = (".srt", ".vtt")
_TAGS = re.compile(r"(?:\.(?P<language>[a-z]{2,3}(?:[-_]\w+)*))?(?:\.(?:forced|sdh|cc|auto|default))?\Z", re.IGNORECASE)
_LONGEST_TRANSCRIPT = 1000  # bytes, of a clip


def _untagged(file: Path) -> tuple[Path, str]:
    """`talk.en.srt` is `talk` in the language `en`."""
    found = _TAGS.search(file.stem, 1)
    assert found
    tag = (found["language"] or "").lower().replace("_", "-")
    return file.parent / file.stem[: found.start()], "" if f".{tag}" in AUDIO_SUFFIXES else tag


def _words(text: RunningText) -> list[str]:
    return re.findall(r"\w+", text.text.lower())


class TextChoice:
    """`texts` has the running text of each recording that has one. The pairing is told of those that cannot be read."""

    def __init__(self, pairing: Pairing, code: str, hints: EncodingHints) -> None:
        self.texts: dict[Path, RunningText] = {}
        self.passed_over: list[Path] = []  # by their names
        self._pairing, self._code, self._hints = pairing, code.lower(), hints
        self._read: dict[Path, RunningText | TTSError] = {}
        self._names: dict[Path, Path] = {}

    def choose(self, files: Iterable[Path], can_transcribe: bool) -> None:
        pairing, own, loose = self._pairing, defaultdict(list), []
        taken = {*pairing.tables, *pairing.notices}
        self._names = self._text_names(
            [file for file in files if file.suffix.lower() in TEXT_SUFFIXES and file not in taken]
        )
        for file, name in self._names.items():
            if owner := pairing.owner(file.with_suffix("")) or pairing.owner(name):
                own[owner].append(file)
            elif is_about_the_folder(file):
                self.passed_over.append(file)
            else:
                loose.append(file)
        wanted = [path for path in pairing.wanted() if not pairing.is_left_out(path)]
        for path in wanted:
            if self._is_long(path) or not pairing.has_text(path):
                self._choose_own(path, [file for file in own[path] if file not in pairing.sidecars])
        # Among clips with transcripts, a loose file is somebody's notes.
        has_transcripts = bool(self.texts or pairing.unreadable_tables) or any(map(pairing.has_text, wanted))
        lacking = [path for path in wanted if self._lacks_text(path) and (self._is_long(path) or not has_transcripts)]
        if lacking:
            self._share(self._without_orphans(loose), lacking, can_transcribe)

    def without_text(self) -> list[Path]:
        return [path for path in self._pairing.wanted() if self._lacks_text(path)]

    def _text_names(self, files: list[Path]) -> dict[Path, Path]:
        """Files of one name are forms of one text. The ending of book.ii.txt is a language only beside book.en.txt."""
        in_our_language = {_untagged(file)[0] for file in files if self._rank(file)[0] == 0}
        names = {file: _untagged(file)[0] for file in files}
        return {
            file: name if file.suffix.lower() in _SUBTITLE_SUFFIXES or name in in_our_language else file.with_suffix("")
            for file, name in names.items()
        }

    def _is_long(self, path: Path) -> bool:
        return self._pairing.seconds(path) > LONGEST_CLIP

    def _lacks_text(self, path: Path) -> bool:
        """A table's row may give a chapter only its title."""
        if path in self.texts:
            is_row = (given := self._pairing.given(path)) and given[0] in self._pairing.tables
            return bool(is_row) and not could_fill(self.texts[path].text, self._pairing.seconds(path))
        return not self._pairing.has_text(path) and not self._pairing.is_left_out(path)

    def _rank(self, file: Path) -> tuple[int, int, bool]:
        """The build's language first, then no stated language. `en-GB` is nearer to `en-gb` than `en-US` is."""
        tag = _untagged(file)[1]
        is_ours = language_tag(tag) == language_tag(self._code)
        return 0 if is_ours else 2 if tag else 1, TEXT_SUFFIXES.index(file.suffix.lower()), tag != self._code

    def _readable(self, files: Sequence[Path]) -> tuple[list[RunningText], list[TTSError]]:
        """The texts that have words, and why others cannot be read."""
        for file in files:
            if file not in self._read:
                try:
                    self._read[file] = read_running_text(file, self._hints)
                except TTSError as error:
                    self._read[file] = error
        read = [self._read[file] for file in files]
        texts = [each for each in read if isinstance(each, RunningText) and any(map(str.isalnum, each.text))]
        return texts, [each for each in read if isinstance(each, TTSError)]

    def _best_form(self, files: Sequence[Path], given: Sequence[RunningText] = ()) -> list[RunningText]:
        """The first that is more than a summary of another, or the same words with cues. Empty if none can be read."""
        files = sorted(files, key=self._rank)
        ours = [file for file in files if self._rank(file)[0] < 2]
        texts = [*given, *self._readable(ours if ours or given else files[:1])[0]]
        full = [each for each in texts if 2 * len(each.text) >= max(len(other.text) for other in texts)]
        return [each for each in full[1:] if each.cues and _words(each) == _words(full[0])][:1] or full[:1]

    def _choose_own(self, path: Path, files: list[Path]) -> None:
        written = []
        try:
            if given := self._pairing.given(path):
                written = [running_text(given[0].name, given[1])]
        except TTSError as error:  # subtitles that were saved as plain text
            self._pairing.leave_unread(path, f"Cannot read {given and given[0]}. {error}")
            return
        if best := self._best_form(files, written):
            self.texts[path] = best[0]
        self._name_unreadable([file for file in files if file in self._read], [] if best else [path])

    def _name_unreadable(self, files: Sequence[Path], left_without: Sequence[Path]) -> None:
        errors = self._readable(files)[1]
        for path in left_without if errors else ():
            self._pairing.leave_unread(path, str(errors[0]))
        for error in errors[bool(left_without) :]:
            note(f"Going on without a text. {error}")

    def _without_orphans(self, files: list[Path]) -> list[Path]:
        """A file that is like the transcripts beside it has lost its recording."""

        def shape(file: Path) -> tuple[Path, str]:
            return file.parent, re.sub(r"\d+", "0", file.name)

        shapes, orphans = set(map(shape, self._pairing.sidecars)), self._pairing.orphans
        return [
            file
            for file in files
            if file not in orphans
            or (shape(file) not in shapes and file.is_file() and file.stat().st_size > _LONGEST_TRANSCRIPT)
        ]

    def _share(self, files: list[Path], paths: list[Path], can_transcribe: bool) -> None:
        """A text serves the recordings under the nearest folder that has any. One that is too short asks for more."""
        with_audio = {folder for parent in self._pairing.audio.folders for folder in (parent, *parent.parents)}
        by_home = defaultdict(list)
        for file in sorted(files, key=natural_order):
            by_home[next(folder for folder in file.parents if folder in with_audio)].append(file)
        neighbours = defaultdict(list)
        for path in paths:
            neighbours[path.parent].append(path)
        readers: defaultdict[tuple[Path, ...], list[Path]] = defaultdict(list)
        for parent, group in neighbours.items():
            chosen: list[Path] = []
            for home in (parent, *parent.parents):
                chosen += _named_like(by_home[home], home, parent)
                if self._could_fill(self._readable(chosen)[0], group):
                    break
            readers[tuple(chosen)] += group
        for shared, group in readers.items():
            self._give(shared, group, can_transcribe)

    def _could_fill(self, texts: Sequence[RunningText], paths: Sequence[Path]) -> bool:
        written = "".join(each.text for each in texts if not lists_files(each.text))
        return bool(written) and could_fill(written, sum(map(self._pairing.seconds, paths)))

    def _give(self, files: Sequence[Path], paths: list[Path], can_transcribe: bool) -> None:
        forms = defaultdict(list)
        for file in files:
            forms[self._names[file]].append(file)
        texts = [text for same in forms.values() for text in self._best_form(same) if not lists_files(text.text)]
        if unsure := [each for each in self._readable(files)[1] if isinstance(each, UnsureEncoding)]:
            raise unsure[0]
        if not self._could_fill(texts, paths):
            texts = [] if can_transcribe else texts
            paths = [path for path in paths if path not in self.texts]  # a remark is no better than a short row
        self._name_unreadable(files, [] if texts else [path for path in paths if path not in self.texts])
        if texts and paths:
            timed = [each for each in texts if each.cues]
            self.texts |= dict.fromkeys(paths, timed[0] if len(timed) == len(paths) == 1 else joined(texts))
            self._pairing.orphans -= {*files}


def _named_like(files: list[Path], home: Path, parent: Path) -> list[Path]:
    """For the recordings in audio/emma, text/emma.txt or text/emma/*. All, if none is named so."""
    names = {part.casefold() for part in parent.relative_to(home).parts}
    alike = [
        file for file in files if names.intersection(map(str.casefold, file.relative_to(home).with_suffix("").parts))
    ]
    return alike or files
