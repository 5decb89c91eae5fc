"""The public functions document themselves, and their examples and the manual's are true."""

import doctest
import inspect
import re

import chain
import pytest
from miniature import MINIATURE, ROOT

import edgechaos
from edgechaos.config.load import merged


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    """A folder with a small stand-in for what `make quick` leaves."""
    folder = tmp_path_factory.mktemp("checkout")
    keys = {
        "name": "quick",
        "sizes": [{"N": 10, "k": 2}],
        "production": {"max_evaluations": 20_000, "samples": 50},
        "tail": {"method": "none"},
    }
    chain.make(folder, ["networks"], **merged(MINIATURE, keys))
    return folder


@pytest.mark.parametrize("name", edgechaos.__all__)
def test_parameters_and_returns_are_documented(name):
    function = getattr(edgechaos, name)
    found = re.search(r"Parameters\n-+\n(.*)\nReturns\n-+\n\S", inspect.getdoc(function), re.DOTALL)
    assert found
    entries = re.findall(r"^\S[^:\n]*", found[1], re.MULTILINE)
    documented = {word for entry in entries for word in re.findall(r"\w+", entry)}
    assert documented == set(inspect.signature(function).parameters)


@pytest.mark.parametrize("name", edgechaos.__all__)
def test_the_examples_run(name, checkout, monkeypatch):
    monkeypatch.chdir(checkout)
    function = getattr(edgechaos, name)
    text = inspect.getdoc(function)
    examples = doctest.DocTestParser().get_doctest(text, {name: function}, name, None, 0)
    result = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS).run(examples)
    assert result.attempted
    assert not result.failed


@pytest.mark.filterwarnings("ignore:.*(NOT CONVERGED|outside its window)")
def test_the_examples_of_the_manual_run(checkout, monkeypatch):
    def brief_sample(*size, sample=edgechaos.sample, config=None, **keywords):
        budget = {"max_evaluations": 3000, "samples": 30}
        keys = {"production": budget, "weights": {"population": 32}, "tail": {"method": "none"}}
        return sample(*size, **keywords | {"replicas": 2}, config=merged(config or {}, keys))

    monkeypatch.chdir(checkout)
    monkeypatch.setattr(edgechaos, "sample", brief_sample)
    manual = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    names = {}
    for code in re.findall(r"```python\n(.*?)```", manual, re.DOTALL):
        exec(code, names)
    assert names["run"].lyapunov(names["robust"]) == names["robust"]["lambda"]
