"""Fits a regression tree with scikit-learn and keeps only its arrays."""

import numpy as np
import torch
from sklearn.tree import DecisionTreeRegressor
from torch import Tensor

from tts_torch.prosody.trees import Arrays

MOST_LEVELS = 16


def fit_tree(features: Tensor, values: Tensor, leaf_size: int, seed: int = 0) -> Arrays:
    """[N, F], [N, V] -> the arrays of a `Tree`."""
    model = DecisionTreeRegressor(min_samples_leaf=leaf_size, max_depth=MOST_LEVELS, random_state=seed)
    tree = model.fit(features.numpy(), values.numpy()).tree_
    children = np.stack([tree.children_left, tree.children_right], axis=1)
    return {
        "feature": torch.tensor(tree.feature.clip(min=0)),
        "threshold": torch.tensor(tree.threshold, dtype=torch.float32),
        "children": torch.tensor(np.where(children < 0, np.arange(len(children))[:, None], children)),
        "value": torch.tensor(tree.value[:, :, 0], dtype=torch.float32),
        "levels": torch.arange(tree.max_depth),
    }
