"""A real model, a null of it, and what selection for robustness makes of that null."""

from dataclasses import replace
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

from edgechaos.comparison.budget import Question
from edgechaos.comparison.chance import Comparison
from edgechaos.comparison.of_rules import RuleNulls
from edgechaos.comparison.quantities import DERRIDA, OF_RULES
from edgechaos.comparison.rarity import Tail
from edgechaos.comparison.rewiring import SELECTION, Rewirings
from edgechaos.models.boolean.selection import selection
from edgechaos.models.boolean.variants import Variant
from edgechaos.sampling.sampler import Drive
from edgechaos.studies.survey.measures import MEASURES, measured
from edgechaos.threads import Pool

_BLOCKS = 8  # of fresh starts, for each measurement
_SHUFFLES = 64  # that tell how deep a tail will be


def _measured(nulls: RuleNulls, variant: Variant, rng: np.random.Generator) -> dict[str, Any]:
    real_links = np.flatnonzero(nulls.links.real)
    blocks = [measured(nulls.variants, real_links, variant, rng) for _ in range(_BLOCKS)]
    means = dict(zip(MEASURES, np.mean(blocks, axis=0), strict=True))
    # `derrida` and `damage` are in both. Those of the comparison win, since they have errors.
    return means | nulls.measure(variant, OF_RULES, rng=rng)


def _rarity(question: Question, minutes: float) -> dict[str, Any]:
    """Return the chance that shuffled tables have a `derrida` as low as the model's."""
    comparison = Comparison(
        replace(question, budget=replace(question.budget, keep="wiring")), Pool()
    )
    shuffles = comparison.nulls.ensemble("wiring").batch(1 + np.arange(_SHUFFLES))
    values = comparison.nulls.values(DERRIDA, shuffles, 0)
    return Tail(comparison, DERRIDA, "wiring", 1, values, minutes).measure()[0]


def shape_of(nulls: RuleNulls) -> str:
    """Return a hash that ignores the names and order of the nodes, so that copies share it."""
    variants, links, graph = nulls.variants, nulls.links, nx.Graph()
    for node, table in enumerate(np.split(variants.tables, variants.starts[1:-1])):
        inputs_on = np.bitwise_count(np.flatnonzero(table))  # in each entry that is on
        graph.add_node(f"into {node}", rule=str(np.bincount(inputs_on).tolist()))
        graph.add_node(f"out of {node}", rule="")
        graph.add_edge(f"into {node}", f"out of {node}", sign="")
    for source, target, sign in zip(links.sources, links.targets, links.signs, strict=True):
        graph.add_edge(f"out of {source}", f"into {target}", sign=str(sign))
    return str(nx.weisfeiler_lehman_graph_hash(graph, "sign", "rule", len(graph)))


def real_and_selected(
    question: Question, sweeps: int, rarity_minutes: float, drive: Drive
) -> pd.DataFrame:
    """Return a row for each ``version``. The null has both other links and shuffled tables.

    "matched" is that null when it first is as robust as the real model, and "selected" at the end.
    """
    links = question.network.links
    nulls = RuleNulls(question, Rewirings(links, question.budget.seed))
    nulls.blocks = max(nulls.blocks, _BLOCKS)
    for_null, for_selection, rng = nulls.rng(SELECTION, links.identity).spawn(3)
    variants, real = nulls.variants, _measured(nulls, nulls.variants.own, rng)
    null = Variant(
        nulls.rewired("degrees", 1).sources, variants.shuffled(variants.tables, for_null)
    )
    lost = np.flatnonzero(links.real)
    end = drive(selection(variants, null, lost, sweeps, real["shift"], for_selection))
    rows = [{"version": "real", **real}]
    matched, last = (next(map(Variant, *batch), None) for batch in (end.first_at_goal, end.member))
    for name, each in {"null": null, "matched": matched, "selected": last}.items():
        rows.append({"version": name, **(_measured(nulls, each, rng) if each else {})})
    inputs = len(nulls.model) - len(nulls.model.regulated)
    of_the_model = {"inputs": inputs, "shape": shape_of(nulls), **_rarity(question, rarity_minutes)}
    return pd.DataFrame(rows).assign(a=np.nan, epsilon=np.nan, **of_the_model)
