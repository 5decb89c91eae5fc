import re

from miniature import ROOT

from edgechaos.config.load import key_paths


def test_every_config_key_is_documented():
    text = (ROOT / "docs/config.md").read_text(encoding="utf-8")
    keys = [
        key
        for key in key_paths()
        if key.count(".") <= 1 and not key.startswith(("variants.", "sizes.", "windows."))
    ]
    leaves = [key for key in keys if not any(other.startswith(f"{key}.") for other in keys)]
    assert [key for key in leaves if f"`{key}`" not in text] == []


def test_links_lead_somewhere():
    for page in (ROOT / "README.md", *ROOT.glob("docs/*.md")):
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
