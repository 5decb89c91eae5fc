from pathlib import Path

import pytest

from edgechaos.config.load import ConfigError, load, validate
from edgechaos.config.schema import STUDIES
from edgechaos.pipeline.plan import MAKERS, jobs_of, make_run
from edgechaos.stages.gamma import Gamma

SHIPPED = Path(__file__).parents[1] / "config"


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "mine.yaml").write_bytes(text.encode(encoding))
        return make_run(load([SHIPPED / "config.yaml", tmp_path / "mine.yaml"]))

    return read


@pytest.mark.parametrize("name", ["config", "quick", "own", "paper_method", *STUDIES])
def test_shipped_configs_load_under_their_own_name(name):
    models = {"wirings": str(SHIPPED / "faure.bnet")} if name == "survey" else {}
    config = load([SHIPPED / "config.yaml", SHIPPED / f"{name}.yaml"], models)
    assert make_run(config).config.name == name.replace("config", "paper")


@pytest.mark.parametrize("spelling", ["1e6", "1E6", "1.0e+6", "1_000_000", "'1000000'", "01000000"])
def test_spellings_of_a_million(read, spelling):
    production = read(f"production: {{max_evaluations: {spelling}}}").config.production
    assert (production.max_evaluations, production.round_trips) == (10**6, 32)


def test_spellings_of_sizes_and_names(read):
    run = read(
        "\ufeffname: no\r\nmodel:\r\n  epsilon: 1e-3\r\n"
        "sizes:\r\n- {k: n - 1, N: 4}\r\n- {k: 3, N: [4, 6, 6]}\r\n"
    )
    assert (run.config.name, run.config.model.epsilon, run.config.model.a) == ("no", 0.001, 1.8)
    assert list(run.sampled) == ["N4_k3_a1.8_eps0.001", "N6_k3_a1.8_eps0.001"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("replica: 4", ["replica = 4", "did you mean replicas?"]),
        ("model: {epsilom: 0.2}", ["model.epsilom", "did you mean epsilon?"]),
        ("epsilon: 0.2", ["did you mean model.epsilon?"]),
        ("sizes: [{k: 2, n: 4}]", ["did you mean N?"]),
        ("seed: 1\nname: x\nseed: 2", ["duplicate key 'seed'", "lines 1 and 3"]),
        ("sizes: [{k: 4, N: [4, 6]}]", ["sizes[0]", "k = 4 needs N ≥ 5"]),
        ("sizes: [{k: 0, N: 4}]", ["sizes[0].k = 0", "from 1 up"]),
        ("sizes: [{k: 2, N: 4.5}]", ["4.5", "whole number"]),
        ("sizes: []", ["sizes", "at least 1"]),
        ("windows: [{k: 2, N: 4, window: [0.1, 0.3]}]", ["windows[0]", "0.1", "must contain 0"]),
        ("model: {a: 2.1}", ["model.a = 2.1", "escape", "up to 2"]),
        ("model: {epsilon: 1.5}", ["model.epsilon = 1.5", "escape"]),
        ("model: {map: 'a*y'}", ["model: y is unknown", "a*y\n      ^"]),
        ("model: {map: 1/x}", ["not finite at x = 0"]),
        ("model: {domain: [0, 1]}", ["write model.map too"]),
        ("wirings: [{name: random, file: x}]", ["'random', which is taken"]),
        ("model: {a: .nan}", ["model.a", "number"]),
        ("model:\n  a: 1,8", ["model.a = 1,8", "number"]),
        ("production: {max_evaluations: 0}", ["production.max_evaluations = 0", "at least 1"]),
        ("name: ../elsewhere", ["name = ../elsewhere", "inside results/"]),
        ("name: ..", ["inside results/"]),
        ("moves: fast", ["moves = fast", "'tuned' or 'paper'"]),
        ("sizes: [{k: 2, N: 1e9}]", ["1e9", "at most 500"]),
        ("sizes: [{k: N-1, N: 400}]", ["limit on N·k"]),
        ("bin_width: 1e-9", ["bin_width", "at least 0.001"]),
        (f"replicas: 1000\nsizes: [{{k: 2, N: {list(range(3, 99))}}}]", ["jobs", "100,000"]),
        ("sizes:\n\t- x", ["not valid YAML", "line 2"]),
        ("weights: {extrapolate: 2x}", ["weights.extrapolate = 2x", "true or false"]),
        ("study: calibration\nweights: {extrapolate: yes}", ["remove weights.extrapolate"]),
        ("", ["no keys"]),
    ],
)
def test_errors_name_the_key_the_value_and_the_mend(read, text, words):
    with pytest.raises(ConfigError) as caught:
        read(text)
    assert [word for word in words if word not in str(caught.value)] == []


@pytest.mark.parametrize(
    ("encoding", "named"),
    [("utf-16", "UTF-16"), ("utf-16-le", "UTF-16"), ("utf-32", "UTF-32"), ("latin-1", "Latin-1")],
)
def test_other_encodings_are_named(read, encoding, named):
    with pytest.raises(ConfigError, match=named):
        read("name: x # café", encoding)


def test_a_variant_runs_only_what_it_changes(read):
    variants = (
        "[{label: g, gamma: {entries: links}}, {label: o, orbit: {steps: 9}},"
        " {label: w, annealing: {norm: 0.1}}]"
    )
    run = read(f"study: protocol\nsizes: [{{k: 2, N: 4}}]\nvariants: {variants}")
    found = [
        {case.variant for case in cases.values()}
        for cases in (run.sampled, Gamma.cases(run), run.annealed)
    ]
    assert found == [{"base", "o"}, {"base", "g", "o"}, {"base", "w"}]


def test_weights_are_extrapolated_along_a_series_and_only_on_request(read):
    def smaller(run):
        found = {(c.N, c.k): [(s.N, s.k) for s in c.smaller] for c in run.sampled.values()}
        return {size: before for size, before in found.items() if before}

    sizes = "sizes: [{k: 5, N: [6, 8]}, {k: N-1, N: [7, 4, 5, 6]}]\n"
    assert smaller(read(sizes)) == {}
    assert smaller(read(sizes + "weights: {extrapolate: true}")) == {
        (6, 5): [(4, 3), (5, 4)],
        (7, 6): [(5, 4), (6, 5)],
    }


def test_effort_changes_the_jobs_of_its_sizes_alone():
    keys = {"sizes": [{"k": 2, "N": [4, 6]}]}
    effort = [{"k": 2, "N": 6, "production": 1.5, "tail": 2, "sloped": True}] * 2
    plain, more = (make_run(validate(each)) for each in (keys, {**keys, "effort": effort}))
    (four, six), (same, other) = (
        [jobs_of(MAKERS["tail"], run)[n] for n in (0, -1)] for run in (plain, more)
    )
    assert same.record == four.record
    assert other.settings["effort"]["population"] == 4 * six.settings["effort"]["population"]
    (walk,) = other.inputs["samples"]
    assert walk.settings["budget"]["round_trips"] == 72
    assert walk.inputs["weights"][0].settings["histogram"] == "sloped"
