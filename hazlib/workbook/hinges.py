"""What the findings hinge on: a chart, an explorer, and the set that fits them best."""

import warnings
from collections import Counter
from collections.abc import Sequence
from functools import cache
from html import escape
from textwrap import fill, shorten
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from hazlib.core.errors import HazlibWarning
from hazlib.workbook.controls import Choice
from hazlib.workbook.display import show_html
from hazlib.workbook.explorer import Explorer
from hazlib.workbook.judging import CHANCE, Scorecard
from hazlib.workbook.scorecard import Claim
from hazlib.workbook.style import COLOURS, literal, new_figure

MOST_CONTROLS = 6
NOTHING_SAMPLED = "No claim that can be checked on this data rests on an assumption with a range."


def _label(claim: Claim) -> str:
    return claim.label or shorten(claim.claim, 32, placeholder="…")


def _hinges(card: Scorecard) -> list[str]:
    """The assumptions on which some claim hinges, the most often decisive first."""
    weights: Counter[str] = Counter()
    for claim in card:
        weights.update({name: 6 // rank for rank, name in enumerate(claim.hinges_on, 1)})
    return [name for name, _ in weights.most_common()]


def _title(card: Scorecard, name: str) -> str:
    unit = card.assumed.about()[name].unit
    return f"{name} ({unit})" if unit else name


def hinge_chart(card: Scorecard) -> Figure:
    """How often each finding (a column) holds, for each part of each assumption's range (a row).

    Only assumptions on which something hinges get rows. A frame marks a hinge, pale cells
    differ by little more than luck, and a blank means that the finding does not rest on it.
    """
    columns = card.sampled
    if not columns:
        figure, ax = new_figure(size=(8.8, 0.6))
        ax.text(0, 0.5, NOTHING_SAMPLED, va="center")
        ax.set_axis_off()
        return figure
    labels, rows, frames = ["All plausible sets"], [[card[c].support for c in columns]], []
    for name in (name for name in _hinges(card) if name != CHANCE):
        groups = card.groups(name)
        hinging = [x for x, column in enumerate(columns) if name in card[column].hinges_on]
        frames += [(x, len(rows), len(groups)) for x in hinging]
        for part, group in groups.items():
            labels.append(literal(f"{_title(card, name)}: {part}"))
            held = [card.outcomes[group, c] if name in card.varied(c) else [] for c in columns]
            rows.append([np.nanmean(h) if np.isfinite(h).any() else None for h in held])
    shares = 100 * np.array(rows, dtype=float)
    figure, ax = new_figure(size=(min(9.2, 4.2 + 0.9 * len(columns)), 1.7 + 0.22 * len(rows)))
    figure.set_layout_engine("constrained", w_pad=0.12)  # long labels print wider than laid out
    cells = ax.imshow(shares, cmap="RdBu", vmin=-25, vmax=125, aspect="auto")
    stressed = np.zeros(shares.shape, bool)
    stressed[0] = True
    for x, first, height in frames:
        stressed[first : first + height, x] = True
    ax.imshow(np.dstack([np.ones((*shares.shape, 3)), 0.75 * ~stressed]), aspect="auto")
    for (y, x), share in np.ndenumerate(shares):
        if np.isfinite(share):
            colour = "white" if stressed[y, x] and abs(share - 50) > 40 else COLOURS.ink
            ax.text(x, y, f"{share:.0f}", ha="center", va="center", size=8, color=colour)
    for first in sorted({first for _, first, _ in frames}):
        ax.axhline(first - 0.5, color="white", lw=3)
    for x, first, height in frames:
        frame = Rectangle((x - 0.46, first - 0.46), 0.92, height - 0.08, fill=False, lw=1.6)
        ax.add_artist(frame).set(edgecolor=COLOURS.ink, zorder=3)
    upright = len(columns) > 7
    names = [
        fill(literal(_label(card[c])), 18 if upright else 11, break_long_words=False)
        for c in columns
    ]
    ax.set_xticks(range(len(columns)), names, size=8, rotation=90 * upright)
    ax.set_yticks(range(len(rows)), labels, size=8)
    ax.tick_params(length=0, labeltop=True, labelbottom=False)
    ax.spines[:].set_visible(False)
    ax.grid(False)
    bar = figure.colorbar(cells, label="Holds (% of sets)", ticks=[0, 50, 100], aspect=30)
    bar.ax.set_ylim(0, 100)
    return figure


def verdict_explorer(card: Scorecard) -> Explorer:
    """Move the assumptions on which the findings hinge, and see each finding hold or fail.

    Every move computes the findings afresh; the other assumptions stay as the reader set them.
    """
    about = card.assumed.about()
    # Where nothing could be judged, the values still move, and that is worth seeing.
    resting = {
        column: [one.name for one in claim.rests_on if one.name in about and about[one.name].varies]
        for column, claim in enumerate(card)
    }
    columns = card.sampled or [column for column in resting if resting[column]]
    others = [name for column in columns for name in resting[column]]
    names = _hinges(card) or others or [name for name in about if about[name].varies][:1]
    options = {}
    for name in [*dict.fromkeys(names)][:MOST_CONTROLS]:
        own, one = getattr(card.assumed, name), about[name]
        values = [one.at(step / 4) for step in range(5)] if one.between else list(one.among)
        values = [*dict.fromkeys([*values, own])]
        ordered = bool(one.between) and isinstance(own, int | float)
        options[name] = {_text(value): value for value in (sorted(values) if ordered else values)}

    figure, ax = new_figure(size=(8.8, min(4.2, 0.8 + 0.34 * len(columns))))
    rows = range(len(columns))
    ax.set_yticks(rows, [literal(_label(card[column])) for column in columns], size=9)
    ax.set(xlim=(0, 1), ylim=(max(len(columns), 1) - 0.5, -0.5), xticks=[])
    ax.spines[:].set_visible(False)
    ax.tick_params(length=0)
    ax.grid(False)
    looks: dict[bool | None, tuple[str, str, str]] = (
        {True: ("holds", "o", COLOURS.blue), False: ("fails", "X", COLOURS.red)}
        if card.sampled
        else {None: ("unchecked", "s", COLOURS.grey)}
    )
    marks = {
        holds: ax.plot([], [], marker, ms=10, color=colour, label=word)[0]
        for holds, (word, marker, colour) in looks.items()
    }
    texts = [ax.text(0.05, row, "", va="center", size=8, in_layout=False) for row in rows]
    figure.legend(loc="outside upper left", ncols=2)

    @cache
    def found(**chosen: str) -> Sequence[Claim]:
        assumed = card.assumed.replace(**{name: options[name][chosen[name]] for name in chosen})
        with warnings.catch_warnings(action="ignore", category=HazlibWarning):
            claims = card.findings(assumed)
        return [claims[column] for column in columns]

    def update(**chosen: str) -> str:
        claims = found(**chosen)
        for holds, mark in marks.items():
            at = [row for row in rows if claims[row].holds == holds]
            mark.set_data([0.02] * len(at), at)
        for text, claim in zip(texts, claims, strict=True):
            text.set_text(literal(shorten(claim.computed, 100, placeholder="…")))
        count = sum(bool(claim.holds) for claim in claims)
        said = f"Under these assumptions {count} of the {len(claims)} findings hold."
        return said if card.sampled else NOTHING_SAMPLED

    controls = {
        name: Choice(
            _title(card, name),
            _text(getattr(card.assumed, name)),
            [*values],
            bool(about[name].between),
        )
        for name, values in options.items()
    }
    alt = "Each finding of the paper, marked as holding or failing, with its computed value."
    explorer = Explorer(figure, update, alt, **controls)
    explorer.most_frames = 30  # each computes all the findings
    return explorer


def _text(value: Any) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value)


def show_fitted(card: Scorecard) -> None:
    """Say whether a plausible set makes all the findings hold at once, and print the best set."""
    columns = card.sampled
    if not columns:
        return show_html(f"<p>{NOTHING_SAMPLED}</p>", NOTHING_SAMPLED)
    about, fitted = card.assumed.about(), card.fitted
    everything = (card.outcomes[:, columns] == 1).all(axis=1)
    outcome = card.outcome(fitted)
    failing = [f"“{_label(card[column])}”" for column in columns if outcome[column] != 1]
    lines = [
        f"All {len(columns)} findings that rest on assumptions hold together in "
        f"{everything.sum()} of the {len(card.sample)} sampled sets."
    ]
    sets = [one for one, whole in zip(card.sample, everything, strict=True) if whole]
    for name in (name for name in _hinges(card) if name != CHANCE and len(sets) > 2):
        values = [getattr(one, name) for one in sets]
        if about[name].between:
            span = f"{min(values):g} to {max(values):g} {about[name].unit}".strip()
        else:
            span = " or ".join(str(option) for option in about[name].among if option in values)
        if about[name].between or {*about[name].among} - {*values}:
            lines.append(f"In those, {name} is {span} (plausible: {about[name].plausible}).")
    if failing:
        lines.append(
            "A short search found no plausible set under which all hold. The best fails on "
            f"{', '.join(failing)}."
        )
    else:
        lines.append("They all hold under the set below.")
    # A value that the reader has changed is listed too, in case the fit takes its default.
    names = [name for name in fitted.changed() | card.assumed.changed() if about[name].varies]
    if names:
        lines.append(
            "To redraw the figures with it, add this line to the end of the parameters cell and "
            "run all cells. The set is fitted to the findings, and so is no evidence for them."
        )
        arguments = "".join(f"{name}={getattr(fitted, name)!r}, " for name in names)
        code = f"assumed = assumed.replace({arguments}fitted=True)"
    else:
        code = "assumed  # the default assumptions: nothing had to be fitted"
    html = "".join(f"<p>{escape(line)}</p>" for line in lines)
    html += f'<pre style="white-space:pre-wrap">{escape(code)}</pre>'
    return show_html(html, "\n".join([*lines, code]))
