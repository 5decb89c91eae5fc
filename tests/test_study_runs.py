"""A miniature of each study, and of a starved run, through the real workflow."""

import re

import checksums
import forked
import numpy as np
import pandas as pd
import pytest
from miniature import MINIATURE, NO_TAIL, ROOT, STUDIES, snakemake, table

from edgechaos.config.load import merged, validate
from edgechaos.figures import density, scaling, style
from edgechaos.pipeline import estimate
from edgechaos.pipeline.plan import Plan, in_order, make_run, targets
from edgechaos.pipeline.stage import run_jobs


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Shared, so that the studies reuse each other's sampling."""
    return tmp_path_factory.mktemp("studies")


def sample_all_but_the_last_case(folder, keys):
    """In this process, which saves the start of each job. The last case still tries every rule."""
    run = make_run(validate(merged(MINIATURE, keys)))
    earlier_cases = list(run.sampled or run.compared)[:-1]
    jobs = in_order(targets(run), set())
    run_jobs(job.here(folder) for job in jobs if job.case_name in earlier_cases)


@pytest.mark.parametrize("study", STUDIES)
def test_study(study, folder):
    # A study is asked for as a target, or else by the config itself.
    run = "mini" if "study" in STUDIES[study] else f"mini_{study}"
    if study in ("parameters", "models", "large", "survey"):
        sample_all_but_the_last_case(folder, STUDIES[study])
    snakemake(folder, *([] if run == "mini" else [study]), **STUDIES[study])
    if run == "mini":
        checksums.assert_declared(study, checksums.of_jobs(folder, checksums.jobs_under(study)))
    claims, results = table(folder, f"{study}_claims", run), table(folder, study, run)
    assert claims.columns.tolist() == [
        "claim",
        "case",
        "statistic",
        "value",
        "error",
        "criterion",
        "verdict",
        "dof",
        "margin",
    ]
    assert len(claims) >= 2
    assert (folder / f"results/{run}/figures/{study}.png").read_bytes().startswith(b"\x89PNG")
    documented = re.findall(r"`(\w+)`", (ROOT / "docs/outputs.md").read_text(encoding="utf-8"))
    assert set(results.columns) <= set(documented)
    if study == "parameters":
        assert results.phase.tolist() == ["ordered", "ordered", "chaotic", "chaotic"]
        everyone = table(folder, "small_gamma").query("small == 1")
        assert results.stable_edge_share.tolist() == everyone.edge_share.tolist()
    if study == "large":
        (case,) = (folder / "results/mini/cases").glob("N10_*")
        guess = pd.read_parquet(case / "weights.parquet").query("lambda_hi <= 0").pilot_log_mass
        four, five, ten = results.log10_p
        assert np.log10(np.exp(guess).sum()) == pytest.approx(five + 5 * (five - four))
        assert ten == pytest.approx(np.log10(9.61e-4), abs=0.3)  # from direct sampling
    if study == "calibration":
        assert results.log10_p.nunique() == 3


def test_plan_counts_the_jobs_of_the_shipped_studies(tmp_path):
    studies = [study for study in STUDIES if study != "survey"]  # which needs the user's models
    dry_run = ["-s", ROOT / "Snakefile", "-n", *studies, "--quiet", "rules"]
    dry_run += ["--config", "replicas=2"]  # planning thousands of jobs takes half a minute
    status, said = forked.snakemake(tmp_path, *dry_run)
    assert status == 0, said
    jobs = int(re.findall(r"^total +(\d+)$", said, re.MULTILINE)[0]) - len(studies)  # the targets
    plans = "".join(
        estimate.describe(Plan([], {"replicas": 2}, ROOT).study(study)) for study in studies
    )
    assert sum(map(int, re.findall(r"(\d+) jobs, about", plans))) == jobs


def test_a_starved_run_is_flagged_everywhere(tmp_path):
    said = snakemake(
        tmp_path,
        "results/mini/tables/scaling.parquet",
        production={"max_evaluations": 100},
        **NO_TAIL,
    )
    assert re.search(r"NOT CONVERGED: N=4, k=2.*raise production\.", said)
    stable, series = table(tmp_path, "stable_fraction"), {"2": [[4, 2]]}
    assert not stable.converged.any()
    for figure in (
        density.draw(table(tmp_path, "density"), stable, series),
        scaling.draw(stable, table(tmp_path, "scaling"), series),
    ):
        legend = figure.axes[0].get_legend() or figure.legends[0]
        assert any(style.UNCONVERGED in text.get_text() for text in legend.get_texts())
