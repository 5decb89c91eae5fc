"""Draws one figure. Its function's arguments are named after the tables and settings it takes."""

from importlib import import_module

from matplotlib.figure import Figure

from edgechaos import store
from edgechaos.figures import style
from edgechaos.stages.job import Job, kind_of


def save(job: Job, figure: Figure) -> None:
    for path in job.outputs:
        kind = path.suffix[1:]
        undated = {"CreationDate": None} if kind == "pdf" else None
        with store.atomic(path) as partial:
            figure.savefig(partial, format=kind, dpi=job["style"]["dpi"], metadata=undated)
        figure.set_layout_engine("none")  # laying it out again would take as long as drawing it


def run(job: Job) -> None:
    style.apply(job["style"]["font_size"])
    tables = {kind_of(path): store.read(path).frame() for path in job.inputs}
    save(job, import_module(f"edgechaos.figures.{job['figure']}").draw(**tables, **job["options"]))
