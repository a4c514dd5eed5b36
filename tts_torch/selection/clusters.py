"""Trees that sort the units of each type into clusters, by their context."""

from torch import Tensor

from tts_torch.prosody.trees import Arrays, Tree


class ClusterTrees(Tree):
    """One tree for each unit type, stored end to end, with `roots` [kinds] saying where each begins."""

    def __init__(self, arrays: Arrays) -> None:
        super().__init__(arrays)
        self.roots = arrays["roots"]

    def clusters(self, features: Tensor, kind: Tensor) -> Tensor:
        """[N, F] as `Segments.features`, [N] -> [N] leaf numbers."""
        node = self.roots[kind]
        for _ in range(self.depth):
            answer = features.gather(1, self.feature[node, None])[:, 0] > self.threshold[node]
            node = self.children[node, answer.long()]
        return node
