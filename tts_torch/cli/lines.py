"""Speaks each line of a text into a file of its own."""

from pathlib import Path

from tts_torch.text.records import Style
from tts_torch.voice import Voice

LINES_AT_ONCE = 512


def speak_lines(voice: Voice, text: str, folder: Path, style: Style) -> None:
    lines = [line for line in text.split("\n") if line.strip()]
    for first in range(0, len(lines), LINES_AT_ONCE):
        speeches = voice.synthesize_batch(lines[first : first + LINES_AT_ONCE], **style._asdict())
        for number, speech in enumerate(speeches, first + 1):
            speech.save(folder / f"{number:06d}.wav")
