"""The miniature workflow on a real SLURM, through its faults: `make test-slurm`."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pytest
from miniature import ROOT, STABLE, assert_same_tables, command, snakemake

# Long enough for a production job to be cut off several times.
LONGER = {"production": {"min_evaluations": 2_500_000}, "checkpoint_seconds": 0.2}
PROFILE = ["--profile", ROOT / "profiles/slurm", "--workflow-profile", ROOT / "profiles/default"]
FAULTS = {
    "CANCELLED": "scancel {}",
    "PREEMPTED": "sbatch -p urgent --exclusive --mem 10 -o /dev/null --wrap true",
    "TIMEOUT": "scontrol update job {} EndTime=now+1",
}


def slurm(words):
    return subprocess.check_output(words, shell=True, text=True)


def wait_for(condition, process, folder, seconds=240):
    deadline = time.monotonic() + seconds
    while not condition():
        assert process.poll() is None, (folder / "said").read_text()
        assert time.monotonic() < deadline, (folder / "said").read_text() + slurm("squeue")
        time.sleep(0.1)


def start(folder, *arguments):
    """With a space in the path of Python, too."""
    options = [*PROFILE, "--seconds-between-status-checks", 1, "--retries", 0, "--jobs", 2]
    _, *words = command(folder, *arguments, *options, **LONGER)
    python = folder.parent / "an env/bin/python"
    with (folder / "said").open("w") as said:
        return subprocess.Popen([python, *words], cwd=folder, stderr=said)


def refused(folder):
    assert start(folder, "--default-resources", "slurm_partition='nowhere'").wait(60) != 0
    said = (folder / "said").read_text()
    assert said.count("Invalid partition name") == 1, said
    assert "Change slurm_partition" in said


def cut_off(process, folder, fault):
    since, saved = time.time() + 0.5, "results/mini/cases/*/histogram/.*.checkpoint"
    wait_for(lambda: any(p.stat().st_mtime > since for p in folder.glob(saved)), process, folder)
    (folder / "mini.yaml").write_text("seed: [")  # queued jobs must not read this
    workers = slurm("squeue -h -p debug -t R -o %i").split()
    slurm(f"scancel --full --signal=STOP {' '.join(workers)}")  # or they might finish first
    for worker in workers:
        slurm(fault.format(worker))
    wait_for(lambda: not set(workers) & set(slurm("squeue -h -o %i").split()), process, folder)


def survives(folder):
    process = start(folder)
    try:
        for state, fault in FAULTS.items():
            cut_off(process, folder, fault)
            assert state in slurm("squeue -h --states=all -o %T")
        assert process.wait(600) == 0, (folder / "said").read_text()
    finally:
        process.kill()
    asked = slurm("squeue -h -p debug --states=all -o '%m'").split()
    assert len(asked) <= 12
    assert set(asked) == {"1000M"}


def fails_visibly(folder):
    """A folder in the way of a checkpoint stands in for a full disk."""
    (path,) = folder.glob("results/mini/cases/*/histogram")
    (path / ".0.main.checkpoint").mkdir()
    assert start(folder, STABLE, "--forcerun", "production").wait(300) != 0
    said = (folder / "said").read_text()
    assert "Is a directory" in said, said
    assert "Log: results/mini/logs/production/" in said


@pytest.mark.slurm
def test_slurm_gives_the_tables_of_a_local_run(tmp_path):
    assert os.geteuid() == 0, "the test cluster needs root"
    assert shutil.which("slurmctld"), "install slurmctld slurmd slurm-client munge iproute2"
    local, remote = tmp_path / "local", tmp_path / "with space"
    local.mkdir()
    remote.mkdir()
    (tmp_path / "an env").symlink_to(sys.prefix)
    snakemake(local, **LONGER)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as cluster:  # short, for sockets
        inside = [ROOT / "tests/slurm_cluster.sh", cluster, sys.executable, __file__, remote]
        environment = {**os.environ, "PYTHONPATH": str(ROOT / "workflow/scripts")}
        subprocess.run(["unshare", "--net", "--mount", *inside], check=True, env=environment)
    logs = [log.read_text() for log in remote.glob("results/mini/logs/production/*/*.log")]
    assert sum(log.count("resumed from its checkpoint") for log in logs) >= len(FAULTS)
    logs = [log.read_text() for log in remote.glob("results/mini/logs/pilot/*/*.log")]
    assert [log.count("started") for log in logs] == [1, 1]
    names = [path.stem for path in local.glob("results/mini/tables/*.parquet")]
    assert len(names) > 10
    assert_same_tables(local, remote, names)


if __name__ == "__main__":  # inside the cluster's namespace
    refused(Path(sys.argv[1]))
    survives(Path(sys.argv[1]))
    fails_visibly(shutil.copytree(sys.argv[1], Path(sys.argv[1]).with_name("copy")))
