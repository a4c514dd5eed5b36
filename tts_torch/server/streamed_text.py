"""Finds the finished sentences in text that arrives in pieces."""

import re

from tts_torch.errors import TTSError
from tts_torch.server.jobs import Job
from tts_torch.server.limits import Refusal
from tts_torch.text.records import Sentence
from tts_torch.voice import Voice

# These only say when to ask the front end, which knows that "Dr. Lee" is no end of a sentence.
_WHOLE_WORDS = re.compile(r".*(?:\s|[\u3000-\u9fff\uff00-\uffef])", re.S)
_END_MARK = re.compile(r"[.?!…。？！\n]")
_ENDS_IN_MARK = re.compile(r"[.?!…。？！][\"'”’»)]*\s*\Z")


class StreamedText:
    """`add` and `flush` block as the job's methods do."""

    def __init__(self, job: Job, voice: Voice, markup: str) -> None:
        self._job, self._voice, self._markup = job, voice, markup
        self._text, self._characters = "", 0
        self._spoken_marks = 0  # the length of the punctuation, at the start of the text, that has had its effect

    def _is_plain(self) -> bool:
        """Markup can only be read whole."""
        return self._markup == "text" or (self._markup == "auto" and not self._text.lstrip().startswith("<"))

    def seems_finished(self) -> bool:
        return self._is_plain() and bool(_ENDS_IN_MARK.search(self._text[-20:]))

    def add(self, piece: str) -> list[Sentence]:
        """The sentences that are now known to have ended, because the next has begun."""
        self._characters += len(piece)
        self._job.check_characters(self._characters)
        known = len(self._text)
        self._text += piece
        settled = _WHOLE_WORDS.match(self._text)
        if not (settled and settled.end() > known and self._is_plain()):
            return []
        if not _END_MARK.search(settled[0], max(self._spoken_marks, known - 40)):
            return []
        sentences = self._read_plain(settled[0])[:-1]
        if not sentences or sentences[-1].words[-1].punctuation == ",":  # an overlong sentence, cut for now
            return []
        self._text = self._text[sentences[-1].words[-1].span[1] :]
        self._spoken_marks = len(self._text) - len(re.sub(r"^\W+", "", self._text))
        return sentences

    def flush(self) -> list[Sentence]:
        is_plain, text = self._is_plain(), self._text
        self._text, self._spoken_marks = "", 0
        return self._read_plain(text) if is_plain else self._job.read(self._voice, text, markup=self._markup)

    def _read_plain(self, text: str) -> list[Sentence]:
        try:
            sentences = self._job.read(self._voice, text, markup="text")
        except Refusal:
            raise
        except TTSError:  # no words, which is no fault in a part of a text
            return []
        self._markup = "text"
        return sentences
