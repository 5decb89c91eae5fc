"""The rules, as a user of Snakemake meets them: read, extended, overridden, and as a module."""

import os
import re
import subprocess
import sys

import chain
import forked
import pandas as pd
import pytest
from miniature import MINIATURE, NO_TAIL, ROOT, jobs_in

from edgechaos.fingerprint import PACKAGE
from edgechaos.pipeline.plan import MAKERS, STAGES, patterns
from edgechaos.storage import store

TEXT = "\n".join(path.read_text("utf-8") for path in ROOT.glob("workflow/rules/**/*.smk"))
RULES = dict(re.findall(r"^rule (\w+):\n((?:    .*\n)+)", TEXT, re.MULTILINE))


def files(rule, directive):
    block = re.search(rf"^    {directive}:\n((?:        .*\n)+)", RULES[rule], re.MULTILINE)[1]
    return dict(re.findall(r'(\w+)=(?:each\(|report\()?\s*"(results/[^"]*)"', block))


@pytest.mark.parametrize("name", STAGES)
def test_a_rule_shows_the_files_of_its_stage(name):
    stage = STAGES[name]
    assert files(name, "input") == {kind: patterns(MAKERS[kind])[kind] for kind in stage.reads}
    assert files(name, "output") == patterns(stage)
    assert set(re.findall(r'(?:stamp|settings|minutes|megabytes)\(\s*"(\w+)"', RULES[name])) == {
        name
    }
    assert ("localrule: True" in RULES[name]) == stage.target == ("group:" not in RULES[name])


def test_only_what_snakemakes_manual_has_is_used():
    assert not [
        path for path in PACKAGE.rglob("*.py") if "from snakemake" in path.read_text("utf-8")
    ]
    used = re.findall(r"\bworkflow\.(\w+)\)", TEXT + (ROOT / "Snakefile").read_text("utf-8"))
    assert set(used) == {"snakefile", "basedir"}


def python(folder, *arguments, status=0, **variables):
    environment = {**os.environ, "PYTHONPATH": str(PACKAGE.parent), **variables}
    words = [sys.executable, *map(str, arguments)]
    done = subprocess.run(words, cwd=folder, env=environment, text=True, capture_output=True)
    assert done.returncode == status, done.stdout + done.stderr
    assert "Traceback" not in done.stderr
    return done.stdout + done.stderr


def snakemake(folder, *arguments, status=0):
    ended_with, said = forked.snakemake(folder, *arguments)
    assert ended_with == status, said
    assert "Traceback" not in said
    return said


def edgechaos(folder, *arguments, **options):
    return python(folder, "-c", "from edgechaos.cli import main; main()", *arguments, **options)


def test_snakemakes_linter_misses_only_conda(tmp_path):
    said = snakemake(tmp_path, "-s", ROOT / "Snakefile", "--lint", status=1)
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
    snakemake(tmp_path, "--cores", 2, *wanted)
    assert pd.read_parquet(tmp_path / wanted[0]).a[0] == 1.7
    assert store.record(tmp_path / wanted[1])["settings"]["dynamics"]["a"] == 1.6
    assert "Nothing to be done" in snakemake(tmp_path, "-n", *wanted)


def test_a_module_is_extended_overridden_and_hooked_as_the_manual_shows(tmp_path):
    manual = (ROOT / "docs/running.md").read_text("utf-8")
    (text,) = re.findall(r"```text\n(rule all.*?)```", manual, re.DOTALL)
    text = text.replace("path/to/edgechaos", str(ROOT))
    run = ("--cores", 2, "--rerun-triggers", "mtime")
    (tmp_path / "Snakefile").write_text(text)
    assert "for_talk" in snakemake(tmp_path, *run, "-n")

    config = MINIATURE | NO_TAIL | {"name": "mine"}
    text = re.sub(r"config: \{.*", f"config: {config}", text)
    (tmp_path / "Snakefile").write_text(text)
    chain.make(tmp_path, ["histogram"], **config)  # which saves the starts of those jobs
    both = (*run, "--", "all", "results/mine/figures/fig1_density.png")
    assert "1 of 1 cases converged" in snakemake(tmp_path, *both)
    assert pd.read_csv(tmp_path / "stable.csv").N.tolist() == [4]
    (tmp_path / "Snakefile").write_text(text.replace("'dpi': 50", "'dpi': 60"))
    said = snakemake(tmp_path, *run, "-n", *both[len(run) :])
    assert jobs_in(said) == {"for_talk": 1, "edgechaos_fig1_density": 1}

    # Without the handlers, a changed setting still keeps the samples that it replaces.
    (weights,) = tmp_path.glob("results/mine/cases/*/weights.parquet")
    before, changed = weights.read_bytes(), text.replace("'name'", "'seed': 2, 'name'")
    (tmp_path / "Snakefile").write_text(changed.partition("onstart")[0])
    snakemake(tmp_path, *run, "--", weights.relative_to(tmp_path))
    (spare,) = tmp_path.glob("results/mine/spares/weights.*")
    assert weights.read_bytes() != before == spare.read_bytes()


def test_a_use_of_a_rule_that_could_go_stale_is_refused(tmp_path):
    text = f"module m:\n    snakefile: {str(ROOT / 'Snakefile')!r}\n    config: {MINIATURE}\n"
    text += "use rule * from m as m_*\n"
    for name in ("one", "two"):
        text += f"use rule uniform from m as {name} with:\n"
        text += f"    output: '{name}/{{run}}/uniform.parquet'\n"
    (tmp_path / "Snakefile").write_text(text)
    run = ("-m", "snakemake", "one/mini/uniform.parquet", "-n", "--rerun-triggers", "mtime")
    assert "would not follow the config" in python(tmp_path, *run, status=1)


def test_a_wiring_is_found_beside_its_config_and_a_duplicate_key_is_refused(tmp_path):
    (tmp_path / "sub").mkdir()
    (tmp_path / "sub/ring.sif").write_text("a + b\nb + c\nc + d\nd + a\na + c\nb + d\n")
    (tmp_path / "sub/c.yaml").write_text("sizes: []\nwirings: [{name: ring, file: ring.sif}]\n")
    run = ("-s", ROOT / "Snakefile", "-n", "--configfile", "sub/c.yaml")
    assert "draw_wirings" in snakemake(tmp_path, *run, "--config", "seed=2")
    (tmp_path / "sub/c.yaml").write_text("seed: 1\nseed: 2\n")
    assert "duplicate key 'seed'" in snakemake(tmp_path, *run, status=2)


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
    said = snakemake(tmp_path, "-s", ROOT / "Snakefile", "-n", path, *nested)
    assert "Nothing to be done" in said
