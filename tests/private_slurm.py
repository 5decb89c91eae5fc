"""Starts the cluster of slurm_cluster.sh, and runs commands on it."""

import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import psutil
from miniature import ROOT

STUDENT = 4242  # the ordinary user's id


def hand_over(folder):
    for path in (folder, *folder.rglob("*")):
        os.chown(path, STUDENT, STUDENT)


class Cluster:
    """``checkout`` is the student's copy of the workflow. The original may be out of reach."""

    def __init__(self, folder, pid):
        self.home = folder / "home"
        self.checkout = self.home / "edgechaos"
        self._pid = pid

    def install(self):
        for part in ("workflow", "config", "profiles", "envs"):
            shutil.copytree(ROOT / part, self.checkout / part)
        shutil.copy(ROOT / "Snakefile", self.checkout)
        hand_over(self.home)

    def start(self, *words, cwd="/", admin=False, **options):
        spaces = {"net": "net", "mount": "mnt", "pid": "pid_for_children"}
        command = ["nsenter", *(f"--{flag}=/proc/{self._pid}/ns/{n}" for flag, n in spaces.items())]
        if not admin:
            command += [f"--setuid={STUDENT}", f"--setgid={STUDENT}"]
        user = "root" if admin else "student"
        environment = {
            "PATH": f"{Path(sys.executable).parent}:/usr/bin:/bin:/usr/sbin",
            "PYTHONPATH": str(self.checkout / "workflow/scripts"),
            "HOME": str(self.home),
            "USER": user,
            "LANG": "C.UTF-8",
            **{name: value for name, value in os.environ.items() if name.startswith("OPENBLAS")},
        }
        command += ["env", f"--chdir={cwd}", *map(str, words)]
        return subprocess.Popen(
            command, env=environment, stdin=subprocess.DEVNULL, text=True, **options
        )

    def run(self, *words, fails=False, **options):
        """Returns all that it printed."""
        process = self.start(*words, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, **options)
        said, _ = process.communicate(timeout=900)
        assert (process.returncode != 0) == fails, said
        return said.strip()

    def jobs(self, folder, form="%i", states="all"):
        """A line for each job that was submitted from this folder, the oldest first."""
        options = ["--all", "--noheader", "--sort=i", f"--states={states}", f"--format=%Z|{form}"]
        rows = [line.split("|", 1) for line in self.run("squeue", *options).splitlines()]
        return [rest for where, rest in rows if where == str(folder)]

    def processes(self, word):
        """Those of the cluster's processes that have this word in their command."""
        found = []
        for process in psutil.Process(self._pid).children(recursive=True):
            try:
                if word in " ".join(process.cmdline()):
                    found.append(process)
            except psutil.NoSuchProcess:
                continue
        return found


@contextmanager
def running():
    assert os.geteuid() == 0, "the test cluster needs root"
    assert shutil.which("slurmctld"), "install slurmctld slurmd slurm-client munge iproute2"
    # In /tmp, where the student can reach it, and the path is short enough for a socket.
    with tempfile.TemporaryDirectory(prefix="slurm", dir="/tmp") as folder:
        pythons = sorted({sys.prefix, sys.base_prefix})
        namespaces = ["unshare", "--net", "--mount", "--pid", "--kill-child", "--mount-proc"]
        command = [*namespaces, "bash", ROOT / "tests/slurm_cluster.sh", folder, *pythons]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        with subprocess.Popen(command, cwd="/", **pipes) as process:
            assert process.stdout.readline() == "ready\n"
            cluster = Cluster(Path(folder), process.pid)
            cluster.install()
            yield cluster
