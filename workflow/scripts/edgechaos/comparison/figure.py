"""A wiring among its nulls, its teams, and its critical links and genes. Or many at a glance."""

import math
import re
import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.ticker import MaxNLocator

from edgechaos.comparison import wording
from edgechaos.comparison.quantities import DERRIDA, Quantity, named
from edgechaos.figures import collection, style
from edgechaos.figures.circle import draw_network

_LISTED = 8  # links, and genes
_LONG_NAME = 26  # letters. A longer link takes two lines
_MOST_NODES = 40  # of a larger network, only the links that matter most are drawn
_RUNG_COLOURS = {"wiring": style.ORANGE, "teams": style.GREEN}
# What the tables of earlier releases lack
_ABSENT = {"keep": "degrees", "explained_by": "untested", "frustrated": False, "team": 0}
_ABSENT |= {"null": np.nan, "stands_out": False, "rank_half_a": np.nan, "rank_twice_a": np.nan}


def _filled(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(**{name: value for name, value in _ABSENT.items() if name not in table})


def _at_other_gains(row: Any) -> str:
    outcomes = []
    for name in ("half", "twice"):
        verdict, rank = getattr(row, f"verdict_{name}_a"), getattr(row, f"rank_{name}_a")
        if verdict in ("higher", "lower") and verdict != row.verdict:
            outcomes.append(f"reversed at {name} this $a$")
        elif verdict in ("undecided", "unmeasured"):
            is_opposed = rank > 0.75 if row.verdict == "lower" else rank < 0.25
            outcomes.append(
                f"{'points the other way' if is_opposed else 'not firm'} at {name} this $a$"
            )
    return "".join(f"; {outcome}" for outcome in outcomes)


def _title(row: Any, quantity: Quantity) -> str:
    if row.verdict == "unmeasured":
        return "not ranked"
    if quantity is DERRIDA and row.keep != "wiring" and row.null_low == row.value == row.null_high:
        return "no rewiring changes it"
    if row.verdict == "undecided":
        return f"undecided (p = {row.p_value:.2g})"
    return (
        f"{quantity.finding(row.verdict)} (p\u00a0=\u00a0{row.p_value:.2g}){_at_other_gains(row)}"
    )


def _distribution(
    axes: Axes, row: Any, quantity: Quantity, null: np.ndarray, rungs: pd.DataFrame, nulls: str
) -> None:
    null, value, low, high = map(quantity.shown, (null, row.value, row.null_low, row.null_high))
    finite = null[np.isfinite(null)]
    if row.verdict == "unmeasured" or len(finite) == 0:
        style.say_empty(axes, textwrap.fill(row.answer, 28))
        axes.set(xticks=[], yticks=[])
        return
    # Bins of one width for the whole axis, or a narrow null beside a far wiring would vanish.
    shown = np.append(finite, value) if math.isfinite(value) else finite
    margin = 0.05 * max(abs(shown[0]), 1) if np.ptp(shown) < 1e-6 else 0
    edges = np.linspace(shown.min() - margin, shown.max() + margin, 41)
    left_out = np.isneginf(null).sum()
    label = f"{nulls} ({left_out} more at −∞)" if left_out else nulls
    colour = style.ORANGE if row.keep == "wiring" else style.BLUE
    tallest = np.max(axes.hist(finite, edges.tolist(), color=colour, label=label)[0])
    if math.isfinite(low):
        axes.axvspan(low, high, color=style.SKY, alpha=0.2, lw=0, zorder=0, label="central 95 %")
    for place, rung in enumerate(rungs.itertuples()):
        ends, y = quantity.shown(np.array([rung.null_low, rung.null_high])), 1.1 + 0.12 * place
        look: dict[str, Any] = {
            "color": _RUNG_COLOURS[rung.keep],
            "label": wording.null_name(rung.keep, quantity),
        }
        axes.plot(ends, [y * tallest] * 2, "|-", linewidth=2, markersize=6, **look)
    if math.isfinite(value):
        axes.axvline(value, color=style.RED, linewidth=1.8, label="this network")
    else:
        axes.plot([], [], color=style.RED, label="this network: −∞")
    axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))


def _one_legend(part: Figure | SubFigure, panels: np.ndarray) -> None:
    legend: dict[str, Any] = {}
    for axes in panels.ravel():
        handles, labels = axes.get_legend_handles_labels()
        legend |= dict(zip(labels, handles, strict=True))
    if legend:
        look: dict[str, Any] = {"ncols": min(len(legend), 5), "columnspacing": 1.2}
        part.legend(legend.values(), legend.keys(), loc="outside lower center", **look)


def _distributions(
    part: SubFigure, rows: pd.DataFrame, measured: pd.DataFrame, ladder: pd.DataFrame
) -> None:
    quantities = named(rows.quantity)
    has_rules = DERRIDA.name in quantities
    columns = 3 if has_rules else min(len(rows), 2)
    panels = part.subplots(len(rows) // columns, columns, squeeze=False)
    is_null = (measured.rewiring > 0) & (has_rules or measured.a == rows.a.iloc[0])
    for index, (axes, row) in enumerate(zip(panels.ravel(), rows.itertuples(), strict=True)):
        quantity = quantities[row.quantity]
        nulls = wording.null_name(row.keep, quantity)
        null = measured[is_null & (measured.keep == row.keep)][row.quantity].to_numpy()
        rungs = ladder[(ladder.quantity == row.quantity) & ~ladder.keep.isin(rows.keep)]
        _distribution(axes, row, quantity, null, rungs, nulls)
        axes.set_xlabel(textwrap.fill(quantity.axis, 96 // columns))
        axes.set_ylabel("" if index % columns else nulls)
        axes.set_title(textwrap.fill(style.lettered(index, _title(row, quantity)), 100 // columns))
    _one_legend(part, panels)


def _network(axes: Axes, links: pd.DataFrame, genes: pd.DataFrame, letter: int) -> None:
    """Draw all links, or in a large network those among the nodes of the most critical."""
    shown, what = links, "the network"
    if len({*links.source, *links.target}) > _MOST_NODES:
        ends = {*links.source.head(_LISTED), *links.target.head(_LISTED)}
        shown = links[links.source.isin(ends) & links.target.isin(ends)]
        what = f"{len(shown)} of {len(links):,} links"
    teams = dict(zip(genes.name, genes.team, strict=True))
    critical = links.head(_LISTED).query("stands_out")
    pairs = set(zip(critical.source, critical.target, strict=True))
    draw_network(axes, shown, pairs, set(genes.head(_LISTED).query("stands_out").name), teams)
    what += ", by teams; frustrated links dashed" if genes.team.any() else ""
    axes.set_title(style.lettered(letter, what))


def _bars(axes: Axes, top: pd.DataFrame, names: list[str], title: str) -> None:
    colours = [style.RED if critical else style.FAINT for critical in top.stands_out]
    axes.barh(range(len(top)), top.knockout, xerr=top.knockout_err, color=colours)
    axes.plot(top.null, range(len(top)), "D", color=style.BLUE, markersize=3)
    if is_long := max(map(len, names)) > _LONG_NAME:
        names = [re.sub(" ([→⊣]) ", r" \1\n", name) for name in names]
    axes.set_yticks(range(len(top)), names, fontsize="xx-small" if is_long else "small")
    axes.invert_yaxis()
    axes.set_xlim(left=0)
    marks = "critical in red" if top.stands_out.any() else "none stands out"
    is_tested = "p_value" in top and top.p_value.notna().any()
    axes.set_title(f"{title}: {marks if is_tested else 'not tested'}")


def _parts(part: SubFigure, links: pd.DataFrame, genes: pd.DataFrame, letter: int) -> None:
    left, right = part.subfigures(1, 2, width_ratios=(1.25, 1), squeeze=False).ravel()
    _network(left.subplots(), links, genes, letter)
    short = style.short_names(genes.name)
    has_genes = "knockout" in genes
    panels = right.subplots(1 + has_genes, squeeze=False).ravel()
    top = links.head(_LISTED)
    names = [wording.link_name(short[x.source], short[x.target], x.sign) for x in top.itertuples()]
    _bars(panels[0], top, names, style.lettered(letter + 1, "links"))
    if has_genes:
        top = genes.head(_LISTED)
        _bars(
            panels[1], top, [short[name] for name in top.name], style.lettered(letter + 2, "genes")
        )
    panels[-1].set_xlabel("shift after its loss" + (" (◆ in the nulls)" if has_genes else ""))


def _tails(part: SubFigure, wirings: pd.DataFrame, tails: pd.DataFrame, letter: int) -> None:
    """Draw the share of the nulls that are at least so extreme, down to the network."""
    groups = tails.groupby(["keep", "quantity"], sort=False)
    panels = part.subplots(1, len(groups), squeeze=False).ravel()
    for index, (axes, ((keep, name), curve)) in enumerate(zip(panels, groups, strict=True), letter):
        quantity = named(wirings.quantity)[name]
        (row,) = wirings[(wirings.keep == keep) & (wirings.quantity == name)].itertuples()
        shares, factors = 10**curve.log10_p, 10 ** curve.log10_p_err.fillna(0)
        values, colour = quantity.shown(curve.threshold), _RUNG_COLOURS.get(keep, style.BLUE)
        axes.plot(values, shares, ".-", color=colour, markersize=2)
        axes.fill_between(values, shares / factors, shares * factors, color=colour, alpha=0.3, lw=0)
        own = quantity.shown(curve.own.iloc[0])
        axes.axvline(own, color=style.RED, linewidth=1.8)
        axes.plot(own, 10**row.log10_tail, "v" if row.tail_is_bound else "o", color=style.RED)
        found = f"{'at most ' * row.tail_is_bound}$10^{{{row.log10_tail:.1f}}}$"
        axes.set(yscale="log", xlabel=textwrap.fill(quantity.axis, 96 // len(groups)))
        axes.set_ylabel(f"share of {wording.null_name(keep, quantity)}")
        axes.set_title(style.lettered(index, f"as extreme: {found}"))


def _of_one(
    wirings: pd.DataFrame,
    rewirings: pd.DataFrame,
    links: pd.DataFrame | None,
    genes: pd.DataFrame,
    ladder: pd.DataFrame,
    tails: pd.DataFrame | None,
) -> Figure:
    heights = [1.1 + 1.6 * (1 + (len(wirings) > 3))]
    heights += [2.2] * (tails is not None) + [3.9] * (links is not None)
    figure = Figure(figsize=(style.PAGE, 0.7 + sum(heights)), layout="constrained")
    parts = figure.subfigures(len(heights), height_ratios=heights, squeeze=False).ravel()
    _distributions(parts[0], wirings, rewirings, ladder)
    letter = len(wirings)
    if tails is not None:
        _tails(parts[1], wirings, tails, letter)
        letter += len(tails.groupby(["keep", "quantity"]))
    if links is not None:
        _parts(parts[-1], _filled(links), genes, letter)
    if story := wording.conclusion(wirings, ladder):
        figure.supxlabel(textwrap.fill(story[-1], 125), fontsize="medium")
    return figure


def _of_many(table: pd.DataFrame) -> Figure:
    quantities, names = named(table.quantity), list(table.wiring.unique())
    figure, panels = collection.panels(names, table.keep.nunique(), len(quantities))
    groups = table.groupby(["keep", "quantity"], sort=False)
    for index, (axes, ((keep, name), rows)) in enumerate(zip(panels.ravel(), groups, strict=True)):
        quantity, rows = quantities[name], rows.set_index("wiring")
        rows = collection.lines(names, rows, by=rows.value)
        value, low, high = (quantity.shown(rows[x]) for x in ("value", "null_low", "null_high"))
        look: dict[str, Any] = {
            "color": style.SKY,
            "linewidth": np.sqrt(rows["size"].iloc[0]) * 0.8,
        }
        axes.hlines(rows.y, low, high, label="central 95 % of its nulls", **look)
        is_firm = rows.get("verdict_corrected", rows.verdict).isin(["higher", "lower"])
        firm = "differs from chance" + (", after the correction" if "p_corrected" in rows else "")
        for own, colour, words in ((~is_firm, "black", "a network"), (is_firm, style.RED, firm)):
            size = rows["size"].iloc[0]
            axes.scatter(value[own], rows.y[own], size, colour, lw=0, label=words, zorder=3)
        if name in ("damage", "knockout"):
            collection.spread_out(axes, pd.concat([value, high]))
        axes.set_xlabel(textwrap.fill(quantity.axis, 100 // len(quantities)))
        title = f"unlike {wording.null_name(keep, quantity)}: {is_firm.sum()}"
        axes.set_title(textwrap.fill(style.lettered(index, title), 110 // len(quantities)))
    _one_legend(figure, panels)
    return figure


def draw(
    wirings: pd.DataFrame,
    rewirings: pd.DataFrame,
    links: pd.DataFrame | None = None,
    genes: pd.DataFrame | None = None,
    ladder: pd.DataFrame | None = None,
    tails: pd.DataFrame | None = None,
) -> Figure:
    """Draw one comparison, or many. Tables of earlier releases have neither genes nor a ladder."""
    names = wirings.wiring.unique()
    if genes is None:
        genes = pd.DataFrame(
            {"name": [] if links is None else sorted({*links.source, *links.target})}
        )
    if ladder is None:
        ladder = pd.DataFrame({"quantity": [], "keep": []})
    if len(names) > 1:
        figure, heading = _of_many(_filled(wirings)), f"Each of {len(names)} networks"
    else:
        wirings, rewirings, genes, ladder = map(_filled, (wirings, rewirings, genes, ladder))
        figure = _of_one(wirings, rewirings, links, genes, ladder, tails)
        heading = names[0]
    heading = style.plain(f"{heading} against chance")
    if "model" in wirings:
        model = style.plain(wirings.model.iloc[0])
        figure.suptitle(f"{heading}, under {model}", weight="bold", wrap=True)
    else:  # ``state_model`` then puts the model above it
        figure.supxlabel(heading, weight="bold")
    return figure
