"""Snakemake's habits, and the internals of Snakemake that engine/bridge/ relies on."""

import inspect
import os
import subprocess
import sys
import tomllib
from importlib.metadata import version
from pkgutil import resolve_name

import pandas as pd
import pytest
import snakemake.api  # noqa: F401  (its other modules cannot be imported first)
from miniature import MINIATURE, ROOT
from packaging.requirements import Requirement
from packaging.version import Version

from edgechaos import store
from edgechaos.fingerprint import PACKAGE

# Each is a function or class, and words that its source must have.
INTERNALS = {
    # rules.py
    "workflow:Workflow.rule": ["name=None", "def decorate(ruleinfo"],
    "workflow:Workflow.log": ["ruleinfo.log ="],
    "workflow:Workflow.benchmark": ["ruleinfo.benchmark ="],
    "workflow:Workflow.localrule": ["ruleinfo.localrule ="],
    "workflow:Workflow.resources": ["ruleinfo.resources ="],
    "modules:WorkflowModifier": ["is_main_snakefile", "modify_path", "modify_rulename"],
    # execution.py
    "workflow:Workflow._build_dag": ["self.dag.init()"],
    "workflow:Workflow.execute": ["executor_plugin:", "self._build_dag()", "self._onstart("],
    "workflow:Workflow.create_report": ["self._build_dag()"],
    "persistence:PersistenceBase.external_jobids": ["job"],
    # reruns.py
    "dag:DAG.init": ["self.update_needrun(create_inventory=True)", "self.set_until_jobs()"],
    "dag:DAG.reason": ["self._reason[job]"],
    "dag:DAG.update_needrun": ["self.forcerules", "self.forcefiles", "self.targetjobs"],
    "jobs:Reason.__bool__": ["self.updated_input\n", "self.params_changed", "self.forced"],
    "persistence:PersistenceBase.has_metadata": ["job"],
    # configs.py and lock.py
    "spawn_jobs:SpawnedJobArgsFactory": ["config_settings.config_args", "overwrite_configfiles"],
    "persistence:PersistenceBase.lock": ["self.all_inputfiles()", "self.all_outputfiles()"],
    # submissions.py
    "dag:DAG.update_groups": ["job.group", "self._update_group_components()"],
    "dag:DAG._update_group_components": ["group_settings.group_components"],
    "rules:Rule.expand_resources": ["attempt,", "skip_evaluation", "self.resources"],
    "settings.types:ResourceSettings": ["_parsed_overwrite_resources"],
    # events.py
    "jobs:GroupJob.log_error": ["msg=None", "job_error_info=", "**kwargs,\n"],
    "logging:LoggerManager": ["ColorizingTextHandler("],
    "scheduling.job_scheduler:JobScheduler.schedule": ["Terminating processes", "Will exit after"],
}


@pytest.mark.parametrize("name", INTERNALS)
def test_snakemake_is_as_the_bridge_expects(name):
    source = inspect.getsource(resolve_name(f"snakemake.{name}"))
    missing = [words for words in INTERNALS[name] if words not in source]
    assert not missing, f"Snakemake has changed {name}; adapt engine/bridge/"


@pytest.mark.parametrize("name", ["snakemake", "snakemake-executor-plugin-slurm", "numba"])
def test_only_the_tested_minor_version_can_be_installed(name):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    (wanted,) = (each for each in map(Requirement, project["dependencies"]) if each.name == name)
    tested = Version(version(name))
    assert tested in wanted.specifier
    assert f"{tested.major}.{tested.minor + 1}" not in wanted.specifier
    assert f"{tested.major}.{tested.minor - 1}.99" not in wanted.specifier


def test_only_the_bridge_imports_snakemake():
    paths = [path for path in PACKAGE.rglob("*.py") if "from snakemake" in path.read_text("utf-8")]
    assert {path.parent.name for path in paths} == {"bridge"}


def python(folder, *arguments, status=0, **variables):
    environment = {**os.environ, "PYTHONPATH": str(PACKAGE.parent), **variables}
    words = [sys.executable, *map(str, arguments)]
    done = subprocess.run(words, cwd=folder, env=environment, text=True, capture_output=True)
    assert done.returncode == status, done.stdout + done.stderr
    assert "Traceback" not in done.stderr
    return done.stdout + done.stderr


def edgechaos(folder, *arguments, **options):
    return python(folder, "-c", "from edgechaos.cli import main; main()", *arguments, **options)


def test_snakemakes_linter_misses_only_conda(tmp_path):
    said = python(tmp_path, "-m", "snakemake", "-s", ROOT / "Snakefile", "--lint", status=1)
    titles = {line.strip() for line in said.splitlines() if line.startswith("    * ")}
    assert titles == {"* Specify a conda environment or container for each rule.:"}


def test_planning_imports_no_heavy_library(tmp_path):
    script = "import sys, edgechaos.cli; print({'numba', 'pandas', 'matplotlib'} & {*sys.modules})"
    assert python(tmp_path, "-c", script).strip() == "set()"


def test_another_workflow_loads_it_twice_as_a_module(tmp_path):
    (tmp_path / "config").mkdir()
    (tmp_path / "config/config.yaml").write_text("theirs: 1")
    text = 'configfile: "config/config.yaml"\n'
    for name, prefix in (("one", "sub"), ("two", "")):
        config = {**MINIATURE, "name": name, "model": {"a": 1.7 if prefix else 1.6}}
        text += (
            f"module {name}:\n    snakefile: {str(ROOT / 'Snakefile')!r}\n    config: {config}\n"
        )
        if prefix:
            text += f"    prefix: {prefix!r}\n"
        text += f"use rule * from {name} as {name}_*\n"
    (tmp_path / "Snakefile").write_text(text)
    wanted = [
        "sub/results/one/cases/N4_k2_a1.7_eps0.1/weights.parquet",
        "results/two/tables/uniform.parquet",
    ]
    python(tmp_path, "-m", "snakemake", "--cores", 2, *wanted)
    assert pd.read_parquet(tmp_path / wanted[0]).a[0] == 1.7
    assert store.record(tmp_path / wanted[1])["settings"]["dynamics"]["a"] == 1.6
    assert "Nothing to be done" in python(tmp_path, "-m", "snakemake", "-n", *wanted)


@pytest.mark.parametrize("words", [["plan"], ["run", "--dry-run"]])
def test_config_options(words, tmp_path):
    small = "sizes=[{k: 2, N: 4}]"
    said = edgechaos(tmp_path, *words, "--config", "model.a=1.7", "model.epsilon=0.2", small)
    assert ("N4_k2_a1.7_eps0.2" in said) if words == ["plan"] else ("pilot" in said)
    assert "'sizes=[{k: 2, N: 10}]'" in edgechaos(tmp_path, *words, "--config", "N=10", status=2)
    too_large = ("--config", "sizes=[{k: 2, N: 101}]")
    assert "γ would be measured at N = 101" in edgechaos(tmp_path, *words, *too_large, status=2)


def test_both_forms_of_an_option_reach_the_job(tmp_path):
    path = "results/paper/tables/uniform.parquet"
    edgechaos(tmp_path, "run", "--config", "model.a=1.7", "seed=3", "--cores", "1", path)
    settings = store.record(tmp_path / path)["settings"]
    assert (settings["dynamics"]["a"], settings["seed"]) == (1.7, 3)
    nested = ("--config", "model={a: 1.7}", "seed=3")
    said = python(tmp_path, "-m", "snakemake", "-s", ROOT / "Snakefile", "-n", path, *nested)
    assert "Nothing to be done" in said
