"""The README and docs/results.md give the numbers that the tables in docs/results/ hold.

Each function below yields groups of numbers, worked out from the tables. The numbers of a group
must stand together in one paragraph, list item or table row, in whatever words and order.
"""

import re

import numpy as np
import pandas as pd
import pytest
from miniature import ROOT

SUPERSCRIPT = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
GENES = ("genes_6", "genes_12")


def table(name, query=None):
    rows = pd.read_csv(ROOT / f"docs/results/{name}.csv")
    rows = rows.query(query) if query else rows
    assert len(rows), (name, query)
    return rows


def one(name, query):
    (row,) = table(name, query).to_dict("records")
    return row


def claims(name, beginning):
    return table(name, f"claim.str.startswith({beginning!r})")


def number(value, digits=2):
    return f"{value:.{digits}f}".replace("-", "−")


def span(values, digits=0):
    values = np.asarray(values)  # whose least is NaN if any is
    return number(values.min(), digits), number(values.max(), digits)


def quoted(row, column="value", digits=2, factor=1):
    error = row["error" if column == "value" else f"{column}_err"]
    return f"{number(factor * row[column], digits)} ± {number(factor * error, digits)}"


def cells(rows, column="value", digits=2):
    return " | ".join(quoted(row, column, digits) for row in rows.to_dict("records"))


def power_of_ten(exponent):
    return "10" + str(int(exponent)).translate(SUPERSCRIPT)


def how_much_further():
    rows = table("edge_distance")
    return span(rows.small_distance / rows.distance, 1)


def longer_horizon():
    shifts = table("protocol", "variant == 'horizon_x4' and quantity == 'log10_p'")["shift"]
    return [number(10**shift, 1) for shift in shifts]


def stable_bins():
    return table("density", "lambda_hi < 1e-9")


def what_we_find():
    own = table("parameters", "a == 1.8 and epsilon == 0.1")
    large, small = own[own.N >= 10], own[own.N == 6].squeeze()
    robust = claims("claims", "Most small-γ").query("statistic.str.contains('20%')")
    everyone = claims("claims", "Most stable")
    assert {*robust.verdict, *everyone.verdict} == {"holds"}
    yield *span(large.N), *span(100 * np.append(large.edge_share, robust.value))
    yield span(100 * np.append(large.stable_edge_share, everyone.value))
    yield span([100 * small.edge_share, 100 * small.stable_edge_share])
    yield how_much_further()

    two, five = (one("edge_scaling", f"series == '{k}' and among == 'small'") for k in (2, 5))
    assert two["exponent"] < five["exponent"] < 0
    yield quoted(two, "exponent"), *span(table("edge_distance", "k == 2").N)
    yield [power_of_ten(round(-table("stable_fraction").log10_p.min()))]
    yield "millionth", quoted(one("robustness", "depth == 6"), "edge_share")
    elsewhere = span(100 * table("robustness", "depth == 0 and k == 2").stays_stable)
    yield *span(100 - 100 * table("long_run", "k == 2").stable_share), *elsewhere
    failed = claims("parameters_claims", "No fine tuning of a").query("verdict == 'fails'")
    yield "parameters", failed.case.str.extract(r"N=(\d+)")[0].astype(int).max()


def the_gene_model():
    maps = claims("models_claims", "Most small-γ").query("case.str.contains('k=2, ')").verdict
    assert (len(maps), sum(maps == "holds"), sum(maps == "undecided")) == (5, 2, 3)
    for name in GENES:
        largest = table("models", f"variant == '{name}'").iloc[-1]
        yield quoted(largest, "small_distance"), largest.N
    assert table("oscillation", "among == 'small γ, stopped' and N >= 32").share.min() > 0.5


def limits():
    assert table("stable_fraction").log10_p_err.max() < 0.05
    checks = table("cross_check")
    assert not checks.disagrees.any()
    loose = checks[checks.method == "splitting"].check_log10_p_err
    yield len(checks), len(loose), number(loose.min()), number(loose.max(), 1)
    factors = 10 ** stable_bins().query("log10_density_err > 0.5").log10_density_err
    yield len(factors), round(factors.min()), int(round(factors.max(), -2))


def the_papers_claims():
    yield [quoted(row) for row in claims("claims", "log P is linear").to_dict("records")]
    plain, alternating = claims("claims", "log P is quadratic").to_dict("records")
    yield f"| {plain['verdict'].title()} |", quoted(plain, digits=1)
    yield f"| {alternating['verdict'].title()} |", quoted(alternating)
    rises = table("claims", "claim == 'D(λ) increases for λ ≤ 0'").verdict
    yield sum(rises == "holds"), len(rises)
    yield span(claims("claims", "The uniform").value, 2)
    yield span(100 * claims("claims", "γ saturates").value)
    yield [number(table("stable_fraction").log10_p_err.max(), 3)]
    yield "errors", number(table("cross_check").z.abs().max(), 1)
    near, over_links = claims("claims", "Networks near Figure 5").to_dict("records")
    yield "Figure 5", f"| {near['verdict'].title()} |"
    yield "stored", re.search(r"(\d+) by sampling by γ", near["statistic"])[1]
    yield "links", round(over_links["value"])
    yield [quoted(row, digits=3) for row in claims("claims", "Annealed net").to_dict("records")]


def the_most_robust():
    rows = table("robustness")
    deepest = rows.groupby(["N", "k"], sort=False).tail(1)
    yield "at least", int(100 * rows.edge_share.min())
    yield [" | ".join(map(power_of_ten, deepest.depth))]
    yield [cells(deepest, "edge_share")]
    yield [" | ".join(claims("claims", "The most robust networks").verdict.str.title())]
    yield "independent", round(deepest.effective.min())
    along = table("robustness", "N == 10 and k == 2 and depth in (0, 3, 6)").to_dict("records")
    yield [quoted(row, "lambda_mean", 3) for row in along]
    for depth in ("depth == 0", "0.6 < depth < 0.7"):
        shares = table("robustness", depth).to_dict("records")
        texts = [quoted(x, "stays_stable", int(x["stays_stable"] < 0.05), 100) for x in shares]
        yield [" % | ".join(texts)]


def the_edge():
    for N in (4, 30):
        yield quoted(one("edge_distance", f"k == 2 and N == {N}"), "small_distance", 3), N
    for among in ("all", "small"):
        yield [cells(table("edge_scaling", f"among == '{among}'"), "exponent")]
    yield how_much_further()
    query = "claim.str.contains('just below') and statistic.str.contains('20%|all')"
    for claim, rows in table("claims", query).groupby("claim"):
        yield [cells(rows.sort_values("case"), digits=3 if claim.startswith("Most stable") else 2)]
    for N in (10, 20):
        row = one("long_run", f"N == {N} and k == 2")
        fates = ("stable", "marginal", "chaotic")
        yield [" | ".join(f"{quoted(row, f'{fate}_share', 0, 100)} %" for fate in fates)]
    errors = stable_bins().log10_density_err
    yield "median", number(errors.median())
    yield sum(errors > 0.5), number(errors.max(), 1)


def the_models():
    largest = table("models").groupby("variant", sort=False).tail(1).to_dict("records")
    verdicts = (claims("models_claims", c).verdict for c in ("Most small", "Small-γ networks ap"))
    for row, most, approach in zip(largest, *verdicts, strict=True):
        share, power = quoted(row, "edge_share"), quoted(row, "small_distance_exponent")
        yield [f"| {row['N']} | {share} | {most.title()} | {power} | {approach.title()} |"]
    yield [quoted(row, "small_distance") for row in largest[-2:]]

    yield span(100 * table("oscillation", "among == 'small γ, stopped' and N >= 32").share)
    for among in "small γ, stopped", "small γ, oscillating", "oscillation required", "oscillating":
        low, high = table("oscillation", f"among == '{among}' and N == 48").to_dict("records")
        yield [f"{quoted(low, 'distance', 3)} | {quoted(high, 'distance')}"]
    low, high = claims("models_claims", "If they must oscillate, most").to_dict("records")
    assert (low["verdict"], high["verdict"]) == ("undecided", "fails")
    yield [quoted(high)]
    yield (
        quoted(low),
        one("oscillation", "among == 'oscillation required' and N == 192")["networks"],
    )
    yield [quoted(one("oscillation", "among == 'oscillating' and N == 192"), "edge_share")]


def the_studies():
    for point in (
        "a == 1.8 and epsilon == 0.15",
        "a == 1.9 and epsilon == 0.15",
        "a == 1.8 and epsilon == 0.1 and k == 2 and N != 14",
    ):
        yield [cells(table("parameters", point), "edge_share")]
    query = "N == 10 and k == 2 and feature == 'weight_concentration' and effect < 0"
    yield "standard deviations", number(-one("topology", query)["effect"], 1)
    yield span(100 * table("protocol", "quantity == 'small_gamma_edge_share'").value)
    yield longer_horizon()
    for _, row in claims("protocol_claims", "Annealing").query("verdict != 'holds'").iterrows():
        yield [quoted(row)]
    for row in table("large", "held_out").to_dict("records"):
        yield row["N"], row["k"], quoted(row, "log10_p")
    yield [cells(claims("calibration_claims", "The errors of P"))]
    yield [cells(claims("calibration_claims", "P(λ<0) is unbiased"), digits=3)]
    solid = claims("calibration_claims", "The errors of D(λ<0) hold where Figure 1 is solid")
    yield [f"{100 * solid.value.min():.0f} %"]


def surveyed():
    return table("survey").set_index("statistic").rename(columns={"value_err": "error"})


def real_networks():
    rows = surveyed()
    names = [f"{x}_{y}" for x in ("damage", "derrida_regulated") for y in ("robust", "real")]
    yield rows.models["damage_real"], *map(number, rows.value[names])


def the_survey():
    rows, verdicts = surveyed(), table("survey_claims").set_index("statistic").verdict
    models = table("survey_models", "copy_of.isna()")
    yield len(models), "families", models.family.nunique()
    for name in ("derrida", "derrida_regulated", "damage"):
        yield quoted(rows.loc[name], digits=3), rows.published[name]
    assert verdicts["derrida"] == "holds"
    yield "millionth", sum(models.log10_tail < -6), sum(models.tail_is_bound)
    ranks = models.knockout_rank_rewirings
    yield "twentieth", sum(ranks <= 0.05), sum(ranks >= 0.95), round(len(ranks) / 20)
    yield [quoted(rows.loc[f"knockout_rank_{nulls}"]) for nulls in ("rewirings", "shuffled")]
    yield [quoted(rows.loc[name]) for name in ("damage_matched", "damage", "derrida_matched")]

    sampled = models[models.sampling == "sampled"]
    yield len(sampled), *span(sampled.N)
    order = ("derrida_regulated", "derrida_settled", "damage")
    for ensemble in ("prior", "function", "robust", "both", "real"):
        yield [cells(rows.loc[[f"{name}_{ensemble}" for name in order]])]
    for ensemble in ("robust", "both"):
        names = [f"{name}_gap_closed_by_{ensemble}" for name in order]
        yield [" | ".join(f"{quoted(rows.loc[name])}, {verdicts[name]}" for name in names)]
    assert set(verdicts.filter(like="by_function")) == {"fails"}
    ensembles = table("survey_ensembles", "ensemble in ('robust', 'both')")
    ensembles = ensembles[ensembles.wiring.isin(sampled.wiring)]
    rise = rows.loc["derrida_settled_rise_when_looser"]
    robust = ensembles[ensembles.ensemble == "robust"]
    yield *span(robust.derrida_settled, 2), quoted(rise), rise.models
    for why in ("too large", "not mixed"):
        yield [f"({', '.join(models.wiring[models.sampling == why].str[:3])})"]
    fitted = ensembles[ensembles.shift_ratio > 1.2].wiring.nunique()
    yield sum(models.sampling == "prior not chaotic"), f"In {fitted} models"


def stand_together(group, page):
    blocks = re.split(r"\n(?=\n|- |\|)", (ROOT / page).read_text(encoding="utf-8"))
    # A number is not found as a part of a longer one, nor with another sign.
    patterns = [rf"(?<![\d.−]){re.escape(str(each))}(?!\.?\d)" for each in group]
    return any(all(re.search(p, " ".join(block.split())) for p in patterns) for block in blocks)


@pytest.mark.parametrize("groups", [what_we_find, the_gene_model, real_networks, limits])
def test_the_readme_gives_the_numbers_of_the_tables(groups):
    assert [group for group in groups() if not stand_together(group, "README.md")] == []


@pytest.mark.parametrize(
    "groups", [the_papers_claims, the_most_robust, the_edge, the_models, the_studies, the_survey]
)
def test_the_results_page_gives_the_numbers_of_the_tables(groups):
    assert [group for group in groups() if not stand_together(group, "docs/results.md")] == []


# An independent program's values at N = 10 and k = 2, for the networks with γ below a threshold.
@pytest.mark.parametrize(
    ("below", "column", "value", "error"),
    [
        (0.45, "log10_p", -4.702, 0.045),
        (0.3, "log10_p", -5.402, 0.044),
        (0.1, "log10_p", -7.095, 0.083),
        (0.0, "log10_p", -7.900, 0.153),
        (0.45, "lambda_mean", -0.0338, 0.0018),
        (0.3, "lambda_mean", -0.0363, 0.0016),
        (0.1, "lambda_mean", -0.0325, 0.0016),
        (0.0, "lambda_mean", -0.0300, 0.0016),
        (0.45, "edge_share", 0.777, 0.023),
        (0.3, "edge_share", 0.755, 0.020),
        (0.1, "edge_share", 0.849, 0.023),
        (0.0, "edge_share", 0.877, 0.016),
    ],
)
def test_the_published_tail_of_gamma_meets_an_independent_program(below, column, value, error):
    rows = table("robustness", "N == 10 and k == 2 and depth > 0").sort_values("gamma_threshold")
    ours, our_error = (
        np.interp(below, rows.gamma_threshold, rows[name]) for name in (column, f"{column}_err")
    )
    assert abs(ours - value) < 2 * np.hypot(error, our_error)
