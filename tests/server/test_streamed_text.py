"""Text that arrives in pieces is read as it would be whole."""

from types import SimpleNamespace

import pytest

from tts_torch.markup.requests import read_sentences
from tts_torch.server.streamed_text import StreamedText
from tts_torch.text import load_language

ENGLISH = load_language("en")
JOB = SimpleNamespace(
    check_characters=lambda count: None,
    read=lambda voice, text, markup: list(read_sentences(text, ENGLISH, markup=markup)),
)
REPLY = """## Your plan

Dr. Lee paid $5.50 on May 3. "Fine," she said. See [the notes. All of them](https://example.org/a. b) or
[this. And that](https://example.org/a.html) first.[2] **It is easy. Really.** Then:

1. Open the lid. Look inside.
2. Add water
3. Wait <break time="1s"/> and <prosody rate="slow">stir. Stir again.</prosody> Stop.<break time="2s"/> Go on.

```python
print("One. Two. Three.")

# Four. Five.
```

| Room | Note |
|---|---|
| Hall | Warm. Dry. |
| Attic | Cold |

- tea &amp; jam
- <b>bread. Rolls.</b>

<!-- Not. This. --> Is a < b? Yes. <script>No. Never.</script> The end."""


def shown(sentences):
    return [[(word.text, word.punctuation, word.pause, word.style) for word in each.words] for each in sentences]


def streamed(text, size, markup="auto", lulls=False):
    stream, turns = StreamedText(JOB, None, markup), []
    for start in range(0, len(text), size):
        turns.append(stream.add(text[start : start + size]))
        if lulls and stream.seems_finished():
            turns.append(stream.flush())
    return [turn for turn in [*turns, stream.flush()] if turn]


@pytest.mark.parametrize("size", [1, 3, 7, 40])
@pytest.mark.parametrize("markup", ["auto", "markdown", "text"])
def test_a_streamed_reply_reads_as_the_whole_and_starts_early(size, markup):
    turns = streamed(REPLY, size, markup)
    assert shown(each for turn in turns for each in turn) == shown(JOB.read(None, REPLY, markup))
    assert len(turns) > 6


def test_a_lull_inside_a_construct_speaks_none_of_it():
    text = "Run this.\n```\nOne. Two.\n```\nSee [it. Now](https://example.org/a.html). Wow!!"
    words = [word.text for turn in streamed(text, 1, lulls=True) for each in turn for word in each.words]
    assert words == ["run", "this", "see", "it", "now", "wow"]


def test_a_document_with_a_root_is_read_whole():
    assert len(streamed("<speak>One. Two. Three. Four.</speak>", 2)) == 1
