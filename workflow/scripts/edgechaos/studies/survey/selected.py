"""A real model, a null of it, and what selection for robustness makes of that null."""

from typing import Any

import numpy as np
import pandas as pd

from edgechaos.comparison.budget import Question
from edgechaos.comparison.of_rules import RuleNulls
from edgechaos.comparison.quantities import OF_RULES
from edgechaos.comparison.rewiring import SELECTION, Rewirings
from edgechaos.models.boolean import bits, disturbances
from edgechaos.models.boolean.selection import selection
from edgechaos.models.boolean.variants import Variant, plugged
from edgechaos.sampling.sampler import Drive

_BLOCKS = 8  # of fresh starts, for each measurement


def _measured(nulls: RuleNulls, variant: Variant, rng: np.random.Generator) -> dict[str, Any]:
    circuit = plugged(nulls.variants.gates(variant), variant.sources)
    states = bits.unpack(disturbances.settled(circuit, "sync", rng))
    activity = states[:, nulls.model.regulated].mean()
    return nulls.measure(variant, OF_RULES, rng=rng) | {"activity": float(activity)}


def real_and_selected(question: Question, sweeps: int, drive: Drive) -> pd.DataFrame:
    """A row for each ``version``. The null has both other links and shuffled tables.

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
    end = drive(selection(variants, null, lost, sweeps, real["knockout"], for_selection))
    rows = [{"version": "real", **real}]
    matched, last = (next(map(Variant, *batch), None) for batch in (end.first_at_goal, end.member))
    for name, each in {"null": null, "matched": matched, "selected": last}.items():
        rows.append({"version": name, **(_measured(nulls, each, rng) if each else {})})
    _, (regulated, _) = disturbances.derrida(nulls.model, rng)
    rows[0]["derrida_regulated"] = regulated
    inputs = len(nulls.model) - len(nulls.model.regulated)
    return pd.DataFrame(rows).assign(a=np.nan, epsilon=np.nan, inputs=inputs)
