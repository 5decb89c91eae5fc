import re

import pytest
from miniature import ROOT

from edgechaos.config.load import key_paths
from edgechaos.fingerprint import PACKAGE

ARCHITECTURE = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")


def test_every_config_key_is_documented():
    text = (ROOT / "docs/config.md").read_text(encoding="utf-8")
    keys = [
        key
        for key in key_paths()
        if key.count(".") <= 1 and not key.startswith(("variants.", "sizes.", "windows."))
    ]
    leaves = [key for key in keys if not any(other.startswith(f"{key}.") for other in keys)]
    assert [key for key in leaves if f"`{key}`" not in text] == []


def test_every_file_that_the_architecture_names_exists():
    named = set(re.findall(r"`([\w/.]+(?:/|\.py|\.smk|\.json|\.txt))`", ARCHITECTURE))
    homes = (ROOT, PACKAGE, PACKAGE / "description")
    assert len(named) > 30
    missing = {name for name in named if not any((home / name).exists() for home in homes)}
    assert missing == {"stages/peak.py"}  # which the reader is to write


def test_the_architectures_sampler_finds_what_it_says():
    names = {}
    exec(re.search(r"(?s)## A sampler.*?```python\n(.*?)```", ARCHITECTURE)[1], names)
    assert names["log10_p"] == pytest.approx(-2.857, abs=0.15)


def test_links_lead_somewhere():
    for page in (ROOT / "README.md", *ROOT.glob("docs/*.md")):
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
