"""Tells from their records, without a config, whether the files of a run's folder belong together.

A record names the file's inputs, and holds a hash of their records. The pipeline sets that hash
beside the one that the config gives, and here it is set beside that of the files in the folder.
"""

import os
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from pathlib import Path

from pydantic import TypeAdapter

from edgechaos.api.source import Label, Model, labels_in
from edgechaos.compat.inputs import Record, possible_inputs
from edgechaos.fingerprint import digest
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.pipeline.job import kind_of
from edgechaos.pipeline.plan import STAGES, is_by_case
from edgechaos.storage import store

Files = dict[Path, Record]
Traced = dict[str, list[Record] | None]  # a table's inputs, or None if they are no longer here

_REFERENCE = "stable_fraction"  # the table that the others must belong with
_DYNAMICS = TypeAdapter(Dynamics)


def _dynamics_in(records: list[Record]) -> set[Dynamics]:
    settings = (record["settings"] for record in records)
    return {_DYNAMICS.validate_python(own["dynamics"]) for own in settings if "dynamics" in own}


class Records:
    """Holds the records of all tables in a run's folder."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.unreadable: list[str] = []
        self.tables = {path.stem: record for path, record in self._read("tables/*.parquet")}
        self._by_case: dict[Label, dict[str, Files]] = defaultdict(partial(defaultdict, dict))
        found = [*self._read("cases/*/*.parquet"), *self._read("cases/*/*/*.parquet")]
        for path, record in sorted(found, key=lambda pair: pair[1]["settings"].get("replica", 0)):
            label = Label.named(store.labels_of(record["settings"]))
            self._by_case[label][kind_of(path)][path] = record
        self._all = dict(found) | {self._path(name): each for name, each in self.tables.items()}
        self._labels = {name: self._labels_of(name) for name in self.tables}

    def _read(self, pattern: str) -> Iterator[tuple[Path, Record]]:
        for path in sorted(self.folder.glob(pattern)):
            if any(part.startswith(".") for part in path.relative_to(self.folder).parts):
                continue
            try:
                yield path, store.record(path)
            except store.LaterFormatError:
                raise
            except store.StoreError as error:
                self.unreadable.append(str(error))

    def _path(self, table: str) -> Path:
        return self.folder / f"tables/{table}.parquet"

    def _labels_of(self, table: str) -> list[Label]:
        try:
            return labels_in(store.read(self._path(table), only=Label._fields).frame())
        except store.StoreError as error:
            self.unreadable.append(str(error))
            return []

    @cached_property
    def cases(self) -> list[Label]:
        """These are the cases of the tables. cases/ also keeps what earlier configs asked for."""
        labels = [label for own in self._labels.values() for label in own]
        return list(dict.fromkeys(labels or self._by_case))

    @property
    def sampled(self) -> list[Label]:
        return self._labels.get(_REFERENCE, [])

    def kinds_of_cases(self) -> set[str]:
        cases = (self._by_case[label] for label in self.cases)
        return {kind for case in cases for kind, files in case.items() if files}

    def files_of(self, kind: str) -> Files:
        """Return a table in tables/, or the files of one kind of all the cases."""
        if kind in self.tables:
            return {self._path(kind): self.tables[kind]}
        cases = (self._by_case[label][kind] for label in self.cases)
        return {path: record for files in cases for path, record in files.items()}

    def models(self) -> dict[Label, Model]:
        """Return the model of each case whose files are here."""
        found = {}
        gamma_of_run = [*self.files_of("gamma").values()][:1]
        for label in self.cases:
            files = self._by_case[label]
            # The files behind the tables of networks go first, in case the others are older.
            kinds = ["gamma", "weights", "annealed", *files]
            records = [record for kind in kinds for record in files[kind].values()]
            if records:
                (dynamics,) = _dynamics_in(records[:1])
                gamma = [*files["gamma"].values(), *gamma_of_run]
                found[label] = Model(dynamics, gamma[0]["settings"]["entries"] if gamma else "all")
        return found

    def _records_of(self, kind: str, cases: Sequence[Label]) -> list[Record]:
        if not is_by_case(kind):
            return [self.tables[kind]] if kind in self.tables else []
        return [record for label in cases for record in self._by_case[label][kind].values()]

    def _trace(self, path: Path, record: Record) -> list[Record] | None:
        """Return the records of what a file was made from, or None if that is no longer here."""
        if "made_from" in record:
            named = [Path(os.path.normpath(path.parent / each)) for each in record["made_from"]]
            choices = iter([[self._all[each] for each in named if each in self._all]])
        else:
            stage, orders = STAGES[record["stage"]], list(self._labels.values())
            choices = possible_inputs(stage.name, stage.reads, orders, self._records_of)
        return next((each for each in choices if store.inputs_hash(each) == record["inputs"]), None)

    def current_record(self, figure: Path) -> Record | None:
        """Return the record of a stored figure, if it was drawn from the tables that are here."""
        try:
            record = store.record(figure)
        except store.StoreError:
            return None
        return record if self._trace(figure, record) is not None else None

    @property
    def _has_cases(self) -> bool:
        return any(files for case in self._by_case.values() for files in case.values())

    def _traced_tables(self) -> Traced:
        """Return the inputs of each table that can be checked."""
        traced: Traced = {}
        by_lineage: Traced = {}  # a job's outputs share their lineage
        for name, record in self.tables.items():
            stage = STAGES.get(record["stage"])
            if stage and (self._has_cases or not any(map(is_by_case, stage.reads))):
                lineage = digest(store.lineage_of(record))
                if lineage not in by_lineage:
                    by_lineage[lineage] = self._trace(self._path(name), record)
                traced[name] = by_lineage[lineage]
        return traced

    def _conflict(self, records: list[Record], reference: list[Record]) -> str | None:
        """Say how files that were not made from each other differ in their seed or model."""
        if seeds := {each["seed"] for each in records} - {each["seed"] for each in reference}:
            return f"comes from another seed ({min(seeds)}) than the rest of the run"
        known = _dynamics_in(reference)
        if known and not _dynamics_in(records) <= known:
            return "comes from another model than the rest of the run"
        return None

    def _unlike_sibling(self, table: str) -> str | None:
        """Return the first table that the same stage writes, if the two have different records."""
        record = self.tables[table]
        if record["stage"] not in STAGES:
            return None
        siblings = (kind for kind in STAGES[record["stage"]].writes if kind in self.tables)
        first = next(siblings, table)
        return None if store.lineage_of(self.tables[first]) == store.lineage_of(record) else first

    def _doubt_of_kind(self, kind: str, reference: list[Record]) -> str | None:
        for label in self.cases:
            lineages = [
                {**record["settings"], "replica": 0, "code_hash": record["code_hash"]}
                for record in self._by_case[label][kind].values()
            ]
            if any(lineage != lineages[0] for lineage in lineages):
                return f"has replicas from different settings or code, in the case {label}"
        return self._conflict(list(self.files_of(kind).values()), reference)

    def _reference(self, traced: Traced) -> list[Record]:
        """Return the records that stand for the seed and the models of the run."""
        if _REFERENCE in self.tables:
            return [self.tables[_REFERENCE], *(traced.get(_REFERENCE) or [])]
        kinds = [*self.tables, "weights", *sorted(self.kinds_of_cases())]
        records = next(filter(None, (list(self.files_of(kind).values()) for kind in kinds)), [])
        return [record for record in records if record["seed"] == records[0]["seed"]]

    def doubts(self) -> dict[str, str]:
        """Say why, for each table or kind of file that may come from other settings."""
        traced = self._traced_tables()
        reference = self._reference(traced)
        found: dict[str, str] = {}
        for name, record in self.tables.items():
            if name in traced and traced[name] is None:
                found[name] = "was not made from the files that are now in its folder"
            elif conflict := self._conflict([record, *(traced.get(name) or [])], reference):
                found[name] = conflict
            elif sibling := self._unlike_sibling(name):
                found[name] = f"was not made together with {sibling}, as it should be"
        for kind in sorted(self.kinds_of_cases()):
            if doubt := self._doubt_of_kind(kind, reference):
                found[kind] = doubt
        while heirs := self._heirs(found, traced):
            found |= heirs
        return found

    def _heirs(self, doubts: dict[str, str], traced: Traced) -> dict[str, str]:
        """Return the further tables that were made from a doubted one."""
        doubted = [name for name in doubts if name in self.tables]
        found = {}
        for name, inputs in traced.items():
            sources = [table for table in doubted if self.tables[table] in (inputs or [])]
            if sources and name not in doubts:
                found[name] = f"was made from {sources[0]}, which {doubts[sources[0]]}"
        return found

    def warnings(self, doubts: dict[str, str]) -> Iterator[str]:
        """Say what the user should know on opening the folder."""
        yield from self.unreadable
        if not self._has_cases:
            yield "without cases/, the model is not known, nor whether all tables belong together"
        if doubts:
            first = next(iter(doubts))
            yield (
                f"these tables may come from other settings than the rest: "
                f"{', '.join(sorted(doubts))}. For one, {first} {doubts[first]}. Run the pipeline "
                "again, to bring them up to date"
            )
