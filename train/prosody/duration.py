"""Fits the duration models."""

from collections.abc import Callable
from typing import Annotated

from train.config.options import LeafSize, Weight
from train.prosody.examples import ProsodyExamples, stored_word_classes
from train.prosody.sum_of_products import fit_sum_of_products
from train.support.trees import fit_tree
from tts_torch.compute.arrays import Arrays, with_prefix
from tts_torch.io.records import OneOf
from tts_torch.prosody.descriptions import describe_spans, with_word_classes
from tts_torch.prosody.spans import Spans, unit_spans


def fit_phone_tree(
    examples: ProsodyExamples, leaf_size: LeafSize, shrinkage: Weight = 0.0, word_classes: bool = False
) -> Arrays:
    segments, arrays = examples.corpus.segments, stored_word_classes(word_classes)
    features = with_word_classes(examples.features, segments, Spans.of(segments.word), arrays)
    log_seconds = examples.corpus.seconds[examples.rows, None].log()
    return arrays | fit_tree(features[examples.rows], log_seconds, leaf_size, examples.seed, shrinkage)


def fit_two_step(
    examples: ProsodyExamples,
    unit: Annotated[str, OneOf("auto", "syllable", "stress_group")],
    leaf_size: LeafSize,
    shrinkage: Weight,
) -> Arrays:
    segments, seconds = examples.corpus.segments, examples.corpus.seconds
    arrays = examples.stored_unit(unit) | {"mean": examples.mean_seconds}
    spans, usual = unit_spans(arrays, segments), examples.mean_seconds[segments.phone]
    stretch = spans.total_seconds(seconds) / spans.total_seconds(usual)
    for name, rows, features, ratio in (
        ("whole", examples.openers(spans), describe_spans(segments, spans), stretch),
        ("factor", examples.rows, examples.features, seconds / (usual * stretch)),
    ):
        tree = fit_tree(features[rows], ratio[rows, None].log(), leaf_size, examples.seed, shrinkage)
        arrays |= with_prefix(name, tree)
    return arrays


DURATION_FITTERS: dict[str, Callable[..., Arrays]] = {
    "two_step": fit_two_step,
    "tree": fit_phone_tree,
    "sum_of_products": fit_sum_of_products,
    "factorial": fit_sum_of_products,
    "cell_mean": fit_sum_of_products,
}
