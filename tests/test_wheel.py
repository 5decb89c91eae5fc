"""The installed package, far from the checkout: `make test-wheel`."""

import os
import re
import subprocess
import sys

import pytest
from miniature import ROOT, table

from edgechaos.storage import store


@pytest.mark.wheel
def test_a_wheel_and_a_git_install_run_the_workflow_also_on_the_oldest_snakemake(tmp_path):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    environment["PATH"] = os.defpath

    def run(*words, cwd=tmp_path, status=0):
        done = subprocess.run(words, cwd=cwd, env=environment, text=True, capture_output=True)
        assert done.returncode == status, done.stdout + done.stderr
        return done.stdout + done.stderr

    pins = re.findall(r"^\S+==[^\\\n]+", (ROOT / "envs/requirements.txt").read_text(), re.MULTILINE)
    (tmp_path / "pins.txt").write_text("\n".join(pins))
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", "--no-build-isolation", ROOT)
    run(sys.executable, "-m", "venv", "env")
    pip, edgechaos, work = (
        tmp_path / "env/bin/pip",
        tmp_path / "env/bin/edgechaos",
        tmp_path / "work",
    )
    run(pip, "install", "--constraint", "pins.txt", *tmp_path.glob("*.whl"))

    run(edgechaos, "init", work)
    (work / "config/quick.yaml").write_text((ROOT / "tests/data/miniature.yaml").read_text())
    assert "kept" in run(edgechaos, "init", work)
    assert (work / "profiles/slurm/config.yaml").exists()
    assert (work / "profiles/one_node.sbatch").exists()
    assert "core-hours" in run(edgechaos, "plan", cwd=work)
    arguments = ("run", "--configfile", "config/quick.yaml", "--cores", "2")
    run(edgechaos, *arguments, cwd=work)
    assert table(work, "stable_fraction").p_stable.item() == pytest.approx(0.0691, rel=0.2)
    assert (work / "results/mini/figures/fig5_network.pdf").exists()

    (work / "wide.yaml").write_text("name: x", encoding="utf-16")
    assert "UTF-16" in run(edgechaos, "run", "--configfile", "wide.yaml", cwd=work, status=2)

    run(pip, "install", "--no-deps", "--force-reinstall", f"git+{ROOT.as_uri()}")
    assert "Nothing to be done" in run(edgechaos, *arguments, cwd=work)

    oldest = re.search(r'"snakemake>=([\d.]+)', (ROOT / "pyproject.toml").read_text())[1]
    assert f'min_version("{oldest}")' in (ROOT / "Snakefile").read_text()
    run(pip, "install", f"snakemake=={oldest}")
    assert "Nothing to be done" in run(edgechaos, *arguments, cwd=work)
    run(edgechaos, *arguments, "--config", "seed=1", cwd=work)
    assert {store.record(path)["seed"] for path in work.glob("results/mini/[tf]*/*.p*")} == {1}
