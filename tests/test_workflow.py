"""The real workflow in miniature: what it writes, and what it reruns."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
import zlib
from unittest.mock import Mock

import chain
import numpy as np
import psutil
import pyarrow.parquet as pq
import pytest
from miniature import (
    MINIATURE,
    NO_TAIL,
    ROOT,
    STABLE,
    assert_same_tables,
    command,
    jobs_in,
    planned,
    snakemake,
    table,
)

from edgechaos.kernels import jit
from edgechaos.pipeline import session
from edgechaos.pipeline.stage import STAGES
from edgechaos.storage import store

FIGURES = [name for name in STAGES if name.startswith("fig")]
DRAWING = {*FIGURES, "diagnostics", "draw_long_run", "draw_edge_distance", "draw_robustness"}
BY_CASE = {"pilot", "weights", "production", "tail", "gamma", "direct", "diagnostics", "annealing"}
TWO_SIZES = [{"k": 2, "N": [5, 4]}]


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("with space")
    (folder / "said").write_text(snakemake(folder, "--logger", "edgechaos"))
    return folder


@pytest.fixture
def checkout(tmp_path):
    """The same workflow, with new timestamps, to be edited."""
    for part in ("workflow", "config", "profiles", "envs"):
        shutil.copytree(ROOT / part, tmp_path / part, copy_function=shutil.copyfile)
    shutil.copyfile(ROOT / "Snakefile", tmp_path / "Snakefile")
    return tmp_path


def edit(checkout, module, text="EDITED = True\n"):
    with (checkout / "workflow/scripts/edgechaos" / module).open("a") as file:
        file.write(text)


def digest_of_name(path):
    return zlib.crc32(str(path.parts[-3:]).encode())


def case_jobs(jobs):
    return {rule: count for rule, count in jobs.items() if rule in BY_CASE}


def test_figures_tables_and_closing_words(finished):
    for name in FIGURES:
        assert (finished / f"results/mini/figures/{name}.pdf").read_bytes().startswith(b"%PDF")
        assert (finished / f"results/mini/figures/{name}.png").read_bytes().startswith(b"\x89PNG")
    (row,), density = table(finished, "stable_fraction").itertuples(), table(finished, "density")
    assert row.p_stable == pytest.approx(0.0691, rel=0.2)
    assert 0.01 * density.density[density.lambda_hi <= 0].sum() == pytest.approx(
        row.p_stable, rel=0.03
    )
    assert 0.01 * density.density.sum() == pytest.approx(1, abs=0.02)
    assert table(finished, "cross_check").direct_log10_p.item() == pytest.approx(
        np.log10(0.0691), abs=0.1
    )
    said = (finished / "said").read_text().splitlines()
    assert "Figures: results/mini/figures/" in said
    assert len([line for line in said if "of the work done" not in line]) < 15


def test_every_file_has_provenance_and_documented_columns(finished):
    paths = list(finished.glob("results/**/*.parquet"))
    documented = set(re.findall(r"`(\w+)`", (ROOT / "docs/outputs.md").read_text(encoding="utf-8")))
    assert len(paths) > 30
    for path in paths:
        schema = pq.read_schema(path)
        record = json.loads(schema.metadata[b"edgechaos"])
        assert {"format_version", "settings", "seed", "code_hash", "versions"} <= set(record)
        assert set(schema.names) <= documented, path


def test_plan_counts_the_jobs_that_ran(finished):
    snakemake(finished, "--report", "report.html")
    assert "fig3_joint_density" in (finished / "report.html").read_text(encoding="utf-8")
    script = "from edgechaos.cli import main; main()"
    environment = {**os.environ, "PYTHONPATH": str(ROOT / "workflow/scripts")}
    said = subprocess.check_output(
        [sys.executable, "-c", script, "plan", "mini.yaml"],
        cwd=finished,
        env=environment,
        text=True,
    )
    assert f"mini: {len(list(finished.glob('results/mini/logs/**/*.log')))} jobs" in said


def test_kernels_are_compiled_ahead_only_until_they_are_cached(finished, tmp_path, monkeypatch):
    jobs, popen = chain.needed(["histogram"], **MINIATURE), Mock()
    monkeypatch.setattr(subprocess, "Popen", popen)
    session.warm_up(jobs)
    assert not popen.called
    monkeypatch.setattr(jit, "precompiled", lambda name: tmp_path / name)
    session.warm_up(jobs)
    assert [call.args[0][-1] for call in popen.call_args_list] == ["lambda", "walk"]


def test_a_checkout_a_touch_or_a_comment_reruns_nothing(finished, checkout):
    edit(checkout, "models/maps/step.py", '\n\n# A comment\n"""A docstring."""\n')
    shutil.copytree(finished / "results", checkout / "results")
    for number, path in enumerate(sorted(checkout.glob("results/**/*.*"), key=digest_of_name)):
        os.utime(path, (0, 1e9 + number))
    assert planned(checkout, home=checkout, checkpoint_seconds=5) == {}


def test_a_new_size_runs_only_itself_and_the_summaries(finished):
    expected = {"pilot": 2, "weights": 1, "production": 2, "tail": 2, "direct": 1, "diagnostics": 1}
    said = snakemake(finished, "--dry-run", sizes=TWO_SIZES)
    assert case_jobs(jobs_in(said)) == expected
    assert "Out of date: the cases, or their windows, have changed" in said


def test_more_replicas_keep_the_finished_ones(finished):
    expected = {"pilot": 1, "production": 1, "tail": 1, "gamma": 1, "diagnostics": 1}
    assert case_jobs(planned(finished, replicas=3)) == expected


def test_style_reruns_only_figures(finished, checkout):
    assert set(planned(finished, figures={"font_size": 9})) == DRAWING
    edit(checkout, "figures/style.py")
    assert set(planned(finished, home=checkout)) == DRAWING


def test_a_kernel_or_the_model_reruns_what_depends_on_it(finished, checkout):
    edit(checkout, "models/maps/vector/eigenvalue.py")
    assert case_jobs(planned(finished, home=checkout)) == {"gamma": 2}
    edit(checkout, "models/maps/step.py")
    said = snakemake(finished, "--dry-run", home=checkout)
    assert set(jobs_in(said)) >= BY_CASE
    assert "edgechaos.models.maps.step was edited" in said
    assert set(planned(finished, orbit={"steps": 400})) >= BY_CASE


def test_samples_of_other_settings_are_neither_trusted_nor_lost(finished, tmp_path):
    shutil.copytree(finished / "results", tmp_path / "results")
    for path in tmp_path.glob("results/**/*.*"):
        os.utime(path, (0, time.time() + 3600))  # from a machine whose clock is ahead
    (weights,) = (p.relative_to(tmp_path) for p in tmp_path.glob("results/*/cases/*/weights.*"))
    said = snakemake(tmp_path, weights, seed=1)
    assert "seed was 1205, and is 1" in said
    assert "Replaced samples stay in results/mini/spares/" in said
    assert store.record(tmp_path / weights)["seed"] == 1
    snakemake(tmp_path, weights)
    logs = [log.read_text() for log in tmp_path.glob("results/mini/logs/pilot/*/*.log")]
    assert ["finished files" in log for log in logs] == [True, True]
    assert (tmp_path / weights).read_bytes() == (finished / weights).read_bytes()
    assert planned(tmp_path) == {}


def test_a_file_of_a_later_format_is_left_alone(finished, tmp_path):
    shutil.copytree(finished / "results", tmp_path / "results")
    store.write(tmp_path / STABLE, {"x": [1]}, {"format_version": store.FORMAT_VERSION + 1})
    assert "upgrade it" in snakemake(tmp_path, fails=True)


def test_forcing_a_rule_reruns_what_follows_it(finished):
    assert set(planned(finished, "--forcerun", "scaling")) == {"scaling", "fig2_scaling"}


@pytest.fixture
def copy(finished, tmp_path):
    """With Snakemake's own records."""
    return shutil.copytree(finished, tmp_path / "copy")


def test_results_of_another_seed_copied_over_these_are_made_again(copy, tmp_path):
    chain.make(tmp_path / "other", ["histogram"], **{**MINIATURE, "seed": 1})
    (path,) = copy.glob("results/mini/cases/*/histogram/1.parquet")
    before = path.stat()
    shutil.copyfile(tmp_path / "other" / path.relative_to(copy), path)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    said = snakemake(copy, STABLE)
    assert said.index("Out of date: seed was 1, and is 1205") < said.index("Job stats")
    assert planned(copy) == {}


def test_stale_results_are_not_reported_nor_made_current_by_touching(copy):
    other = {"tail": {"max_moves": 21}}
    said = snakemake(copy, "--report", "r.html", fails=True, **other)
    assert "without --report" in said
    assert "Traceback" not in said
    assert "OUT OF DATE" in snakemake(copy, "--touch", **other)
    assert planned(copy, **other)["tail"] == 2


def test_a_job_refuses_inputs_that_were_changed_during_the_run(copy, tmp_path):
    """As by a submission that has read an edited config."""
    chain.make(tmp_path / "other", ["stable_fraction"], **{**MINIATURE, "seed": 1, **NO_TAIL})
    (copy / "Snakefile").write_text(
        f"include: {str(ROOT / 'Snakefile')!r}\n"
        f"onstart: shell('cp {tmp_path / 'other' / STABLE} {STABLE}')\n"
    )
    scaling = "results/mini/tables/scaling.parquet"
    snakemake(copy, scaling, "--force", home=copy, fails=True)
    assert "not what the config gives" in (copy / "results/mini/logs/scaling.log").read_text()
    assert not (copy / scaling).exists()


FOR_EACH_REPLICA = [
    """
from edgechaos.pipeline.stage import ReplicaStage


class Spread(ReplicaStage):
    name = "spread"
    reads = ("samples",)
    writes = ("spread",)

    def run(self, job):
        job.write("spread", {"spread": [job.table("samples")["lambda"].std()]})
""",
    '''
rule spread:
    """The spread of λ among one replica's networks."""
    input:
        samples=each("results/{run}/cases/{case}/samples/{replica}.parquet"),
        stamp=stamp("spread"),
    output:
        spread="results/{run}/cases/{case}/spread/{replica}.parquet",
    params:
        job=settings("spread"),
    log:
        "results/{run}/logs/spread/{case}/{replica}.log",
    shell:
        JOB
''',
]


def test_a_stage_is_added_with_one_script_and_one_rule_as_the_manual_shows(finished, checkout):
    manual = (ROOT / "docs/architecture.md").read_text("utf-8").partition("## Adding a stage")[2]
    blocks = re.findall(r"```\w+\n(.*?)```", manual, re.DOTALL) + FOR_EACH_REPLICA
    for name, script, rule in zip(("peak", "spread"), blocks[::2], blocks[1::2], strict=True):
        (checkout / f"workflow/scripts/edgechaos/stages/{name}.py").write_text(script, "utf-8")
        with (checkout / "workflow/rules/density.smk").open("a", encoding="utf-8") as file:
            file.write(f"\n\n{rule}")
    # As the manual of an earlier release had it
    edit(checkout, "stages/peak.py", "from edgechaos.engine.stage import Stage\n")
    rules = checkout / "workflow/rules/density.smk"
    rules.write_text(
        rules.read_text("utf-8").replace('("peak"),\n    log', '("peak", keys="seed"),\n    log'),
        "utf-8",
    )
    shutil.copytree(finished / "results", checkout / "results")
    assert jobs_in(snakemake(checkout, home=checkout)) == {"peak": 1, "spread": 2}
    assert table(checkout, "peak").density.item() == table(checkout, "density").density.max()


def test_a_sample_that_is_dated_ahead_costs_no_finished_job(copy):
    (path,) = copy.glob("results/mini/cases/*/weights.parquet")
    os.utime(path, (0, time.time() + 3600))
    snakemake(copy, path.parent.relative_to(copy) / "histogram/2.parquet", replicas=3)
    assert "production" not in planned(copy, replicas=3)


def test_a_users_rule_stays_fresh_across_an_interruption(copy):
    """An interrupted job leaves no output, so nothing is left to be newer than the user's file."""
    uniform = "results/mini/tables/uniform.parquet"
    (copy / "Snakefile").write_text(
        f"include: {str(ROOT / 'Snakefile')!r}\n"
        f"rule mine:\n    input: {uniform!r}\n    output: 'mine'\n    shell: 'cp {{input}} mine'\n"
    )
    options = ("mine", "--workflow-profile", ROOT / "profiles/default")
    snakemake(copy, *options, home=copy)
    planned(copy, *options, home=copy, seed=2)
    (copy / uniform).unlink()
    assert planned(copy, *options, home=copy, seed=2) == {"uniform": 1, "mine": 1}


def test_a_damaged_file_or_a_figure_from_elsewhere_is_made_again(copy):
    figures = copy / "results/mini/figures"
    shutil.copyfile(figures / "fig1_density.pdf", figures / "fig2_scaling.pdf")
    (copy / "results/mini/tables/cross_check.parquet").write_bytes(b"PAR1")
    for name, place in (("fig3_joint_density.png", -100), ("fig4_annealing.pdf", 2000)):
        content = bytearray((figures / name).read_bytes())
        content[place] ^= 1
        (figures / name).write_bytes(content)
    os.truncate(figures / "fig5_network.pdf", (figures / "fig5_network.pdf").stat().st_size - 9)
    assert set(planned(copy)) == {*FIGURES, "cross_check", "pages"} - {"fig1_density"}


def test_a_table_in_the_place_of_another_of_the_same_job_is_made_again(copy):
    shutil.copyfile(copy / "results/mini/tables/density.parquet", copy / STABLE)
    assert planned(copy, STABLE) == {"reweight": 1}


def test_a_failure_shows_its_cause_and_its_log(tmp_path):
    (tmp_path / "results/mini/cases/N4_k2_a1.8_eps0.1/pilot/.0.main.checkpoint").mkdir(parents=True)
    profile = ("--workflow-profile", ROOT / "profiles/default")
    said = snakemake(tmp_path, STABLE, *profile, fails=True)
    assert re.search(r"FAILED: pilot/N4.*Is a directory.*\n  Log: results/mini/logs/pilot/", said)
    assert "Traceback" not in said


def test_ctrl_c_is_no_failure_even_for_a_job_that_has_hardly_started(tmp_path):
    options = {"stderr": subprocess.PIPE, "text": True, "start_new_session": True}
    # A shell starts background jobs with Ctrl-C ignored, and Snakemake would inherit that.
    options["preexec_fn"] = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    process = subprocess.Popen(command(tmp_path, STABLE), cwd=tmp_path, **options)
    while not any(tmp_path.glob("results/mini/logs/pilot/*/*.log")):
        assert process.poll() is None
        time.sleep(0.01)
    os.killpg(process.pid, signal.SIGINT)
    _, said = process.communicate()
    assert "Terminating" in said
    assert "FAILED" not in said


def test_deleting_samples_to_save_space_reruns_nothing(copy):
    for folder in copy.glob("results/mini/cases/*/pilot*"):
        shutil.rmtree(folder)
    assert planned(copy) == {}


def test_the_closing_words_point_only_to_current_results(copy):
    chain.make(copy, ["histogram", "tail"], **MINIATURE, model={"a": 1.7})  # which saves starts
    said = snakemake(copy, STABLE, model={"a": 1.7})
    assert "Figures:" not in said
    assert "OUT OF DATE" in said
    assert f"Tables: {STABLE}, " in said
    assert "claims.parquet" not in said
    assert not list(copy.glob("results/mini/figures/diagnostics/*"))
    assert list(copy.glob("results/mini/cases/*a1.8*/samples/*"))


def test_the_first_releases_samples_are_taken_over(tmp_path):
    """Apart from the tail, whose sampler has changed, and γ, which reads it."""
    shutil.unpack_archive(ROOT / "tests/data/format_1_run.tar.gz", tmp_path)
    assert not set(planned(tmp_path)) & (BY_CASE - {"direct", "diagnostics", "tail", "gamma"})


def test_a_table_needs_only_sampling(tmp_path):
    assert set(planned(tmp_path, STABLE)) == {
        "pilot",
        "weights",
        "production",
        "tail",
        "direct",
        "reweight",
    }


def test_a_bad_config_stops_before_any_job(tmp_path):
    said = snakemake(tmp_path, replicass=3, fails=True)
    assert "did you mean replicas?" in said
    assert "Traceback" not in said
    assert not (tmp_path / "results").exists()


def test_a_size_too_large_for_gamma_stops_only_what_needs_gamma(tmp_path):
    options = {"name": "scaling", "sizes": [{"k": 2, "N": 101}], "windows": []}
    said = snakemake(tmp_path, "results/scaling/tables/claims.parquet", fails=True, **options)
    assert "γ would be measured at N = 101" in said
    assert "Traceback" not in said
    assert not (tmp_path / "results").exists()
    assert "production" in planned(tmp_path, "results/scaling/tables/density.parquet", **options)


def test_kill_9_other_cores_and_other_sizes_change_nothing(finished, tmp_path):
    chain.make(tmp_path, ["histogram", "tail"], **MINIATURE | {"sizes": [{"k": 2, "N": 5}]})
    # Saving after every step makes a job slow enough to be caught in the act.
    options = {"cores": 3, "sizes": TWO_SIZES, "checkpoint_seconds": 1e-6}
    process = subprocess.Popen(
        command(tmp_path, STABLE, **options),
        cwd=tmp_path,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )

    def saved():
        return list(tmp_path.glob("results/mini/cases/N4*/histogram/.*.checkpoint"))

    while True:
        assert process.poll() is None
        time.sleep(0.002)
        if saved():
            os.killpg(process.pid, signal.SIGSTOP)  # or the job might finish before it is killed
            if saved():
                break
            os.killpg(process.pid, signal.SIGCONT)
    family = psutil.Process(process.pid).children(recursive=True)
    os.killpg(process.pid, signal.SIGKILL)
    process.wait()
    psutil.wait_procs(family, timeout=10)
    del options["checkpoint_seconds"]
    snakemake(tmp_path, "--unlock", **options)
    snakemake(tmp_path, STABLE, **options)
    logs = tmp_path.glob("results/mini/logs/production/*/*.log")
    assert any("resumed from its checkpoint" in log.read_text() for log in logs)
    assert_same_tables(finished, tmp_path, N=4)
