"""Decides from a file's own record whether it is what its job would write now."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, Literal, NamedTuple

from edgechaos import fingerprint
from edgechaos.compat.records import CORRECTIONS
from edgechaos.pipeline.job import kind_of
from edgechaos.pipeline.plan import PlannedJob
from edgechaos.storage import store


class Fault(NamedTuple):
    path: Path
    what: Literal["settings", "code", "inputs", "damage", "format"]
    why: str


class _Difference(NamedTuple):
    key: str  # as the config has it
    was: Any
    now: Any

    def __str__(self) -> str:
        if self.key in CORRECTIONS:
            return CORRECTIONS[self.key]
        if isinstance(self.was, list) and None in self.was:  # it has an entry for each case
            return f"the cases, or their {self.key}, have changed"
        told = f"{self.key} was {self.was}, and is {self.now}".replace("None", "not set")
        return told if len(told) < 100 else f"{self.key} has changed"


def _differences(key: str, was: Any, now: Any) -> Iterator[_Difference]:
    if isinstance(was, dict) and isinstance(now, dict):
        for name in was | now:
            yield from _differences(f"{key}.{name}", was.get(name), now.get(name))
    elif was != now:
        yield _Difference(key, was, now)


def _changed_settings(job: PlannedJob, stored: dict[str, Any]) -> list[_Difference]:
    found: list[_Difference] = []
    for name in stored | job.settings:
        source = job.stage.source(name)
        key = source if isinstance(source, str) and name != "case" else name
        found += _differences(key, stored.get(name), job.settings.get(name))
    return found


def _changed_code(job: PlannedJob, stored: str) -> str:
    stage = job.stage
    for revision, why in enumerate(stage.changes, 1):
        if stored == fingerprint.code_hash(stage.name, revision, {}):
            return f"since the upgrade, {why}"
    if edited := fingerprint.edits(stage.modules()):
        return f"the code of {', '.join(sorted(edited)[:3])} was edited"
    return "they were made by code that had been edited, or by a later release"


def fault_of(job: PlannedJob, path: Path) -> Fault | None:
    try:
        record = store.checked_record(path)
    except store.StoreError as error:
        what: Any = "format" if isinstance(error, store.LaterFormatError) else "damage"
        return Fault(path, what, str(error).replace(str(path), "a file").split("; delete")[0])
    settings, code_hash, inputs = store.lineage_of(job.record)
    if record["stage"] != job.stage.name and record["code_hash"] != code_hash:
        return Fault(path, "code", "another stage made them")
    if record.get("kind", kind_of(path)) != kind_of(path):
        return Fault(path, "damage", f"a file holds the table {record['kind']}")
    # Settings come first: samples of other settings are protected, however old their code.
    if record["settings"] != settings:
        changed = _changed_settings(job, record["settings"])
        return Fault(path, "settings", "; ".join(map(str, changed[:3])))
    if record["code_hash"] != code_hash:
        return Fault(path, "code", _changed_code(job, record["code_hash"]))
    if record["inputs"] != inputs:
        return Fault(path, "inputs", "what they were made from has changed")
    return None


def first_fault(job: PlannedJob, paths: Iterable[Path]) -> Fault | None:
    """Return the first fault of these files. A missing file has none, and is left to Snakemake."""
    return next(filter(None, (fault_of(job, path) for path in paths if path.exists())), None)
