"""What is asked of SLURM, with stand-ins for its commands. test_slurm.py uses a real one."""

import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import time

import pytest
from miniature import MINIATURE, ROOT, STABLE, snakemake

from edgechaos.pipeline.invocation import Invocation
from edgechaos.pipeline.plan import Plan, in_order, targets
from edgechaos.pipeline.slurm import Cluster, ClusterError
from edgechaos.pipeline.spare_copies import SpareCopies
from edgechaos.pipeline.watchdog import Watchdog
from edgechaos.storage import store

POLICY = "Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)"
STAND_INS = {
    # It passes the check and refuses all else, so that no job has to run.
    "sbatch": """case "$*" in *edgechaos-check*) echo 7; exit;; esac
        printf '%s\\0' "$@" > call$$ && mv call$$ submitted; exit 1""",
    "scancel": 'echo "$@" > cancelled',
    "scontrol": """
        echo PartitionName=short Default=YES MaxTime=00:25:00
        echo PartitionName=long Default=NO MaxTime=2-00:30:00
        echo PartitionName=open Default=NO MaxTime=UNLIMITED
        """,
    "sinfo": "echo 'short*'",
    "squeue": "true",
    "sacct": "exit 1",
    "sacctmgr": "echo 1234; echo physics",
    "sshare": "exit 1",
}
RELEASED_PROFILE = """
default-resources: {slurm_account: 1234, max_runtime: 20, max_mem_mb: 4000, mem_mb: 2000, runtime: 30}
executor: slurm
jobs: 32
local-cores: 2
retries: 2
latency-wait: 60
slurm-status-command: squeue
"""  # noqa: E501
QUICKLY = ["--slurm-init-seconds-before-status-checks", "1"]
JOBS = [job for job in in_order(targets(Plan([], MINIATURE).active), set()) if not job.stage.target]


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    """Puts them all on the PATH, and returns a function that replaces one."""

    def write(name, text):
        (tmp_path / "bin" / name).write_text(f"#!/bin/sh\n{text}\n")
        (tmp_path / "bin" / name).chmod(0o755)

    for folder in ("bin", "submitted"):
        (tmp_path / folder).mkdir()
    for name, text in STAND_INS.items():
        write(name, text)
    monkeypatch.setenv("PATH", f"{tmp_path / 'bin'}:{os.environ['PATH']}")
    monkeypatch.chdir(tmp_path)
    return write


def submitted(folder):
    """The options of each call of sbatch."""
    calls = [path.read_text().split("\0") for path in (folder / "submitted").iterdir()]
    return [shlex.join(call).partition("--wrap")[0] for call in calls]


def numbers(option, calls):
    return [int(re.search(rf"{option}[ =](\d+)", call)[1]) for call in calls]


def test_the_paper_with_a_released_profile_takes_a_submission_for_each_case(stand_in, tmp_path):
    (tmp_path / "profile").mkdir()
    (tmp_path / "profile/config.yaml").write_text(RELEASED_PROFILE)
    words = [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", "--profile", "profile"]
    words += [*QUICKLY, "--retries", "0", "--", "results/paper/tables/stable_fraction.parquet"]
    with (tmp_path / "said").open("w") as stderr:
        process = subprocess.Popen(words, cwd=tmp_path, stderr=stderr)
    cases = len(Plan([], {}).active.sampled)
    while process.poll() is None and len(submitted(tmp_path)) < cases:
        time.sleep(0.1)
    process.kill()  # it would take 20 s to clean up after the refusals
    process.wait()
    said, calls = (tmp_path / "said").read_text(), submitted(tmp_path)
    assert len(calls) == cases, said
    assert set(numbers("-A", calls)) == {1234}  # and not its sum over the group
    assert max(numbers("--mem", calls)) <= 4000
    assert max(numbers("-t", calls)) <= 20
    assert min(numbers("--cpus-per-task", calls)) > 1
    assert "time is cut to 20 minutes" in said
    assert "memory is cut by max_mem_mb" in said


def test_resources_reach_sbatch_and_retries_stay_within_the_limit(stand_in, tmp_path):
    resources = ["gres='tmp:1'", "mem_mb_per_cpu=700", "nodes=1", "qos=low"]
    options = ["--profile", ROOT / "profiles/slurm", "--retries", 2, "--default-resources"]
    said = snakemake(tmp_path, STABLE, *QUICKLY, *options, *resources, fails=True)
    calls = submitted(tmp_path)
    for option in ("--gres=tmp:1", "--mem-per-cpu 700", "--qos=low", "--requeue"):
        assert all(option in call for call in calls), calls
    assert not any("--nodes" in call for call in calls)
    assert "nodes is not used" in said
    assert len(calls) == 3
    assert max(numbers("-t", calls)) <= 25
    assert "A submission ended early" in said


def test_a_retry_asks_for_more_where_the_partition_grants_it(stand_in):
    job = next(job for job in JOBS if job.stage.name == "production")
    for partition in ("long", "open", "short,long"):
        cluster = Cluster({"slurm_partition": partition}, cores=8)
        assert cluster.minutes(job, 3) == 4 * cluster.minutes(job, 1)
    assert Cluster({}, cores=8).minutes(job, 3) < cluster.minutes(job, 3)


@pytest.mark.parametrize(
    ("resources", "replaced", "cause"),
    [
        ({"slurm_account": "fysics"}, {}, "fysics, but yours are 1234, physics"),
        ({"slurm_account": "physics"}, {"sacctmgr": "exit 1"}, "lists no accounts"),
        ({"slurm_extra": "'--qos=long'"}, {}, "set the resource qos instead"),
        ({"slurm_extra": "--hold -t 5"}, {}, "rejects -t in slurm_extra"),
        ({}, {"sbatch": "echo 'Down on 3 May'; echo 7"}, "could not tell the job's id"),
        ({}, {"sbatch": "echo Invalid partition name >&2; exit 1"}, "Change slurm_partition"),
        ({}, {"sbatch": f'echo "MaxSubmitJobs: {POLICY}" >&2; exit 1'}, "Change jobs"),
    ],
)
def test_the_check_names_the_cause(resources, replaced, cause, stand_in):
    for name, text in replaced.items():
        stand_in(name, text)
    with pytest.raises(ClusterError, match=cause):
        list(Cluster(resources, cores=8).check(JOBS))


def test_the_check_passes_what_the_plugin_copes_with_and_leaves_no_job(stand_in, tmp_path):
    stand_in("sbatch", "echo 'You have used 80% of your 500 GiB'; echo 7")
    resources = {"slurm_account": "Physics", "slurm_extra": "'--mail-type=FAIL --nice=5'"}
    assert "ask for up to 8 cores" in next(Cluster(resources, cores=8).check(JOBS))
    assert "--name=edgechaos-check" in (tmp_path / "cancelled").read_text()


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (["1|PENDING|Priority|$PWD", "2|PREEMPTED|None|$PWD"], None),
        (["2|PREEMPTED|None|$PWD", "3|RUNNING|None|/elsewhere"], "job 2 ended as PREEMPTED"),
        (["4|PENDING|QOSMaxWallDurationPerJobLimit|$PWD"], "job 4 will never start"),
        (["5|COMPLETED|None|$PWD"], "missed the end of a submission"),
        ([], "submitted nothing.*gres=a:1,b:1"),
    ],
)
def test_a_run_with_nothing_queued_or_running_ends_with_the_reason(
    rows, cause, stand_in, tmp_path, monkeypatch
):
    signals, now = [], [0]
    monkeypatch.setenv("PWD", str(tmp_path))
    monkeypatch.setattr("psutil.Process.children", lambda self: [])
    monkeypatch.setattr(signal, "signal", lambda *_: None)
    monkeypatch.setattr(signal, "pthread_kill", lambda _, number: signals.append(number))
    watchdog = Watchdog(Cluster({"gres": "a:1,b:1"}, cores=8), Invocation([]), lambda: now[0])
    stand_in("squeue", "\n".join(f'echo "{row}"' for row in rows))
    for now[0] in (60, 200):
        list(watchdog.look())
    assert not signals
    for now[0] in (300, 360):
        list(watchdog.look())
    assert len(signals) == bool(cause)
    assert re.search(cause, watchdog.verdict) if cause else watchdog.verdict is None


def test_the_trial_has_the_plugins_flags_and_an_account_stays_a_name(stand_in, tmp_path):
    stand_in("sacctmgr", "echo 2024_123")
    stand_in("sbatch", 'echo "$@" > tried; echo 7')
    flags = ["--slurm-qos", "low", "--slurm-reservation", "course"]
    invocation = Invocation([*flags, "--default-resources", "slurm_account=2024_123"])
    list(Cluster.of(invocation).check(JOBS))
    tried = set((tmp_path / "tried").read_text().split())
    assert tried >= {"--account=2024_123", "--qos=low", "--reservation=course"}


def test_a_profile_is_noticed_wherever_snakemake_finds_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path))
    (tmp_path / "snakemake/site").mkdir(parents=True)
    templated = "__use_yte__: true\nexecutor: ?'slu' + 'rm'\n"
    (tmp_path / "snakemake/site/config.v8+.yaml").write_text(templated)
    for words in ("--profile site", "--workflow-profile snakemake/site", "--exec slurm"):
        assert Invocation(words.split()).submits_to_slurm, words
    assert not Invocation([]).submits_to_slurm


def test_the_command_line_goes_over_the_profile(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    profile = ["target", "--profile", str(ROOT / "profiles/slurm")]
    shipped = Invocation(profile)
    assert (shipped.submits_to_slurm, shipped.number("cores")) == (True, 8)
    assert shipped.default_resources["max_runtime"] == "240"
    own = Invocation([*profile, "-c4", "-e", "local", "--default-resources", "qos='a=b'", "-np"])
    assert (own.submits_to_slurm, own.number("cores")) == (False, 4)
    assert own.default_resources == {"qos": "'a=b'"}


@pytest.mark.parametrize("trouble", [None, "missing", "damaged", "stale"])
def test_spares_are_put_back_only_if_all_are_sound_and_current(trouble, tmp_path, rng):
    record = {"settings": {"seed": 1}, "code_hash": "a", "inputs": "b"}
    outputs, spares = (
        [tmp_path / "one.parquet", tmp_path / "two.parquet"],
        SpareCopies(tmp_path / "kept"),
    )
    for path in outputs:
        store.write(path, {"x": rng.random(1000)}, record)
        spares.keep(path)
    contents = [path.read_bytes() for path in outputs]
    for path in outputs:
        path.unlink()
    (spare,) = spares.folder.glob("two.*")
    if trouble == "missing":
        spare.unlink()
    elif trouble == "damaged":
        spare.write_bytes(contents[1][:500] + bytes(50) + contents[1][550:])
    elif trouble == "stale":
        store.write(tmp_path / "other", {"x": [0.0]}, {**record, "inputs": "c"})
        shutil.copyfile(tmp_path / "other", spare)
    assert spares.restore(outputs, record) == (trouble is None)
    assert [path.read_bytes() for path in outputs if path.exists()] == ([] if trouble else contents)
    spares.discard(outputs)
    assert spares.folder.exists() == bool(trouble)
