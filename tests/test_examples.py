"""Every command and config in the manual works. Long runs are tried as dry runs."""

import io
import os
import re
import shlex
import shutil
import sys
from contextlib import redirect_stdout

import pytest
from miniature import ROOT
from test_rules import python, snakemake

import edgechaos
from edgechaos import cli
from edgechaos.pipeline.plan import Plan

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(language, pages=PAGES):
    texts = (page.read_text("utf-8") for page in pages)
    return [x for text in texts for x in re.findall(rf"(?s)```{language}\n(.*?)```", text)]


def commands():
    """Those of the biologist's tutorial are run with its pictures."""
    for block in blocks("sh", [page for page in PAGES if page.name != "cell_cycle.md"]):
        for line in block.replace("\\\n", "").replace(" && ", "\n").splitlines():
            yield " ".join(line.partition("  #")[0].removeprefix(".venv/bin/").split())


@pytest.fixture
def folder(tmp_path, monkeypatch, without_pdf):
    """It has the files that the examples presume."""
    for part in ("config", "profiles"):
        shutil.copytree(ROOT / part, tmp_path / part)
    for name in ("models", "folder", "study"):
        (tmp_path / name).mkdir()
    for name in ("a.bnet", "b.bnet", "models/a.bnet", "folder/a.bnet"):
        (tmp_path / name).write_text("x, !z\ny, x | z\nz, y & x\n")
    shutil.copyfile(ROOT / "config/circuit.csv", tmp_path / "circuit.csv")
    (tmp_path / "ranked.tsv").write_text("cause\toutcome\tscore\na\tb\t1\nb\tc\t2\nc\ta\t3\n")
    (tmp_path / "mine.py").write_text("def larger_weight(W, scale): ...")
    (tmp_path / "data.csv").touch()
    (tmp_path / "mine.yaml").write_text("{name: mine, sizes: [{k: 2, N: [4, 6]}], replicas: 2}")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def handed_to_snakemake(words, monkeypatch):
    """`edgechaos run` would turn this process into Snakemake. test_rules.py lets it."""
    started = []
    monkeypatch.setattr("sys.argv", words)
    monkeypatch.setattr("os.execv", lambda _, command: sys.exit(started.extend(command)))
    monkeypatch.setenv("PATH", os.environ["PATH"])  # so that it is restored
    with pytest.raises(SystemExit):
        cli.main()
    assert started[:3] == [sys.executable, "-m", "snakemake"]
    return started[3:]


@pytest.mark.parametrize("command", dict.fromkeys(commands()))
def test_a_command_works(command, folder, monkeypatch):
    program, *words = shlex.split(command)
    # Planning the whole paper is slow, and test_cluster.py does it.
    small = [*["--config"] * ("--config" not in words), "replicas=2", "sizes=[{k: 2, N: 4}]"]
    if program == "make":
        made = python(ROOT, "-c", f"import os; os.execvp('make', {['make', '-n', *words]})")
        assert "snakemake" in made
    elif program == "sbatch":  # test_slurm.py submits it
        assert [word for word in words if word.endswith(".sbatch") and (folder / word).exists()]
    elif program == "snakemake":
        options = ("-s", ROOT / "Snakefile", "--dry-run")
        assert "total" in snakemake(folder, *words, *small, *options)
    elif words[0] == "run":
        arguments = handed_to_snakemake([program, *words, *small, "--dry-run"], monkeypatch)
        assert "total" in snakemake(folder, *arguments)
    elif program != "cd":
        brief = ["--draws", "16"] if words[0] == "compare" else []
        brief += ["--rarity-minutes", "0.05"] * ("--rarity" in words)
        monkeypatch.setattr("sys.argv", [program, *words, *brief])
        with redirect_stdout(io.StringIO()) as printed:
            cli.main()
        assert re.search("Tables: |core-hours|Next: ", printed.getvalue())


@pytest.mark.parametrize("text", blocks("yaml"), ids=lambda text: text.split(":")[0])
def test_a_config_is_accepted(text, folder):
    (folder / "example.yaml").write_text(text, "utf-8")
    run = Plan([folder / "example.yaml"], {}).active
    assert run.sampled or run.compared or run.config.rare


@pytest.mark.filterwarnings("ignore:.*(NOT CONVERGED|can be trusted)")
@pytest.mark.parametrize("page", ["README.md", "docs/rare.md", "docs/files.md"])
def test_python_runs(page, folder, monkeypatch):
    def brief_sample(sample=edgechaos.sample, **keywords):
        effort = {"population": 16, "max_moves": 4, "max_evaluations": 2000}
        return sample(**keywords, replicas=2, config={"rare": effort}, progress=False)

    monkeypatch.setattr(edgechaos, "sample", brief_sample)
    names = {}
    for code in blocks("python", [ROOT / page]):
        exec(code, names)
    assert len(names["run"].rarity if "run" in names else names["graph"]) > 0
