"""The miniature workflow on a real SLURM, with one job cancelled midway: `make test-slurm`."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pytest
from miniature import ROOT, assert_same_tables, command, snakemake

# Long enough for a production job to be cancelled between two checkpoints.
LONGER = {"production": {"min_evaluations": 1_500_000}, "checkpoint_seconds": 0.5}


def submit_and_cancel(folder):
    """Runs inside the cluster's namespace."""
    polling = [
        "--slurm-init-seconds-before-status-checks",
        "2",
        "--seconds-between-status-checks",
        "1",
    ]
    process = subprocess.Popen(
        command(folder, "--profile", ROOT / "profiles/slurm", *polling, **LONGER), cwd=folder
    )
    try:
        while not (saved := list(folder.glob("results/mini/cases/*/histogram/.*.checkpoint"))):
            assert process.poll() is None, "the run ended before a job could be cancelled"
            time.sleep(0.05)
        replica = saved[0].name.split(".")[1]
        queue = subprocess.check_output(["squeue", "--noheader", "--format", "%i %k"], text=True)
        (line,) = (
            line
            for line in queue.splitlines()
            if "production" in line and line.endswith(f"_{replica}")
        )
        (folder / "mini.yaml").write_text("seed: [")  # queued jobs must not read this
        subprocess.run(["scancel", line.split()[0]], check=True)
        return process.wait(timeout=1500)
    finally:
        process.kill()


@pytest.mark.slurm
def test_slurm_gives_the_tables_of_a_local_run(tmp_path):
    assert os.geteuid() == 0, "the test cluster needs root"
    assert shutil.which("slurmctld"), "install slurmctld slurmd slurm-client munge iproute2"
    local, remote = tmp_path / "local", tmp_path / "remote"
    local.mkdir()
    remote.mkdir()
    snakemake(local, **LONGER)
    with tempfile.TemporaryDirectory(
        ignore_cleanup_errors=True
    ) as cluster:  # sockets need a short path
        inside = [ROOT / "tests/slurm_cluster.sh", cluster, sys.executable, __file__, remote]
        environment = {**os.environ, "PYTHONPATH": str(ROOT / "workflow/scripts")}
        subprocess.run(["unshare", "--net", "--mount", *inside], check=True, env=environment)
    logs = [log.read_text() for log in remote.glob("results/mini/logs/production/*/*.log")]
    assert sum("resumed from its checkpoint" in log for log in logs) == 1
    names = [path.stem for path in local.glob("results/mini/tables/*.parquet")]
    assert len(names) > 10
    assert_same_tables(local, remote, names)


if __name__ == "__main__":
    sys.exit(submit_and_cancel(Path(sys.argv[1])))
