"""Fits the intonation models."""

from collections.abc import Callable
from typing import Annotated

import torch

from train.config.options import LeafSize, Order, Weight
from train.prosody.contours import Curves, Questions, cluster_controls, grow_curve_tree
from train.prosody.examples import ProsodyExamples, stored_word_classes
from train.prosody.patterns import fit_patterns
from train.support.trees import fit_tree
from tts_torch.compute.arrays import Arrays, with_prefix
from tts_torch.compute.trees import Tree
from tts_torch.io.records import Between, OneOf
from tts_torch.prosody.contour_selection import contour_keys
from tts_torch.prosody.descriptions import describe_spans, with_word_classes
from tts_torch.prosody.spans import Spans, unit_spans
from tts_torch.prosody.syllable_pitch import in_final_word, sonorant_points

Unit = Annotated[str, OneOf("auto", "accent_group", "syllable")]

JOINT_ROUNDS = 2
UNVOICED_WEIGHT = 0.2  # of an interpolated frame in a stored contour
LEAST_VOICED_SHARE = 0.3
MOST_CONTOURS = 8192


def fit_syllable_trees(
    examples: ProsodyExamples, leaf_size: LeafSize, shrinkage: Weight = 0.0, word_classes: bool = False
) -> Arrays:
    segments = examples.corpus.segments
    syllables, points = Spans.of(segments.syllable), sonorant_points(segments) & examples.rows[:, None]
    rows = examples.openers(syllables)
    pitch = torch.stack([examples.pitch[points[:, point], point] for point in range(3)], dim=1)
    arrays, is_final = stored_word_classes(word_classes), in_final_word(segments)[rows]
    features = with_word_classes(describe_spans(segments, syllables), segments, syllables, arrays)[rows]
    # A corpus of single words has nothing but final ones.
    for name, own in (("final", is_final), ("inner", is_final if is_final.all() else ~is_final)):
        arrays |= with_prefix(name, fit_tree(features[own], pitch[own], leaf_size, examples.seed, shrinkage))
    return arrays


def fit_superposition(
    examples: ProsodyExamples,
    unit: Unit,
    joint: bool,
    phrase_order: Order,
    order: Order,
    leaf_size: LeafSize,
    shrinkage: Weight,
    word_classes: bool = False,
) -> Arrays:
    segments, frames = examples.corpus.segments, examples.frames
    arrays = examples.stored_unit(unit) | stored_word_classes(word_classes)
    components = {
        "phrase": Curves(examples, Spans.of(segments.phrase), phrase_order, word_classes),
        "local": Curves(examples, unit_spans(arrays, segments), order, word_classes),
    }
    left_over = frames.pitch.double()
    if not joint:
        for name, curves in components.items():
            controls = curves.fit_each(left_over, torch.ones_like(left_over))
            left_over = left_over - curves.draw(controls)
            arrays |= with_prefix(name, cluster_controls(curves.features, controls, leaf_size, shrinkage))
        return arrays

    # Each tree in turn is grown on what the other leaves unexplained in the voiced frames. No span is fitted alone.
    questions = {name: Questions.about(curves.features) for name, curves in components.items()}
    drawn = dict.fromkeys(components, torch.zeros_like(left_over))
    for name, curves in [*components.items()] * JOINT_ROUNDS:
        left_over = left_over + drawn[name]
        grams, moments = curves.grams(frames.voicing), curves.moments(left_over * frames.voicing)
        tree = grow_curve_tree(questions[name], grams, moments, leaf_size, shrinkage)
        drawn[name] = curves.draw(Tree(tree).predict(curves.features))
        left_over = left_over - drawn[name]
        arrays |= with_prefix(name, tree)
    return arrays


def fit_contour_selection(
    examples: ProsodyExamples,
    unit: Unit,
    order: Order,
    continuity: Weight,
    typicality: Annotated[float, Between(0, 10)],
    leaf_size: LeafSize,
    shrinkage: Weight,
) -> Arrays:
    segments, frames, arrays = examples.corpus.segments, examples.frames, examples.stored_unit(unit)
    spans = unit_spans(arrays, segments)
    curves = Curves(examples, spans, order)
    controls = curves.fit_each(frames.pitch, frames.voicing.clamp(min=UNVOICED_WEIGHT))
    # Both costs count pitch in the speaker's own spread, so one set of weights suits flat and lively voices.
    variance = frames.pitch.var().clamp(min=0.01)
    scaled = controls * (typicality / variance / (order + 1)).sqrt()
    by_row = torch.zeros(len(segments), order + 1).index_put_((curves.rows,), scaled.float())

    voiced_share = curves.span.bincount(frames.voicing) / curves.span.bincount()
    kept = (voiced_share >= voiced_share.median().clamp(max=LEAST_VOICED_SHARE)).nonzero()[:, 0]
    expected = cluster_controls(curves.features[kept], scaled[kept], leaf_size, shrinkage)
    kept = kept[torch.randperm(len(kept), generator=torch.Generator().manual_seed(examples.seed))[:MOST_CONTOURS]]
    arrays["controls"], arrays["keys"] = (
        controls[kept].float(),
        contour_keys(segments, spans, by_row)[curves.rows[kept]],
    )
    return arrays | {"continuity": (continuity / variance)[None]} | with_prefix("expected", expected)


INTONATION_FITTERS: dict[str, Callable[..., Arrays]] = {
    "selection": fit_contour_selection,
    "jema": fit_superposition,
    "tree": fit_syllable_trees,
    "rules": fit_patterns,
}
