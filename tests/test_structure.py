"""The rules of docs/architecture.md, on imports and on records."""

import ast
import pkgutil
import re
from dataclasses import dataclass, field
from typing import get_args

import networkx as nx
from miniature import ROOT
from pydantic import BaseModel

import edgechaos
from edgechaos.config.spelling import Section
from edgechaos.fingerprint import PACKAGE, is_hashed
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.prior import Prior
from edgechaos.pipeline.plan import STAGES
from edgechaos.pipeline.records import as_record


def module_name(path):
    parts = path.relative_to(PACKAGE.parent).with_suffix("").parts
    return ".".join(parts).removesuffix(".__init__")


TREES = {module_name(p): ast.parse(p.read_text("utf-8")) for p in PACKAGE.rglob("*.py")}


def imports(tree):
    """Each name that is imported from the package, at any depth, with its module."""
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("edgechaos"):
            for name in node.names:
                whole = f"{node.module}.{name.name}"
                yield name.asname or name.name, whole if whole in TREES else node.module


IMPORTS = nx.DiGraph(
    (name, imported)
    for name, tree in TREES.items()
    for _, imported in imports(tree)
    if "edgechaos" not in (name, imported)  # it holds the version, and imports the rest lazily
)


def test_imports_have_no_cycle_of_any_length():
    assert [part for part in nx.strongly_connected_components(IMPORTS) if len(part) > 1] == []


def floors():
    """The floor of each part of the package, by the table in the manual. The ground is 0."""
    page = (ROOT / "docs/architecture.md").read_text("utf-8")
    rows = re.findall(r"(?m)^\| (`.*?) \|", page.split("| Floor |")[1].split("\n\n")[0])
    parts = [re.findall(r"`(\w+)(?:/|\.py)`", row) for row in reversed(rows)]
    return {part: floor for floor, row in enumerate(parts) for part in row}


def test_no_floor_imports_from_one_above():
    floor = floors()
    assert set(floor) == {module.name for module in pkgutil.iter_modules([str(PACKAGE)])}
    upward = [
        (importer, imported)
        for importer, imported in IMPORTS.edges
        if floor[importer.split(".")[1]] < floor[imported.split(".")[1]]
    ]
    assert upward == []


def test_the_samplers_know_nothing_of_any_model():
    samplers = [name for name in IMPORTS if name.startswith("edgechaos.sampling.")]
    known = {other.split(".")[1] for name in samplers for other in nx.descendants(IMPORTS, name)}
    assert known <= {"sampling", "kernels", "fingerprint", "storage", "compat"}


def test_no_submodule_hides_a_public_function():
    assert set(edgechaos.__all__).isdisjoint(floors())


def used_in_jobs(tree):
    """Names in the methods that a job runs, which are all that take ``self``."""
    methods = [
        node
        for node in ast.walk(tree)
        if isinstance(node, ast.FunctionDef) and [a.arg for a in node.args.args[:1]] == ["self"]
    ]
    bodies = [statement for method in methods for statement in method.body]
    return {node.id for body in bodies for node in ast.walk(body) if isinstance(node, ast.Name)}


def test_no_job_uses_code_that_its_hash_leaves_out():
    """An edit of such code would change results and rerun nothing."""
    for name, tree in TREES.items():
        if name.startswith(("edgechaos.stages", "edgechaos.studies")):
            unhashed = {alias for alias, module in imports(tree) if not is_hashed(module)}
            assert not (unhashed - {"digest"}) & used_in_jobs(tree), name


@dataclass(frozen=True)
class LaterDynamics(Dynamics):
    noise: float = 0.0


@dataclass(frozen=True)
class Inner:
    old: int
    new: str = "off"
    more: tuple[int, ...] = field(default=())


class Settings(BaseModel):
    dynamics: LaterDynamics
    wired: Prior | None = None
    deep: dict[str, list[Inner]]


def test_a_new_field_at_any_depth_is_recorded_only_once_it_is_used():
    unused = as_record(Settings(dynamics=LaterDynamics(), deep={"x": [Inner(1)]}))
    released = {"a": 1.8, "epsilon": 0.1, "transient": 1000, "steps": 500, "alignment": 100}
    assert unused == {"dynamics": released | {"initial_state": "sin"}, "deep": {"x": [{"old": 1}]}}
    used = Settings(
        dynamics=LaterDynamics(noise=1), wired=Prior((1, 1)), deep={"x": [Inner(1, "")]}
    )
    record = as_record(used)
    assert record["dynamics"]["noise"] == 1
    assert record["wired"] == {"degrees": [1, 1], "sources": None}
    assert record["deep"] == {"x": [{"old": 1, "new": ""}]}
    assert Settings(**record) == used


def test_no_setting_takes_a_default_from_the_config():
    """An unused field is left out of the record, and the config's code is in no hash."""

    def types_in(annotation):
        return [annotation, *(each for part in get_args(annotation) for each in types_in(part))]

    for stage in STAGES.values():
        kinds = [kind for f in stage.model_fields.values() for kind in types_in(f.annotation)]
        for section in (k for k in kinds if isinstance(k, type) and issubclass(k, Section)):
            assert all(f.is_required() for f in section.model_fields.values()), stage.name
