"""Runs the code of docs/tutorial.md. `make tutorial` runs this file, to draw its pictures again."""

import re
import shutil
import tempfile
from contextlib import chdir
from pathlib import Path

import matplotlib
from miniature import ROOT

PAGE = ROOT / "docs/tutorial.md"


def run(folder):
    """Returns the names that the code leaves, and the path of each picture that the page shows."""
    matplotlib.use("agg")
    text, names = PAGE.read_text(encoding="utf-8"), {}
    with chdir(folder):
        for code in re.findall(r"```python\n(.*?)```", text, re.DOTALL):
            exec(code, names)
    shown = re.findall(r"tutorial/(\w+\.png)", text)
    return names, [next(folder.rglob(name)) for name in shown]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for picture in run(Path(scratch))[1]:
            shutil.copyfile(picture, ROOT / "docs/tutorial" / picture.name)
