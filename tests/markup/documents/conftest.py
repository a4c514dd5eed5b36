import pytest

from tts_torch.markup.requests import read_sentences
from tts_torch.text import load_language


@pytest.fixture(scope="session")
def read():
    return lambda text, markup="auto", code="en": list(read_sentences(text, load_language(code), markup=markup))


@pytest.fixture(scope="session")
def said(read):
    """The words with their punctuation, and ` / ` between sentences."""

    def show(*arguments):
        spoken = (each.words for each in read(*arguments) if each.words)
        return " / ".join(" ".join(word.text + word.punctuation for word in words) for words in spoken)

    return show
