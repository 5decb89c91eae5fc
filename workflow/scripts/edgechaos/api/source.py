"""What a run's results need from the place that their tables come from: memory, or a folder."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, Protocol

import pandas as pd

from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.pipeline.memory import MemoryJob
from edgechaos.pipeline.plan import STAGES
from edgechaos.pipeline.stage import CaseStage
from edgechaos.pipeline.summary import Drawing

# The figures that show a whole run, by the name of their files.
DRAWINGS: dict[str, type[Drawing]] = {
    stage.writes[0]: stage
    for stage in STAGES.values()
    if issubclass(stage, Drawing) and not issubclass(stage, CaseStage)
}


class Label(NamedTuple):
    """The columns that tell the cases of a table apart."""

    N: int
    k: int
    a: float
    epsilon: float
    variant: str
    wiring: str

    @classmethod
    def of(cls, values: Iterable[Any]) -> "Label":
        N, k, a, epsilon, variant, wiring = values
        return cls(int(N), int(k), float(a), float(epsilon), str(variant), str(wiring))

    @classmethod
    def named(cls, labels: Mapping[str, Any]) -> "Label":
        return cls.of(labels[name] for name in cls._fields)

    def __str__(self) -> str:
        return ", ".join(f"{name} = {value}" for name, value in self._asdict().items())


def labels_in(table: pd.DataFrame) -> list[Label]:
    """The cases of a table, in its order. A table that is not about cases has none."""
    if not set(Label._fields) <= set(table.columns):
        return []
    cases = table[list(Label._fields)].dropna().drop_duplicates()
    return [Label.of(values) for values in cases.itertuples(index=False)]


class Model(NamedTuple):
    """All that the λ and γ of a case's networks depend on."""

    dynamics: Dynamics
    gamma_entries: str


class Source(Protocol):
    heading: str
    models: dict[Label, Model]
    doubts: dict[str, str]  # for each table that may not belong with the others, why not

    def summaries(self) -> list[str]:
        """The tables at hand that are about the whole run, as those in tables/ are."""

    def at_hand(self) -> list[str]:
        """Those, and the kinds of table that the jobs of each case stored."""

    def on_request(self) -> list[str]:
        """The tables that would take more work."""

    def frame(self, name: str) -> pd.DataFrame:
        """A table, which is made first if need be."""

    def advice(self, name: str) -> str:
        """How to get a table of the pipeline that is not here."""

    def drawings(self) -> dict[str, type[Drawing]]:
        """The figures that can be drawn."""

    def drawing_job(self, drawing: type[Drawing]) -> MemoryJob:
        """The settings and tables of one of them."""
