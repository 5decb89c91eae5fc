"""The survey's verdicts and errors, on made-up models."""

import numpy as np
import pandas as pd
import pytest

from edgechaos.studies.survey import families, tables
from edgechaos.studies.survey.measures import MEASURES

WALKED = ("robust", "both", "loosely_robust")


def chains_of(name, rng, robust=1.5, from_real=0.0):
    """The prior is at 1.5 and the model at 0.7. Chains from the model may lag by `from_real`."""
    means = {"real": 0.7, "prior": 1.5, "function": 1.5, "robust": robust, "both": robust}
    rows = []
    for ensemble, mean in (means | {"loosely_robust": (1.5 + robust) / 2}).items():
        for start in (["real", "prior"] if ensemble in WALKED else ["drawn"] * 2) * 6:
            values = mean - from_real * (start == "real") + rng.normal(0, 0.02, len(MEASURES))
            rows.append(
                {"ensemble": ensemble, "start": start, **dict(zip(MEASURES, values, strict=True))}
            )
    return pd.DataFrame(rows).assign(wiring=name, sampling="sampled", prior_mean=1.5)


def all_tables(rng, families=40, copies=1, rank=None, selected_derrida=1.0, twins=False, **walks):
    """Real models are critical in one step alone. Each family has so many near copies of one."""
    selected, chains, wirings, nodes = [], [], [], []
    for family in range(families):
        noise, ranks = rng.normal(0, 0.04, 8), rng.random(6) if rank is None else [rank] * 6
        derrida = {
            "real": 1,
            "null": 1.3,
            "matched": selected_derrida,
            "selected": selected_derrida,
        }
        for name in (f"{family}_{copy}" for copy in range(copies)):
            nodes += [(name, f"gene{family}_{n}") for n in range(9)] + [(name, name)]
            chains.append(chains_of(name, rng, **walks))
            for n, (version, knockout) in enumerate(zip(derrida, (0.5, 0.6, 0.5, 0), strict=True)):
                row = {"wiring": name, "version": version, "N": 10, "inputs": 2, "activity": 0.3}
                row |= {"derrida": derrida[version] + noise[n], "derrida_regulated": 0.7 + noise[0]}
                row |= {"damage": 0.2 + noise[4 + n], "damage_err": 0.01}
                row |= {"derrida_settled": 0.6 + noise[0], "shape": family if twins else name}
                row |= {"log10_tail": -3, "log10_tail_err": 0.1, "tail_is_bound": False}
                selected.append(
                    row | {"knockout": knockout, "shift": knockout, "knockout_err": 0.01}
                )
            kinds = [
                (x, q) for x in ("degrees", "wiring") for q in ("derrida", "damage", "knockout")
            ]
            wirings += [(name, *kind, own, 0.5) for kind, own in zip(kinds, ranks, strict=True)]
    columns = ["wiring", "keep", "quantity", "rank", "p_value"]
    return tables.tables(
        pd.DataFrame(selected),
        pd.concat(chains),
        pd.DataFrame(wirings, columns=columns),
        pd.DataFrame(nodes, columns=["wiring", "name"]),
    )


def surveyed(rng, **options):
    survey, _, _, claims = all_tables(rng, **options)
    return survey.set_index("statistic"), claims.set_index("statistic").verdict


@pytest.fixture(autouse=True)
def few_resamples(monkeypatch):
    monkeypatch.setattr(families, "_RESAMPLES", 100)


def test_models_that_are_ordinary_among_their_nulls_get_no_verdict_on_that(rng):
    survey, verdicts = surveyed(rng, selected_derrida=1.3)
    assert set(verdicts.filter(like="_rank_")) == {"undecided"}
    assert verdicts[["derrida", "derrida_regulated", "derrida_settled"]].tolist() == [
        "holds",
        "fails",
        "fails",
    ]
    assert "damage" not in verdicts  # it has no edge
    assert set(verdicts.filter(like="_gap_closed_")) == {"fails"}
    assert set(verdicts.filter(like="_rise_")) == {"undecided"}
    assert verdicts["derrida_selected_above_real"] == "fails"
    assert verdicts["damage_selected_above_real"] == "undecided"  # the nulls were there already
    assert survey.value["inputs_share_of_derrida"] == pytest.approx(1 - 0.7 * 0.8, abs=0.02)


def test_effects_that_are_there_are_found(rng):
    _, verdicts = surveyed(rng, families=120, rank=0.2, robust=1.0)
    assert set(verdicts.filter(regex="by_robust|by_both|[de]d_robust|_rise_")) == {"holds"}
    assert set(verdicts.filter(like="by_function")) == {"fails"}
    assert set(verdicts.filter(like="_rank_")) == {"holds"}
    assert verdicts["derrida_selected_above_real"] == "holds"


def test_copies_of_a_model_add_no_certainty(rng):
    survey, verdicts = surveyed(rng, families=7, copies=9)
    row = survey.loc["knockout_rank_rewirings"]
    assert (row.models, row.dof) == (63, 6)
    assert row.value_err == pytest.approx(np.sqrt(1 / 12 / 7), rel=0.5)
    assert row.value_err > 2.5 * row.err_if_unrelated
    assert set(verdicts) == {"undecided"}


def test_a_model_that_is_there_twice_counts_once(rng):
    survey, models, _, _ = all_tables(rng, families=3, copies=2, twins=True)
    assert models.copy_of.tolist() == ["", "0_0", "", "1_0", "", "2_0"]
    assert survey.models.max() == 3


def test_chains_that_remember_their_start_are_named_and_decide_nothing(rng):
    _, models, ensembles, claims = all_tables(rng, families=10, robust=1.0, from_real=0.1)
    assert set(models.sampling) == {"not mixed"}
    assert set(ensembles[~ensembles.mixed].ensemble) == set(WALKED)
    assert set(claims[claims.claim.str.contains("random rules")].verdict) == {"undecided"}
