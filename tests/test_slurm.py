"""The miniature workflow on a real SLURM of two nodes, as an ordinary user: `make test-slurm`."""

import os
import re
import signal
import subprocess
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import private_slurm
import psutil
import pytest
import yaml
from miniature import MINIATURE, STABLE, assert_same_tables

from edgechaos.config.load import merged

pytestmark = pytest.mark.slurm

# Production saves often, and runs long enough to be caught in the act several times.
LONGER = {"production": {"min_evaluations": 1_000_000}, "checkpoint_seconds": 0.1}
WIRED = {"wirings": [{"name": "ring", "file": "ring.sif"}]}
RING = "a + b\nb + c\nc + d\nd + a\na + c\nb + d\nc + a\nd + b\n"
RUN = ["edgechaos", "run", "--configfile", "mini.yaml"]
PLUGIN = ["--profile", "profiles/slurm", "--cores", 2]  # as many as a node has
PLUGIN += ["--slurm-init-seconds-before-status-checks", 1]
PATIENCE = 900  # seconds, for a loaded machine


@pytest.fixture(scope="module")
def cluster():
    with private_slurm.running() as cluster:
        yield cluster


class Project:
    """A folder of the student's, with a space in its path, as `edgechaos init` leaves it."""

    def __init__(self, cluster, name, changes):
        self.cluster, self.folder = cluster, cluster.home / f"my {name}"
        cluster.run("edgechaos", "init", self.folder)
        (self.folder / "mini.yaml").write_text(yaml.safe_dump(merged(MINIATURE, changes)))
        (self.folder / "ring.sif").write_text(RING)
        private_slurm.hand_over(self.folder)

    def run(self, *words, **options):
        return self.cluster.run(*words, cwd=self.folder, **options)

    @contextmanager
    def running(self, *words):
        with (self.folder / "said.out").open("w") as said:
            options = {"stdout": said, "stderr": subprocess.STDOUT, "start_new_session": True}
            process = self.cluster.start(*words, cwd=self.folder, **options)
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()

    def submit(self, *options):
        """The batch script. Returns the job's id."""
        words = ["sbatch", "--parsable", "--cpus-per-task=2", *options, "profiles/one_node.sbatch"]
        return self.run(*words, STABLE, "--configfile", "mini.yaml")

    @property
    def said(self):
        return "".join(path.read_text() for path in sorted(self.folder.glob("*.out")))

    def jobs(self, form="%i", states="all"):
        """Without the one that checks the cluster."""
        rows = [row.split("|", 1) for row in self.cluster.jobs(self.folder, f"%j|{form}", states)]
        return [rest for name, rest in rows if not name.startswith("edgechaos-check")]

    def logs(self, stage):
        paths = list(self.folder.glob(f"results/mini/logs/{stage}/*/*.log"))
        assert len(paths) == MINIATURE["replicas"]
        return [path.read_text() for path in paths]

    def with_its_own(self, command, script):
        """The words that put a site's own version of a command before the real one."""
        folder = self.cluster.home / f"site_{command}_{len(script)}"
        folder.mkdir(exist_ok=True)
        (folder / command).write_text(f"#!/bin/sh\n{script}\n")
        (folder / command).chmod(0o755)
        return ["sh", "-c", f'PATH={folder}:$PATH exec "$@"', "sh"]

    def with_a_wrapper(self, note):
        return self.with_its_own("sbatch", f'echo "{note}"; exec /usr/bin/sbatch "$@"')

    def wait_for(self, condition, pause=0.5):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            assert time.monotonic() < deadline, f"{self.said}\n{self.jobs('%i %T %r')}"
            time.sleep(pause)

    def hold_production(self):
        """Pause the production jobs once one has saved anew. SLURM wakes them as it ends them."""
        since, saved = time.time(), "results/mini/cases/*/histogram/.*.checkpoint"

        def has_saved():
            assert not (self.folder / STABLE).exists(), "it finished before it could be cut off"
            with suppress(FileNotFoundError):
                return any(path.stat().st_mtime > since for path in self.folder.glob(saved))

        self.wait_for(has_saved, pause=0.02)
        for process in self.cluster.processes('"stage": "production"'):
            with suppress(psutil.NoSuchProcess):
                process.suspend()
        (job,) = self.jobs(states="RUNNING")
        return job

    def release(self, job):
        """Wait until the job is back in the queue, and spare it SLURM's pause of two minutes."""
        self.wait_for(lambda: f"{job} PENDING" in self.jobs("%i %T"))
        time.sleep(2)  # a node refuses a start in the very second in which it ended the last one
        # A limit that was cut short stays so, and a loaded machine would reach it again.
        self.run("scontrol", "update", f"job={job}", "StartTime=now", "TimeLimit=60", admin=True)

    def assert_resumed(self, reference):
        assert any("resumed from its checkpoint" in log for log in self.logs("production"))
        assert_same_tables(reference.folder, self.folder)
        assert not (self.folder / "results/mini/spares").exists()


@pytest.fixture
def project(cluster, request):
    yield Project(cluster, request.node.name, LONGER)
    cluster.run("scancel", "--user=student", admin=True)


@pytest.fixture(scope="module")
def local(cluster):
    project = Project(cluster, "local run", LONGER)
    project.run(*RUN, "--cores", 2, STABLE)
    return project


def reach_time_limit(cluster, job):
    cluster.run("scontrol", "update", f"job={job}", "EndTime=now+1", admin=True)


def preempt(cluster):
    """A job of higher priority takes both nodes."""
    options = ["--partition=urgent", "--nodes=2", "--exclusive", "--mem=10", "--output=/dev/null"]
    cluster.run("sbatch", "--wait", *options, "--wrap=true", admin=True)


def has_a_signal_waiting(process):
    status = Path(f"/proc/{process.pid}/status").read_text()
    return int(re.search(r"ShdPnd:\s*(\w+)", status)[1], 16) >> (signal.SIGTERM - 1) & 1


# The plugin


def test_a_hidden_partition_and_an_sbatch_that_prints_a_note(cluster):
    local, project = Project(cluster, "local wiring", WIRED), Project(cluster, "wiring", WIRED)
    local.run(*RUN, "--cores", 2)
    resources = ["slurm_partition=hidden", "mem_mb_per_cpu=900", "slurm_extra='--nice=1'"]
    resources.append("slurm_account=fysics")  # which a cluster without accounts ignores
    flags = ["--slurm-logdir", "elsewhere", "--slurm-keep-successful-logs"]
    wrapper = project.with_a_wrapper("Note: your home folder is 80% full")
    said = project.run(*wrapper, *RUN, *PLUGIN, *flags, "--default-resources", *resources)
    assert "Their time is cut to 10 minutes" in said
    assert set(project.jobs("%u %P %m %T")) == {"student hidden 900M COMPLETED"}
    assert set(project.jobs("%N")) == {"node1", "node2"}
    cases = list(project.folder.glob("results/mini/cases/*"))
    groups = [log.parent.name for log in project.folder.glob("elsewhere/*/*.log")]
    assert len(project.jobs()) == len(groups)
    # A comparison shares no file with the sampling of its case, and so goes apart.
    assert sum(not group.endswith("_comparison") for group in groups) == len(cases) < len(groups)
    names = [path.stem for path in local.folder.glob("results/mini/tables/*.parquet")]
    assert len(names) > 10
    assert_same_tables(local.folder, project.folder, names)


def test_a_submission_is_cancelled_then_preempted_then_out_of_time(cluster, local, project):
    with project.running(*RUN, *PLUGIN, STABLE) as process:
        project.run("scancel", project.hold_production())
        project.wait_for(lambda: len(project.jobs()) == 2)
        job = project.hold_production()
        preempt(cluster)
        project.release(job)
        reach_time_limit(cluster, project.hold_production())
        assert process.wait(PATIENCE) == 0, project.said
    assert project.jobs("%T") == ["CANCELLED", "TIMEOUT", "COMPLETED"]
    assert "FAILED" not in project.said
    assert all("finished files" in log and "started" not in log for log in project.logs("pilot"))
    project.assert_resumed(local)


@pytest.mark.parametrize(
    ("resource", "cause"),
    [
        ("slurm_account=fysics", "slurm_account is fysics, but yours are physics"),
        ("slurm_extra='--qos=long'", "set the resource qos instead"),
        ("slurm_extra='--no-such-option'", "unrecognized option"),
        ("slurm_partition=nowhere", "Change slurm_partition"),
    ],
)
def test_what_could_never_run_ends_at_once_with_its_cause(resource, cause, project):
    site = project.with_its_own("sacctmgr", "echo physics")  # this cluster keeps no accounts
    said = project.run(*site, *RUN, *PLUGIN, STABLE, "--default-resources", resource, fails=True)
    assert cause in said
    assert "Traceback" not in said
    assert project.jobs() == project.cluster.jobs(project.folder, states="PENDING") == []
    assert not list(project.folder.glob(".snakemake/locks/*"))


def test_a_submission_that_is_accepted_but_can_never_start_is_named(project):
    with project.running(*RUN, *PLUGIN, STABLE, "--default-resources", "slurm_partition=tiny"):
        project.wait_for(lambda: "will never start (MaxMemPerLimit)" in project.said)


def test_a_note_that_hides_the_id_of_the_job_ends_the_run_at_once(project):
    wrapper = project.with_a_wrapper("Note: the cluster is down on 3 May")
    said = project.run(*wrapper, *RUN, *PLUGIN, STABLE, fails=True)
    assert "down on 3 May" in said
    assert project.jobs() == project.cluster.jobs(project.folder, states="PENDING") == []


def test_a_failure_shows_its_cause_and_loses_no_finished_job(local, project):
    """A folder in the way of a checkpoint stands in for a full disk."""
    (case,) = local.folder.glob("results/mini/cases/*")
    obstacle = project.folder / case.relative_to(local.folder) / "histogram/.0.main.checkpoint"
    project.run("mkdir", "--parents", obstacle)
    said = project.run(*RUN, *PLUGIN, STABLE, "--retries", 0, fails=True)
    assert "Is a directory" in said, said
    assert "Log: results/mini/logs/production/" in said
    obstacle.rmdir()
    project.run(*RUN, "--cores", 2, STABLE)
    assert all("finished files" in log for log in project.logs("pilot"))
    assert_same_tables(local.folder, project.folder)


# One allocation


def test_the_batch_script_outlasts_preemption_its_time_limit_and_a_kill(cluster, local, project):
    job = project.submit("--partition=scavenger")  # whose jobs are cancelled, and not requeued
    project.hold_production()
    preempt(cluster)
    project.release(job)

    reach_time_limit(cluster, project.hold_production())
    project.release(job)

    project.hold_production()
    for process in cluster.processes("-m snakemake"):
        process.suspend()
    cluster.run("scancel", "--batch", "--signal=STOP", job)
    for process in cluster.processes("-m snakemake"):
        process.kill()
    cluster.run("scontrol", "requeue", job, admin=True)
    project.release(job)

    project.wait_for(lambda: not project.jobs(states="PENDING,RUNNING,COMPLETING"))
    assert project.jobs("%T") == ["COMPLETED"], project.said
    assert "Removed the stale lock" in project.said
    assert "FAILED" not in project.said
    project.assert_resumed(local)


def test_the_batch_script_passes_on_a_signal_that_reaches_its_shell_alone(cluster, project):
    job = project.submit()
    project.hold_production()
    cluster.run("scancel", "--batch", "--signal=TERM", job)
    samplers = cluster.processes('"stage": "production"')
    project.wait_for(lambda: any(map(has_a_signal_waiting, samplers)))
    for process in samplers:
        process.resume()
    project.wait_for(lambda: not project.jobs(states="RUNNING,COMPLETING"))
    assert any("interrupted; the same command" in log for log in project.logs("production"))
    assert not (project.folder / STABLE).exists()


def test_the_batch_script_leaves_a_live_run_alone_and_stays_cancelled(cluster, local, project):
    def locks():
        paths = [*project.folder.glob(".snakemake/locks/*")]
        paths.append(project.folder / ".snakemake/edgechaos/started_by")
        return {path: path.read_text() for path in paths}

    first = project.submit()
    project.hold_production()
    preempt(cluster)  # here SLURM does the requeueing
    project.release(first)
    project.hold_production()
    held = locks()
    second = project.submit()
    project.wait_for(lambda: second in project.jobs(states="FAILED"))
    assert "Directory cannot be locked" in project.said
    assert locks() == held
    assert len(held) > 1

    project.run("scancel", first)
    project.wait_for(lambda: not project.jobs(states="RUNNING,COMPLETING"))
    assert project.jobs("%T") == ["CANCELLED", "FAILED"]

    # As if it had been killed before it could unlock
    for path, text in held.items():
        path.parent.mkdir(exist_ok=True)
        path.write_text(text)
    private_slurm.hand_over(project.folder / ".snakemake")
    project.submit()
    project.wait_for(lambda: not project.jobs(states="PENDING,RUNNING,COMPLETING"))
    assert project.jobs("%T")[-1] == "COMPLETED", project.said
    project.assert_resumed(local)
