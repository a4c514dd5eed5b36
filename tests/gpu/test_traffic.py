"""Launches and host synchronisations per batch, counted on the pretend GPU. `pytest -s` prints them."""

from tts_torch.engine import Engine
from tts_torch.store.storage import read_voice

FEWER_THAN = {"launches": 250, "uploads": 6, "reads": 3}  # the reads are the units with their joins, and the samples


def traffic_of(batches, voice_folder, pretend_gpu):
    data, counts = read_voice(voice_folder), []
    with pretend_gpu() as gpu:
        engine = Engine(data, gpu.device)
        engine.speak(batches[0])  # first use makes tables and checks the kernel
        for sentences in batches:
            with gpu.counting() as traffic:
                engine.speak(sentences)
            counts.append(traffic)
    return counts


def test_traffic_grows_with_neither_the_sentences_nor_their_unit_types(voice, voice_folder, pretend_gpu):
    # Each has all that costs more: a recorded sentence, a question, and another rate and pitch.
    recorded = max(voice._engine.data.speaker.transcripts["en"].values(), key=len)
    texts = [recorded, "No no?"], [recorded, "Did the vision of a young boy change how they measure food?"] * 2
    batches = [[each for text in own for each in voice.read(text, rate=1.3, pitch=1.1)] for own in texts]
    few, many = traffic_of(batches, voice_folder, pretend_gpu)
    print(many)
    assert vars(few) == vars(many) and many.launches["fused kernel"] == 2
    assert [name for name, limit in FEWER_THAN.items() if getattr(many, name).total() >= limit] == []
