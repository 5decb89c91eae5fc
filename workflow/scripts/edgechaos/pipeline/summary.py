"""Defines the stages that are a function of tables, and so need only to be declared."""

from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Annotated, Any, ClassVar

from edgechaos.pipeline.job import Job, kind_of
from edgechaos.pipeline.stage import Stage
from edgechaos.storage import store
from edgechaos.storage.atomic import atomic


class Summary(Stage):
    """Calls ``function`` with the tables and settings by name, and stores what it returns.

    The function is named, and not imported, because planning has no need of pandas.
    """

    function: ClassVar[str]  # "module:name" within the package

    @classmethod
    def modules(cls) -> list[str]:
        return [cls.__module__, f"edgechaos.{cls.function.partition(':')[0]}"]

    def arguments(self, job: Job) -> dict[str, Any]:
        """Return the function's arguments, without any table that no case of the run has."""
        options = {name: value for name, value in self if name not in Drawing.model_fields}
        present = {kind_of(path) for path in job.inputs}
        return {kind: job.table(kind) for kind in self.reads if kind in present} | options

    def result(self, job: Job) -> Any:
        return resolve_name(f"edgechaos.{self.function}")(**self.arguments(job))

    def run(self, job: Job) -> None:
        tables = self.result(job) if len(self.writes) > 1 else [self.result(job)]
        for kind, table in zip(self.writes, tables, strict=True):
            job.write(kind, table)


@dataclass(frozen=True)
class Style:
    dpi: int
    font_size: float


class Drawing(Summary):
    """Calls a function that returns a figure, and saves that as PNG and PDF."""

    place = ("figures/{kind}.png", "figures/{kind}.pdf")

    optional: ClassVar[tuple[str, ...]] = ()  # tables that it can do without, as in an older folder

    style: Annotated[Style, "figures"]
    formula: Annotated[str | None, "model.description"] = None

    def figure(self, job: Job) -> Any:
        """Draw the figure, after setting matplotlib's global style, which saving it needs too."""
        style = resolve_name("edgechaos.figures.style")  # the figure's module imports it anyway
        style.apply(self.style.font_size)
        figure = self.result(job)
        style.state_model(figure, job.table(self.reads[0]), self.formula)
        return figure

    def run(self, job: Job) -> None:
        figure = self.figure(job)
        metadata = {"Keywords": store.record_as_text(job.provenance), "CreationDate": None}
        with resolve_name("edgechaos.figures.fonts").any_script(figure):
            for path in job.outputs:
                with atomic(path) as partial:
                    kind, dpi = path.suffix[1:], self.style.dpi
                    figure.savefig(partial, format=kind, dpi=dpi, metadata=metadata)
                figure.set_layout_engine("none")  # a second layout takes as long as the drawing
