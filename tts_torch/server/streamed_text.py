"""Finds the finished sentences in text that arrives in pieces."""

import re
from unicodedata import category

from tts_torch.errors import NoWords
from tts_torch.markup.documents.unfinished import settled_length
from tts_torch.markup.kinds import kind_of
from tts_torch.server.jobs import Job
from tts_torch.text.records import Sentence
from tts_torch.voice import Voice

# These only say when to ask the front end, which knows that "Dr. Lee" is no end of a sentence.
_WORD_END = re.compile(r"[\s\u3000-\u9fff\uff00-\uffef]")
_WHOLE_WORDS = re.compile(f"^.*{_WORD_END.pattern}", re.S)
_END_MARK = re.compile(r"[.?!…。？！\n]")
_ENDS_IN_MARK = re.compile(r"[.?!…。？！][\"'”’»)*_]*\s*\Z")
# What lies before a sentence's first word and belongs to it: the markers of its line, or else its quotes.
_OPENS_SENTENCE = re.compile(r"(?<=\n)[^\n<]*\Z")
_OPENS_WORD = re.compile(r"(?<=\s)[^\s<>]*\Z")


def _rest_after(text: str, spoken: Sentence, following: Sentence) -> int | None:
    """Where the text can be cut between two sentences so that the rest reads the same alone, if anywhere."""
    end, cut = spoken.words[-1].span[1], settled_length(text[: following.words[0].span[0]])
    if cut < end or spoken.words[-1].punctuation == ",":  # inside a construct, or an overlong sentence
        return None
    gap = text[end:cut]
    own = _OPENS_SENTENCE.search(gap) or _OPENS_WORD.search(gap)
    return end + own.start() if own else cut


class StreamedText:
    """`add` and `flush` block as the job's methods do."""

    def __init__(self, job: Job, voice: Voice, markup: str) -> None:
        self._job, self._voice, self._markup = job, voice, markup
        self._text, self._characters, self._examined = "", 0, 0

    def _settled(self, text: str) -> str:
        """The text up to any construct that is still open. A document with a root can only be read whole."""
        kind = kind_of(text, self._markup)
        if kind in ("auto", "markdown"):
            return text[: settled_length(text)]
        return text if kind == "text" else ""

    def seems_finished(self) -> bool:
        return bool(_ENDS_IN_MARK.search(self._text[-20:])) and self._settled(self._text) == self._text

    def add(self, piece: str) -> list[Sentence]:
        """The sentences that are now known to have ended, because the next has begun."""
        self._characters += len(piece)
        self._job.check_characters(self._characters)
        self._text += piece
        if not (_WORD_END.search(piece) and _END_MARK.search(self._text, max(self._examined - 40, 0))):
            return []
        settled = self._settled(_WHOLE_WORDS.findall(self._text)[0])
        if len(settled) <= self._examined:
            return []
        self._examined = len(settled)
        sentences = self._read(settled)
        for count in range(len(sentences) - 1, 0, -1):
            spoken, following = sentences[count - 1 : count + 1]
            if spoken.words and (cut := _rest_after(self._text, spoken, following)):
                self._text, self._examined = self._text[cut:], 0
                return sentences[:count]
        return []

    def flush(self) -> list[Sentence]:
        text, self._text, self._examined = self._text, "", 0
        return self._read(text)

    def _read(self, text: str) -> list[Sentence]:
        """It is no fault that a part of a text has no words, and a stray mark is not said by name."""
        if len(text.strip()) == 1 and category(text.strip()).startswith("P"):
            return []
        try:
            return self._job.read(self._voice, text, markup=self._markup)
        except NoWords:
            return []
