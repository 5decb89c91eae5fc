"""Submitting, with stand-ins for the faults that a one-node SLURM cannot show."""

import os
import time
from pathlib import Path

import pytest

from edgechaos.engine import slurm
from edgechaos.engine.slurm import Cluster, ClusterError, Request, Task

# A submission is a process, and its id is SLURM's.
STAND_INS = {
    "sbatch": """
        if [ -f refusal ] && [ "$(squeue | wc -l)" -ge "$(cat limit)" ]; then
            cat refusal >&2; exit 1
        fi
        echo "$@" >> submitted
        script=$(mktemp -p .); cat > "$script"
        [ ! -f broken ] || echo "exit 127" > "$script"
        sh -c 'SLURM_JOB_ID=$$ exec sh "$0"' "$script" > /dev/null 2>&1 &
        echo $! | tee -a ids""",
    "squeue": """
        for id in $(cat ids); do
            ! grep -qs "^State:.[RSD]" /proc/$id/status || echo "$id|$(cat state)"
        done""",
    "scancel": 'for id in $(squeue | cut -d"|" -f1); do kill "$id"; done',
    "sinfo": "echo 'long 2-00:00:00'; echo 'short* 10:00'",
}
POLICY = "sbatch: error: Batch job submission failed: Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)"  # noqa: E501
pytestmark = pytest.mark.skipif(not Path("/proc/self").exists(), reason="needs /proc")


@pytest.fixture
def run(tmp_path, monkeypatch):
    for name, text in STAND_INS.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{text}\n")
        (tmp_path / name).chmod(0o755)
    (tmp_path / "ids").touch()
    (tmp_path / "state").write_text("RUNNING|None")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")
    slurm._partition_minutes.cache_clear()

    def run(commands, partition="", most_minutes=240):
        """Each job's fault, and what was said."""
        ended, said = {}, []
        cluster = Cluster(4, 0.05, ended.__setitem__, said.append)
        request = Request("sbatch", partition, 1000, most_minutes)
        try:
            for n, text in enumerate(commands):
                cluster.add(
                    Task(n, text, request, 100, 5000, tmp_path / f"{n}.out", tmp_path / "t")
                )
            deadline = time.monotonic() + 120
            while cluster.tasks:
                assert time.monotonic() < deadline
                cluster.step()
                time.sleep(0.02)
        finally:
            cluster.close()
        return [ended[n] for n in range(len(commands))], said

    return run


def lines(name):
    return Path(name).read_text().splitlines()


@pytest.mark.parametrize(("partition", "minutes"), [("", 10), ("long", 240)])
def test_many_jobs_take_few_submissions_within_the_caps(run, partition, minutes):
    faults, _ = run([f"echo {n} >> ran" for n in range(200)] + ["exit 3"], partition)
    assert faults == [""] * 200 + ["exit code 3"]
    assert sorted(map(int, lines("ran"))) == list(range(200))
    assert [line.split()[:2] for line in lines("submitted")] == [
        [f"--time={minutes}", "--mem=1000"]
    ] * 4


@pytest.mark.parametrize("reason", ["sbatch: error: QOSMaxSubmitJobPerUserLimit\n", ""])
def test_a_limit_on_submissions_only_slows_the_run(run, reason):
    Path("refusal").write_text(reason + POLICY)
    Path("limit").write_text("1")
    faults, said = run(["sleep 0.1"] * 8)
    assert (faults, len(said), len(lines("submitted"))) == ([""] * 8, 1, 1)


@pytest.mark.parametrize(
    ("words", "key"),
    [
        ("Invalid account or account/partition combination specified", "slurm_account"),
        (f"sbatch: error: QOSMaxWallDurationPerJobLimit\n{POLICY}", "max_runtime"),
        (f"sbatch: error: QOSMaxMemoryPerJob\n{POLICY}", "max_mem_mb"),
    ],
)
def test_a_refusal_has_sbatchs_words_and_the_key(run, words, key):
    Path("refusal").write_text(words)
    Path("limit").write_text("0")
    with pytest.raises(ClusterError, match=f"Change {key}") as caught:
        run(["true"])
    assert words in str(caught.value)


def test_a_submission_that_can_never_start_ends_the_run(run):
    Path("state").write_text("PENDING|QOSMaxWallDurationPerJobLimit")
    with pytest.raises(ClusterError, match="max_runtime"):
        run(["exec sleep 5"])


def test_workers_that_cannot_start_end_the_run(run):
    Path("broken").touch()
    with pytest.raises(ClusterError, match="must see this folder"):
        run(["true"])


def test_a_job_gets_any_number_of_turns_while_it_makes_progress(run):
    cut_off = "kill $PPID; exit 1"
    progressing = f"echo >> .0.checkpoint; [ $(wc -l < .0.checkpoint) -gt 4 ] || {{ {cut_off}; }}"
    (finished, stuck), _ = run([progressing, cut_off])
    assert (finished, "no progress" in stuck) == ("", True)
