"""Getting and reading corpora: folders of one speaker's recordings with their transcripts."""

from train.corpus.audio import AudioFault, corpus_sample_rate, load_audio
from train.corpus.reading import read_corpus
from train.corpus.records import Corpus, Fault, Recording
from train.corpus.sources import fetch

__all__ = ["AudioFault", "Corpus", "Fault", "Recording", "corpus_sample_rate", "fetch", "load_audio", "read_corpus"]
