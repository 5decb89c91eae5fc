"""Reading a text as a network file, and writing down the links that it should give."""

import re
import tempfile
import warnings
from pathlib import Path

from edgechaos import read_network
from edgechaos.api.batch import read_batch
from edgechaos.api.experiment import Request
from edgechaos.config.wiring_file import Reading

ARROWS = {">": None, "->": 1, "-|": -1}


def read(content, name="net.txt", **options):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, name).write_bytes(content if isinstance(content, bytes) else content.encode())
        with warnings.catch_warnings(action="ignore"):  # the tests read the notes
            return read_network(Path(folder, name), **options)


def links(graph):
    return {(s, t): (d.get("weight"), d.get("sign")) for s, t, d in graph.edges(data=True)}


def written(text):
    """From `a>b; b->c:2; c-|a`: links of unknown, positive and negative sign, and a weight."""
    parts = (re.fullmatch(r"(.+?)(->|-\||>)(.+?)(?::(.+))?", x).groups() for x in text.split("; "))
    return {(s, t): (weight and float(weight), ARROWS[arrow]) for s, arrow, t, weight in parts}


def notes(graph):
    return "\n".join(graph.graph["notes"])


def model_of(network, model="genes", **changes):
    """The model that `describe` and `compare` make of a path or a graph."""
    batch = read_batch(network, model, changes, Reading(), Request(), lambda entry: None)
    return batch.entries[0].model
