"""``load_run`` opens the results that the pipeline, `compare` or `describe` left in a folder."""

import os
from pathlib import Path
from typing import Any

import pandas as pd

from edgechaos.api.folder import answers_in
from edgechaos.api.keywords import warn
from edgechaos.api.lineage import Records
from edgechaos.api.results import Results
from edgechaos.api.source import DRAWINGS, Label, Model, labels_in
from edgechaos.config import schema
from edgechaos.config.model import keywords_of
from edgechaos.models.maps.prior import RANDOM
from edgechaos.pipeline.cases import BASE
from edgechaos.pipeline.memory import MemoryJob
from edgechaos.pipeline.plan import is_by_case
from edgechaos.pipeline.summary import Drawing
from edgechaos.storage import store


class _Folder:
    """Supplies the results of a run, and reads each table when it is first asked for."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder.resolve()  # a notebook may change its directory later
        self.heading = f"The run in {folder}"
        self.records = Records(self.folder)
        self.doubts = self.records.doubts()
        self.models: dict[Label, Model] = self.records.models()

    def summaries(self) -> list[str]:
        return sorted(self.records.tables)

    def at_hand(self) -> list[str]:
        return sorted({*self.records.tables, *self.records.kinds_of_cases()})

    def on_request(self) -> list[str]:
        return []

    def _tables(self, name: str) -> dict[Path, store.Stored]:
        found = {}
        for path, record in self.records.files_of(name).items():
            found[path] = store.read(path)
            if store.lineage_of(found[path].provenance) != store.lineage_of(record):
                raise ValueError(f"{path} was made anew after load_run; call that again")
        return found

    def frame(self, name: str) -> pd.DataFrame:
        parts = [stored.frame() for stored in self._tables(name).values()]
        return pd.concat(parts, ignore_index=True)

    def advice(self, name: str) -> str:
        if is_by_case(name):
            return "no job of this run has stored it"
        return (
            f"run the pipeline with this run's config, and results/{self.folder.name}/tables/"
            f"{name}.parquet as its target"
        )

    def drawings(self) -> dict[str, type[Drawing]]:
        return {name: drawing for name, drawing in DRAWINGS.items() if self._can_draw(drawing)}

    def _picture(self, drawing: type[Drawing]) -> Path:
        return self.folder / f"figures/{drawing.writes[0]}.png"

    def _can_draw(self, drawing: type[Drawing]) -> bool:
        if not set(drawing.reads) <= {*self.records.tables, *drawing.optional}:
            return False
        if self._picture(drawing).exists() or drawing.__module__.startswith("edgechaos.studies"):
            return True
        # The paper's figures have no room for a study's variants, and would draw them as one.
        cases = self.records.cases
        one_model = len({(case.a, case.epsilon) for case in cases}) == 1
        has_sizes = any(case.wiring == RANDOM for case in cases)
        plain = one_model and all(case.variant == BASE for case in cases)
        return plain and (has_sizes or drawing.about != "sizes")

    def _settings_of(self, drawing: type[Drawing]) -> dict[str, Any]:
        """Return the settings that the tables tell, under those of the stored figure if current."""
        series: dict[str, list[tuple[int, int]]] = {}
        for case in self.records.sampled:
            if case.wiring == RANDOM:
                series.setdefault(str(case.k), []).append((case.N, case.k))
        settings: dict[str, Any] = {"style": schema.Figures().model_dump(), "series": series}
        if models := list(self.models.values()):
            keywords = keywords_of(models[0].dynamics)
            keys = {
                key: keywords[key] for key in keywords.keys() & schema.Model.model_fields.keys()
            }
            if all(model.dynamics == models[0].dynamics for model in models):
                settings["formula"] = schema.Model(**keys).description
        sound = [name for name in self.records.tables if name not in self.doubts]
        for name in [*sound, *(kind for kind in drawing.reads if kind in self.records.tables)]:
            settings |= self.records.tables[name]["settings"]
        if record := self.records.current_record(self._picture(drawing)):
            settings |= record["settings"]
        return settings  # a stage ignores those that are not its own

    def drawing_job(self, drawing: type[Drawing]) -> MemoryJob:
        tables: dict[Path, store.Stored] = {}
        for kind in drawing.reads:
            tables |= self._tables(kind)
        return _job_of(drawing, self._settings_of(drawing), tables)


def _job_of(drawing: type[Drawing], settings: Any, tables: dict[Path, store.Stored]) -> MemoryJob:
    code_hash = drawing.code_hash()
    return MemoryJob(drawing.name, code_hash, settings, list(tables), [], Path(), tables=tables)


class _Answer:
    """Supplies the results that `compare` or `describe` wrote."""

    def __init__(self, folder: Path, records: dict[Path, dict[str, Any]]) -> None:
        self.tables = {path: store.read(path) for path in records}
        record = next(iter(records.values()))
        self.heading = "\n".join(
            [f"What {record['stage']} found, in {folder}", *record["summary"]["notes"]]
        )
        self.doubts: dict[str, str] = {}
        self.models: dict[Label, Model] = {}
        self._settings = record["settings"]
        if "wirings" in self.at_hand() and isinstance(keys := self._settings["model"], dict):
            model = Model(
                schema.Model(**keys).dynamics(schema.Orbit(initial_state="random")), "all"
            )
            self.models = dict.fromkeys(labels_in(self.frame("wirings")), model)

    def at_hand(self) -> list[str]:
        return sorted(path.stem for path in self.tables)

    summaries = at_hand

    def on_request(self) -> list[str]:
        return []

    def frame(self, name: str) -> pd.DataFrame:
        return next(stored.frame() for path, stored in self.tables.items() if path.stem == name)

    def advice(self, name: str) -> str:
        return f"it is no run of the pipeline, and has {self.at_hand()}"

    def drawings(self) -> dict[str, type[Drawing]]:
        return {"wirings": DRAWINGS["wirings"]} if "wirings" in self.at_hand() else {}

    def drawing_job(self, drawing: type[Drawing]) -> MemoryJob:
        settings = {"seed": self._settings["seed"], "style": schema.Figures().model_dump()}
        return _job_of(drawing, settings, self.tables)


def _is_run(folder: Path) -> bool:
    patterns = "tables/*.parquet", "cases/*/*.parquet", "cases/*/*/*.parquet"
    return any(next(folder.glob(pattern), None) for pattern in patterns)


def _why_no_run(folder: Path) -> str:
    wanted = "load_run takes the folder of one run, such as results/paper"
    nearby = [*folder.parents[:2], *sorted(folder.glob("*/")), *sorted(folder.glob("results/*/"))]
    if not folder.exists():
        nearby += sorted(folder.parent.glob("*/"))
    runs = [str(path) for path in nearby if _is_run(path)]
    fault = "holds no run" if folder.exists() else "does not exist"
    return f"{folder} {fault}; {wanted}" + (f". Did you mean {' or '.join(runs)}?" if runs else "")


def load_run(path: str | os.PathLike[str]) -> Results:
    """Open the results of the pipeline, `compare` or `describe`. Nothing is computed or written.

    A folder can hold tables from before and after a change of the config. Each file's record
    tells what it was made from, so such tables are named in a warning, now and when they are used.

    Parameters
    ----------
    path : str or path
        The run's folder, such as "results/paper".

    Returns
    -------
    Results
        Its tables as attributes, with its networks, figures and model, as from ``sample``.

    Examples
    --------
    After ``make quick``:

    >>> import edgechaos
    >>> run = edgechaos.load_run("results/quick")
    >>> run.model["a"]
    1.8
    >>> robust = run.networks.loc[run.networks.gamma.idxmin()]
    >>> print(run.lyapunov(robust) == robust["lambda"])
    True
    """
    folder = Path(path).expanduser()
    if not _is_run(folder):
        error = ValueError if folder.exists() else FileNotFoundError
        raise error(_why_no_run(folder))
    if answers := answers_in(folder):
        return Results(_Answer(folder, answers))
    source = _Folder(folder)
    for warning in source.records.warnings(source.doubts):
        warn(f"{folder}: {warning}")
    return Results(source)
