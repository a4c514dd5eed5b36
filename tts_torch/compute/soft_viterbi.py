"""A soft-min over the paths through lattices, which are laid out as for `best_path`."""

from torch import Tensor


def expected_loss(node: Tensor, edge: Tensor, node_loss: Tensor, edge_loss: Tensor, temperature: float) -> Tensor:
    """[B] the mean loss over all paths, each weighted by exp(-cost / temperature): a differentiable `best_path`."""
    nodes, edges = (node / -temperature).unbind(), (edge / -temperature).unbind()
    score, loss = nodes[0], node_loss[0]
    for step in range(1, len(node)):
        arriving = score[:, :, None] + edges[step]
        score = arriving.logsumexp(1)
        share = (arriving - score[:, None]).exp()
        loss = (share * (loss[:, :, None] + edge_loss[step])).sum(1) + node_loss[step]
        score = score + nodes[step]
    return (score.softmax(1) * loss).sum(1)
