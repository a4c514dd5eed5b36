import pytest

from train.config.settings import VoiceSettings
from train.corpus.transcripts import gather_corpora
from train.cutting.excerpts import add_sentences
from train.cutting.stage import find_sentences, plan_cutting


@pytest.fixture(scope="session")
def cut_folder():
    """The corpus of a folder, as the stages up to cutting leave it."""

    def run(folder, language="en", **more):
        voice = VoiceSettings("cut", str(folder), None, more, None, None, None, 1.0, 0)
        corpora = gather_corpora(voice, language, "")
        return add_sentences(corpora, find_sentences(plan_cutting(corpora)))[-1].corpus

    return run
