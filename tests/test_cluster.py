"""What is asked of SLURM, with stand-ins for its commands. test_slurm.py uses a real one."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import time

import pytest
from miniature import MINIATURE, ROOT, STABLE, snakemake

from edgechaos.pipeline.invocation import Invocation
from edgechaos.pipeline.plan import Plan, in_order, targets
from edgechaos.pipeline.slurm import Cluster, ClusterError
from edgechaos.pipeline.spare_copies import SpareCopies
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
    assert "A submission was refused or cut off" in said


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


def test_a_submission_that_can_never_end_is_named_once(stand_in, tmp_path):
    rows = ["1|PENDING|Priority|$PWD", "2|PREEMPTED|None|$PWD", "3|PREEMPTED|None|/elsewhere"]
    rows += ["4|PENDING|QOSMaxWallDurationPerJobLimit|$PWD"]
    stand_in("squeue", "\n".join(f'echo "{row}"' for row in rows))
    cluster = Cluster({}, cores=8)
    assert re.findall(r"job (\d) (was|will)", str([*cluster.stuck()])) == [
        ("2", "was"),
        ("4", "will"),
    ]
    assert not list(cluster.stuck())


def test_the_command_line_goes_over_the_profile(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    profile = ["target", "--profile", str(ROOT / "profiles/slurm")]
    shipped = Invocation(profile)
    assert (shipped.submits_to_slurm, shipped.cores) == (True, 8)
    assert shipped.default_resources["max_runtime"] == "240"
    own = Invocation([*profile, "-c4", "-e", "local", "--default-resources", "qos='a=b'", "-np"])
    assert (own.submits_to_slurm, own.cores) == (False, 4)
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
