"""What is asked of SLURM, with stand-ins for its commands. test_slurm.py uses a real one."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import time
from graphlib import TopologicalSorter

import pytest
from hypothesis import given
from hypothesis import strategies as st
from miniature import ROOT, STABLE, snakemake

from edgechaos import store
from edgechaos.engine import cluster, spares
from edgechaos.engine.bridge.configs import FrozenPlan, freeze
from edgechaos.engine.bridge.submissions import bundles
from edgechaos.engine.cluster import ClusterError, Partition
from edgechaos.engine.plan import Plan, in_order, targets
from edgechaos.engine.request import Limits, Need, request_for

POLICY = "Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)"
STAND_INS = {
    # It refuses all, so that no job has to run.
    "sbatch": f"""printf '%s\\0' "$@" > call$$ && mv call$$ submitted
        echo "sbatch: error: QOSMaxSubmitJobPerUserLimit" >&2; echo "{POLICY}" >&2; exit 1""",
    "scontrol": """
        echo PartitionName=short Default=YES MaxTime=02:00:00 PreemptMode=CANCEL
        echo PartitionName=long Default=NO MaxTime=2-00:30:00 MaxCPUsPerNode=4 MaxMemPerNode=9000
        """,
    "sinfo": "echo 'short 16 32000'; echo 'short 64 500000'; echo 'long 64 500000'",
    "squeue": "echo '7 RUNNING'; echo '8 PENDING'",
    "sacct": "exit 1",
    "sacctmgr": "echo 1234",
}
RELEASED_PROFILE = """
default-resources: {slurm_account: 1234, max_runtime: 240, max_mem_mb: 4000, mem_mb: 2000, runtime: 30}
executor: slurm
jobs: 32
local-cores: 2
retries: 2
latency-wait: 60
slurm-status-command: squeue
"""  # noqa: E501
QUICKLY = ["--slurm-init-seconds-before-status-checks", "1"]


@pytest.fixture
def stand_ins(tmp_path, monkeypatch):
    for folder in ("bin", "submitted"):
        (tmp_path / folder).mkdir()
    for name, text in STAND_INS.items():
        (tmp_path / "bin" / name).write_text(f"#!/bin/sh\n{text}\n")
        (tmp_path / "bin" / name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path / 'bin'}:{os.environ['PATH']}")
    cluster.partition.cache_clear()


def submitted(folder):
    """The options of each call of sbatch."""
    calls = [path.read_text().split("\0") for path in (folder / "submitted").iterdir()]
    return [shlex.join(call).partition("--wrap")[0] for call in calls]


def numbers(option, calls):
    return [int(re.search(rf"{option}[ =](\d+)", call)[1]) for call in calls]


def test_the_paper_with_a_released_profile_takes_a_submission_for_each_case(stand_ins, tmp_path):
    (tmp_path / "profile").mkdir()
    (tmp_path / "profile/config.yaml").write_text(RELEASED_PROFILE)
    words = [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", "--profile", "profile"]
    words += [*QUICKLY, "--retries", "0", "--omit-from", "uniform"]
    with (tmp_path / "said").open("w") as stderr:
        process = subprocess.Popen(words, cwd=tmp_path, stderr=stderr)
    while process.poll() is None and len(submitted(tmp_path)) < 30:
        time.sleep(0.1)
    process.kill()  # it would take 20 s to clean up after the refusals
    process.wait()
    said, calls = (tmp_path / "said").read_text(), submitted(tmp_path)
    assert len(calls) == 30
    assert "Submissions to SLURM: 30," in said
    assert set(numbers("-A", calls)) == {1234}  # and not its sum over the group
    assert max(numbers("--mem", calls)) <= 4000
    assert min(numbers("--cpus-per-task", calls)) > 1
    assert said.count("max_mem_mb cuts a request") == 1
    assert "partition short cancels the jobs that it preempts" in said


def test_resources_reach_sbatch_and_retries_stay_within_the_caps(stand_ins, tmp_path):
    resources = ["gres='tmp:1'", "mem_mb_per_cpu=700", "max_runtime=11", "nodes=1", "qos=low"]
    options = ["--profile", ROOT / "profiles/slurm", "--retries", 1, "--default-resources"]
    flags = ["--slurm-exclude-failed-nodes", "bad", "--set-resources", "tail:qos=high"]
    said = snakemake(tmp_path, STABLE, *QUICKLY, *options, *resources, *flags, fails=True)
    calls = submitted(tmp_path)
    for option in ("--gres=tmp:1", "--mem-per-cpu 700", "--nodes=1", "--qos=low", "--exclude=bad"):
        assert all(option in call for call in calls), calls
    assert "Submissions to SLURM: 2," in said  # the tail's is apart
    assert sorted(numbers("-t", calls)) == [9, 11]
    assert "max_runtime cuts a request from 13 to 11 minutes" in said
    assert said.count("QOSMaxSubmitJobPerUserLimit") == 1
    assert "Change jobs in the profile" in said


@given(st.data())
def test_no_two_bundles_wait_for_each_other(data):
    kinds = data.draw(st.lists(st.integers(0, 2), min_size=1, max_size=20))
    inputs = [data.draw(st.sets(st.integers(0, n - 1))) if n else set() for n in range(len(kinds))]
    found = bundles(range(len(kinds)), inputs.__getitem__, kinds.__getitem__)
    home = {job: number for number, members in enumerate(found) for job in members}
    assert sum(map(len, found)) == len(home) == len(kinds)
    assert all(len({kinds[job] for job in members}) == 1 for members in found)
    waits = {
        number: {home[maker] for job in members for maker in inputs[job]} - {number}
        for number, members in enumerate(found)
    }
    TopologicalSorter(waits).prepare()  # raises on a cycle


def test_under_extrapolation_the_pilots_do_not_wait_for_smaller_sizes():
    run = Plan([], {}).study("large")
    jobs = list(in_order(targets(run), set()))

    def inputs_of(job):
        return [maker for makers in job.inputs.values() for maker in makers]

    found = bundles(
        (job for job in jobs if not job.stage.target), inputs_of, lambda job: job.case_name
    )
    extrapolated = [case for case in run.sampled.values() if case.smaller]
    assert len(found) == len(run.sampled) + len(extrapolated)


NEEDS = [Need("pilot", 6, 500)] * 8 + [Need("weights", 6, 500)] + [Need("production", 15, 500)] * 8


@pytest.mark.parametrize(
    ("limits", "expected", "cut_by"),
    [
        (Limits(8), (8, 17, 4400), []),
        (Limits(64), (8, 17, 4400), []),
        (Limits(7), (4, 28, 2400), []),
        (Limits(8, max_mem_mb=4000), (4, 28, 2400), ["max_mem_mb"]),
        (Limits(8, max_mem_mb=100, max_runtime=1), (1, 1, 100), ["max_mem_mb", "max_runtime"]),
        (Limits(8, exact_cores=8, max_mem_mb=4000), (8, 17, 4000), ["max_mem_mb"]),
        (
            Limits(8, max_runtime=240, partition=Partition("p", 20, 2, 9000)),
            (2, 20, 1400),
            ["The time limit of partition p"],
        ),
    ],
)
def test_a_request_fits_its_limits_and_says_which_cut_it(limits, expected, cut_by):
    request = request_for(NEEDS, limits)
    assert (request.cores, request.minutes, request.megabytes) == expected
    assert [cut.limit for cut in request.cuts] == cut_by


def test_the_limits_of_a_partition(stand_ins):
    assert cluster.partition(None) == Partition("short", 120, 64, 500_000, True)
    assert cluster.partition("short,long") == Partition("long", 2910, 4, 9000)
    assert cluster.partition("nowhere") is None
    with pytest.raises(ClusterError, match="at most 4 cores"):
        cluster.partition("long").check(cores=5, megabytes=100)


def test_only_submissions_that_are_still_queued_stop_a_run(stand_ins):
    cluster.refuse_if_alive({"6", "77"})
    with pytest.raises(ClusterError, match=r"scancel 8$"):
        cluster.refuse_if_alive({"6", "8"})


@pytest.mark.parametrize(
    ("words", "key"),
    [
        ("Invalid account or account/partition combination specified", "slurm_account"),
        (f"QOSMaxWallDurationPerJobLimit\n{POLICY}", "max_runtime"),
        (f"QOSMaxMemoryPerJob\n{POLICY}", "max_mem_mb"),
        (f"QOSMaxCpuPerJobLimit\n{POLICY}", "cores"),
    ],
)
def test_a_refusal_has_sbatchs_words_and_the_key(words, key):
    message = f"SLURM sbatch failed. The error message was '{words}'.\n    sbatch call:\n  sbatch"
    said = cluster.explain(message).words
    assert all(line in said for line in words.splitlines())
    assert said.endswith(f"Change {key} in the profile.")


def test_a_frozen_plan_has_the_network_as_it_was(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "config", "config")
    plan = Plan([tmp_path / "config/own.yaml"], {})
    path = freeze(plan)
    shutil.rmtree("config")
    records = [[job.lineage for job in targets(each.active)] for each in (plan, FrozenPlan(path))]
    assert records[0] == records[1]


def test_settings_that_are_too_long_for_a_command_line_come_from_a_file(tmp_path):
    job = next(job for job in targets(Plan([], {}).active) if job.stage.name == "uniform")
    description = {"module": job.stage.__module__, "stage": "uniform", "settings": job.settings}
    (tmp_path / "job.json").write_text(json.dumps(description))
    words = ["-m", "edgechaos.engine", "@job.json", "--output", "uniform.parquet", "--log", "log"]
    environment = {**os.environ, "PYTHONPATH": str(ROOT / "workflow/scripts")}
    subprocess.run([sys.executable, *words], cwd=tmp_path, env=environment, check=True)
    assert store.record(tmp_path / "uniform.parquet")["settings"] == job.settings


@pytest.mark.parametrize("trouble", [None, "settings", "code_hash", "inputs", "damage", "missing"])
def test_spares_are_put_back_only_if_all_are_sound_and_current(trouble, tmp_path, rng):
    record = {"settings": {"seed": 1}, "code_hash": "a", "inputs": "b"}
    outputs = [tmp_path / "histogram.parquet", tmp_path / "samples.parquet"]
    for path in outputs:
        store.write(path, {"x": rng.random(1000)}, record)
    before = [path.read_bytes() for path in outputs]
    spares.keep(outputs)
    for path in outputs:
        path.unlink()  # as Snakemake does
    spares.discard(outputs)  # which leaves the only copies alone
    (spare,) = tmp_path.glob(".samples*")
    if trouble == "damage":
        spare.write_bytes(before[1][:500] + bytes(16) + before[1][516:])
    elif trouble == "missing":
        spare.unlink()
    elif trouble:
        record[trouble] = "other"
    assert spares.restore(outputs, record) == (trouble is None)
    restored = [path.read_bytes() for path in outputs if path.exists()]
    assert restored == ([] if trouble else before)
