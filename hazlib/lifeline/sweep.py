"""The sweep: how strong each node's best path to a supply is.

A path is as strong as its weakest element, and a node is as safe as its best path. So gas that
reaches node a with strength v can reach its neighbour b with strength min(v, the link's). Start
at the supplies and pass that on, outwards and back, until no node improves (Bellman and Ford's
algorithm). Each step is taken for all sources at once. "Strength" is anything that rises with
the magnitude at which an element fails.
"""

from functools import lru_cache
from itertools import cycle

import numpy as np
from scipy import sparse

from hazlib.core.arrays import Array
from hazlib.core.network import Network

Step = tuple[int, int, int]  # from a node, along a link, to a node


def links_of(network: Network) -> Array:
    """The two nodes of each link, of shape (links, 2).

    The links are the pipes, then one from each supply to an extra, last node: the gas itself.
    """
    gas = len(network.nodes)
    feeds = [(supply, gas) for supply in np.flatnonzero(network.is_kind("supply"))]
    return np.concatenate([network.ends, np.array(feeds)], dtype=int)


def link_strengths(links: Array, elements: Array) -> Array:
    """From (nodes then pipes, sources) to (links, sources): a link fails with either end."""
    nodes, pipes = np.split(elements, [links.max()])
    strengths = nodes[links[:, 0]]
    for other in (nodes[links[: len(pipes), 1]], pipes):
        np.minimum(strengths[: len(pipes)], other, out=strengths[: len(pipes)])
    return strengths


def sweep(links: Array, strengths: Array) -> Array:
    """For each node, the maximum over paths to a supply of the minimum along the path.

    `strengths` has shape (links, sources), and the result (nodes + 1, sources). Plainly::

        until no node improves:
            for each link, taken both ways, from node a to node b:
                best[b] = max(best[b], min(best[a], strengths[link]))

    Here the links go outwards and back in turn, and the dead ends are done once, at the end.
    """
    best = np.full((links.max() + 1, strengths.shape[1]), -np.inf)
    best[-1] = np.inf
    node, link, offered = list(best), list(strengths), np.empty(strengths.shape[1])
    loops, dead_ends = _steps(links.tobytes(), len(best))  # bytes can be a cache's key
    back = [(b, along, a) for a, along, b in reversed(loops)]
    on_loops, minimum, maximum = np.array([*{b for *_, b in loops}], int), np.minimum, np.maximum
    before = best[on_loops]
    for steps in cycle([loops, back]):
        for a, along, b in steps:
            maximum(node[b], minimum(node[a], link[along], out=offered), out=node[b])
        if np.array_equal(before, after := best[on_loops]):
            break
        before = after
    for a, along, b in dead_ends:
        minimum(node[a], link[along], out=node[b])
    return best


@lru_cache(16)
def _steps(links: bytes, count: int) -> tuple[list[Step], list[Step]]:
    """The links, leading away from the gas: those that serve loops, and the dead ends."""
    ends = np.frombuffer(links, int).reshape(-1, 2)
    graph = sparse.coo_array((np.ones(len(ends)), ends.T), shape=(count, count))
    reached = sparse.csgraph.breadth_first_order(graph, count - 1, directed=False)[0]
    rank = np.full(count, count)
    rank[reached] = np.arange(reached.size)
    outward = np.take_along_axis(ends, rank[ends].argsort(axis=1), axis=1)
    degree = np.bincount(ends.ravel(), minlength=count)
    loops: list[Step] = []
    dead_ends: list[Step] = []
    for along in np.argsort(-rank[outward[:, 1]]).tolist():
        a, b = outward[along].tolist()
        (dead_ends if degree[b] == 1 else loops).append((a, along, b))
        degree[a] -= degree[b] == 1
    return loops[::-1], dead_ends[::-1]
