"""Fits a regression tree with scikit-learn and keeps only its arrays."""

import numpy as np
import torch
from torch import Tensor

from tts_torch.compute.arrays import Arrays

MOST_LEVELS = 16


def fit_tree(features: Tensor, values: Tensor, leaf_size: int, seed: int = 0, shrinkage: float = 0.0) -> Arrays:
    """[N, F], [N, V] -> the arrays of a `Tree`.

    A split of a node with `shrinkage` examples moves the prediction only half of the way, so small leaves do no harm.
    """
    from sklearn.tree import DecisionTreeRegressor  # slow to import, and the default system has no trees

    model = DecisionTreeRegressor(min_samples_leaf=leaf_size, max_depth=MOST_LEVELS, random_state=seed)
    tree = model.fit(features.numpy(), values.numpy()).tree_
    children = np.stack([tree.children_left, tree.children_right], axis=1)
    mean = tree.value[:, :, 0]
    value = mean.copy()
    for node in np.flatnonzero(children[:, 0] >= 0) if shrinkage else ():  # parents come before their children
        trust = tree.n_node_samples[node] / (tree.n_node_samples[node] + shrinkage)
        value[children[node]] = value[node] + (mean[children[node]] - mean[node]) * trust
    return {
        "feature": torch.tensor(tree.feature.clip(min=0)),
        "threshold": torch.tensor(tree.threshold, dtype=torch.float32),
        "children": torch.tensor(np.where(children < 0, np.arange(len(children))[:, None], children)),
        "value": torch.tensor(value, dtype=torch.float32),
        "levels": torch.arange(tree.max_depth),
    }
