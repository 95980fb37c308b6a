"""Which pipes to strengthen first."""

import numpy as np
import pandas as pd

from hazlib.core.arrays import Array, one_number, whole_number
from hazlib.core.errors import InputError
from hazlib.core.network import Network
from hazlib.core.occurrence import check_years
from hazlib.core.relations import AnyRelation
from hazlib.core.sources import DEFAULT_RELATION, Sources
from hazlib.lifeline.risk import SPACING, checked_inputs, mean_rates, source_blocks
from hazlib.lifeline.survival import survival_chances
from hazlib.lifeline.sweep import link_strengths, links_of, sweep


def pipes_to_strengthen(
    network: Network,
    sources: Sources,
    level: float,
    relation: AnyRelation = DEFAULT_RELATION,
    *,
    count: int = 10,
    factor: float = 2.0,
    years: float | None = None,
    spacing: float = SPACING,
) -> pd.DataFrame:
    """Choose pipes one at a time, each the one whose strengthening now saves the most loss.

    Each saving is exact, but the set need not be the best of its size: two pipes in a row may
    be worth much together and little apart. Length and cost play no part.

    Parameters
    ----------
    network, sources, level, relation, years, spacing
        As for `network_risk`.
    count
        The most pipes to choose. The list ends sooner if no single pipe saves anything.
    factor
        What a chosen pipe's strength is multiplied by.

    Returns
    -------
    pandas.DataFrame
        In order of choice: the pipe's ``id``, ``start`` and ``end``; its ``saving`` of
        `NetworkRisk.expected_loss`; the ``loss`` that remains; and ``saved``, the share of the
        original loss that it and those before it remove.
    """
    if one_number("factor", factor) <= 1:
        raise InputError(f"the strengthening factor must be above 1, but is {factor:g}")
    whole_number("count", count)
    points, relations, levels, rates = checked_inputs(network, sources, level, relation, spacing)
    rates = mean_rates(points, rates, None if years is None else check_years(years))
    links, pipes = links_of(network), len(network.pipes)
    weights = np.zeros(len(network.nodes) + 1)
    weights[:-1][network.is_kind("demand")] = network.weights

    # A link's strength here is minus the annual rate at which a source breaks it. That orders the
    # links as their failure magnitudes do, and makes the sweep give rates.
    raised, parts = levels * np.repeat([1, factor], [len(network.nodes), pipes]), []
    for block in source_blocks(len(points), levels.size):
        both = np.zeros((2, len(rates[block]), len(links)))
        for strengths, own in zip(both, (levels, raised), strict=True):
            rows, survival = survival_chances(network, points[block], relations[block], own)
            strengths[rows] = (rates[block][rows] * (link_strengths(links, survival) - 1)).T
        parts.append(both[:, both[0].any(axis=1)])
    now, improved = np.concatenate(parts, axis=1)

    chosen, savings, loss = [], [], 0.0
    for _ in range(min(count, pipes)):
        gains, losses = np.zeros(len(links)), 0.0
        for some in source_blocks(len(now), 4 * len(links)):
            cutoffs = sweep(links, now[some].T.copy()).T
            gains += _gains(links, weights, now[some], improved[some], cutoffs)
            losses -= cutoffs[:, weights > 0].sum(axis=0) @ weights[weights > 0]
        loss = loss or losses
        best = int(gains[:pipes].argmax())
        if gains[best] <= 1e-12 * loss:
            break
        now[:, best] = improved[:, best]
        chosen.append(best)
        savings.append(gains[best])
    table = pd.DataFrame(network.pipes.loc[chosen, ["id", "start", "end"]]).reset_index(drop=True)
    saved = np.cumsum(savings)
    return table.assign(saving=np.array(savings), loss=loss - saved, saved=saved / (loss or 1))


def _gains(links: Array, weights: Array, now: Array, improved: Array, cutoffs: Array) -> Array:
    """The yearly share of the demand that strengthening each link alone would keep in gas.

    A link helps over the range of the sweep in which it would now hold, one end has gas and
    the other has none. It then rescues the dark end's whole group, so the gain is that group's
    share of the demand, integrated over the range.
    """
    at_ends = cutoffs[:, links]
    low, high = at_ends.min(axis=2), np.minimum(at_ends.max(axis=2), improved)
    source, link = np.nonzero(high > low)
    dark_end = links[link, at_ends[source, link].argmin(axis=1)]
    low, high, group = low[source, link], high[source, link], source * weights.size + dark_end
    formed, demand, successor = _groups(links, weights, now)
    gains = np.zeros(len(links))
    while link.size:
        until = formed[successor[group]]
        span = np.maximum(np.minimum(formed[group], high) - np.maximum(until, low), 0)
        gains += np.bincount(link, demand[group] * span, gains.size)
        going = until > low
        link, low, high, group = link[going], low[going], high[going], successor[group[going]]
    return gains


def _groups(links: Array, weights: Array, strengths: Array) -> tuple[Array, Array, Array]:
    """Restore links, strongest first (Kruskal), for all sources at once. Each forms a group.

    Gives when each group forms, its share of the demand, and the group that it goes on to join.
    The single nodes come first. The last entry is never formed, and follows the final groups.
    """
    source, singles = np.arange(len(strengths)), len(strengths) * weights.size
    total = singles + strengths.size + 1
    formed, demand, successor = np.full(total, np.inf), np.zeros(total), np.full(total, total - 1)
    formed[-1], demand[:singles] = -np.inf, np.tile(weights, source.size)
    # A node leads each current group. The larger one's leads both, which keeps the chains short.
    leader, led_by, size = np.arange(singles), np.arange(singles), np.ones(singles, np.int32)
    for step, link in enumerate(np.argsort(-strengths, axis=1).T):
        pair = links.T.take(link, axis=1) + source * weights.size
        while ((above := leader[pair]) != pair).any():
            pair = leader[above]
        one, other = led_by[pair]
        new = singles + step * source.size + source
        keeper = np.where(size[pair[0]] < size[pair[1]], pair[1], pair[0])
        absorbed = pair[0] + pair[1] - keeper
        formed[new] = strengths[source, link]
        demand[new] = demand[one] + demand[other] * (one != other)
        successor[one] = successor[other] = led_by[keeper] = new
        leader[absorbed], size[keeper] = keeper, size[keeper] + size[absorbed] * (one != other)
    return formed, demand, successor
