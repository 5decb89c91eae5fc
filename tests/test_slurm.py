"""The miniature workflow on a real SLURM of two nodes, as an ordinary user: `make test-slurm`."""

import os
import shutil
import signal
import subprocess
import time
from contextlib import contextmanager, suppress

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
PLUGIN = ["--profile", "profiles/slurm", "--slurm-init-seconds-before-status-checks", 1]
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
        return self.cluster.jobs(self.folder, form, states)

    def logs(self, stage):
        return [path.read_text() for path in self.folder.glob(f"results/mini/logs/{stage}/*/*.log")]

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
        self.run("scontrol", "update", f"job={job}", "StartTime=now", admin=True)

    def assert_resumed(self, reference):
        assert any("resumed from its checkpoint" in log for log in self.logs("production"))
        assert_same_tables(reference.folder, self.folder)
        assert not list(self.folder.rglob("*.spare"))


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


# The plugin


def test_a_hidden_partition_and_files_that_change_while_the_jobs_are_queued(cluster):
    local, project = Project(cluster, "local wiring", WIRED), Project(cluster, "wiring", WIRED)
    local.run(*RUN, "--cores", 2)
    resources = ["slurm_partition=hidden", "mem_mb_per_cpu=900", "slurm_extra='--hold'"]
    flags = ["--slurm-logdir", "elsewhere", "--slurm-keep-successful-logs"]
    with project.running(*RUN, *PLUGIN, *flags, "--default-resources", *resources) as process:
        project.wait_for(project.jobs)
        (project.folder / "mini.yaml").write_text("seed: [")
        (project.folder / "config/config.yaml").write_text("seed: [")
        (project.folder / "ring.sif").write_text(RING.replace("a + c", "c + b"))

        def has_ended():
            for job, reason in (row.split("|") for row in project.jobs("%i|%r")):
                if reason == "JobHeldUser":
                    project.run("scontrol", "release", job)
            return process.poll() is not None

        project.wait_for(has_ended)
    assert process.returncode == 0, project.said
    assert "The time limit of partition hidden cuts a request" in project.said
    assert set(project.jobs("%u %P %m %T")) == {"student hidden 900M COMPLETED"}
    assert set(project.jobs("%N")) == {"node1", "node2"}
    cases = list(project.folder.glob("results/mini/cases/*"))
    assert len(project.jobs()) == len(cases) == len(list(project.folder.glob("elsewhere/*/*.log")))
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
    assert "ended as CANCELLED" in project.said
    assert "ended as TIMEOUT" in project.said
    assert "100% done\n" in project.said
    pilots = project.logs("pilot")
    assert len(pilots) == 2
    assert all("finished files" in log and "started" not in log for log in pilots)
    project.assert_resumed(local)


def test_what_slurm_refuses_or_could_never_grant(project):
    said = project.run(*RUN, *PLUGIN, "--default-resources", "slurm_partition=tiny", fails=True)
    assert "partition tiny grants a job at most 100 MB" in said
    arguments = [STABLE, "--retries", 1, "--default-resources", "slurm_partition=nowhere"]
    said = project.run(*RUN, *PLUGIN, *arguments, fails=True)
    assert said.count("Invalid partition name") == 1, said
    assert "Change slurm_partition" in said
    assert project.jobs() == []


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


def test_no_run_starts_beside_the_submissions_of_a_killed_one(project):
    with project.running(*RUN, *PLUGIN, STABLE, "--default-resources", "slurm_extra='--hold'"):
        project.wait_for(project.jobs)
        # Snakemake notes a submission once sbatch has answered.
        project.wait_for(lambda: any(project.folder.glob(".snakemake/incomplete/*")))
    (job,) = project.jobs()
    project.run(*RUN, "--cores", 2, "--unlock")
    assert f"scancel {job}" in project.run(*RUN, "--cores", 2, STABLE, fails=True)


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


def test_the_batch_script_leaves_a_live_run_alone_and_stays_cancelled(cluster, local, project):
    def locks():
        return {path: path.read_text() for path in project.folder.glob(".snakemake/locks/*")}

    first = project.submit()
    project.hold_production()
    preempt(cluster)  # here SLURM does the requeueing
    project.release(first)
    project.hold_production()
    held = locks()
    second = project.submit()
    project.wait_for(lambda: second in project.jobs(states="FAILED"))
    assert "Directory cannot be locked" in project.said
    assert locks() == held != {}

    project.run("scancel", first)
    project.wait_for(lambda: not project.jobs(states="RUNNING,COMPLETING"))
    assert project.jobs("%T") == ["CANCELLED", "FAILED"]

    # As if it had been killed before it could unlock
    shutil.rmtree(project.folder / ".snakemake/locks", ignore_errors=True)
    project.run("mkdir", ".snakemake/locks")
    for path, text in held.items():
        path.write_text(text)
    project.submit()
    project.wait_for(lambda: not project.jobs(states="PENDING,RUNNING,COMPLETING"))
    assert project.jobs("%T")[-1] == "COMPLETED", project.said
    project.assert_resumed(local)
