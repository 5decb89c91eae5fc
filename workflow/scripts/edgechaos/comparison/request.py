"""What the command and the Python function share: options in, and files out."""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from tqdm import tqdm

from edgechaos import __version__, store
from edgechaos.atomic import atomic
from edgechaos.comparison import wording
from edgechaos.comparison.question import GENE_MODEL, Question
from edgechaos.config.comparison import ComparisonKeys
from edgechaos.config.load import ConfigError, validate
from edgechaos.config.schema import Config, Model
from edgechaos.config.wiring_file import WiringFile
from edgechaos.engine.cases import BASE, question_of
from edgechaos.wiring import rules

if TYPE_CHECKING:
    import pandas as pd

    from edgechaos.comparison.survey import Tables

MODELS: dict[str, dict[str, Any]] = {"genes": GENE_MODEL, "paper": {}}


def _config(options: Mapping[str, Any]) -> Config:
    """The config that the pipeline would take for these options, which checks them."""
    given = {key: value for key, value in options.items() if value is not None}
    if "domain" in given:
        given["domain"] = list(given["domain"])
    model = given.get("model", "genes")
    if not isinstance(model, str) or model not in MODELS:
        raise ValueError(f"model = {model}: write one of {', '.join(MODELS)}")

    def section(keys: Iterable[str]) -> dict[str, Any]:
        return {key: given[key] for key in keys if key in given}

    content = {
        "sizes": [],
        "model": MODELS[model] | section(Model.model_fields),
        "orbit": {"initial_state": "random"},
        "comparison": section(ComparisonKeys.model_fields),
        "wirings": [{"name": "network", "file": "", **section(WiringFile.model_fields)}],
        **section(["seed"]),
    }
    try:
        return validate(content)
    except ConfigError as error:
        message = str(error)
        for prefix in ("model.", "comparison.", "wirings[0]."):
            message = message.replace(prefix, "")
        raise ValueError(message) from None


def _wiring(network: Any, config: Config) -> rules.Wiring:
    (entry,), inhibition = config.wirings, config.dynamics.inhibition
    if isinstance(network, str | os.PathLike):
        return rules.load(entry.model_copy(update={"file": os.fspath(network)}), inhibition)
    if not hasattr(network, "is_directed"):
        raise TypeError(f"network must be a path or a networkx graph, not {type(network).__name__}")
    if unused := [key for key in entry.options if getattr(entry, key) != _DEFAULTS[key]]:
        raise ValueError(f"{unused[0]} says how to read a file, but the network is a graph")
    return rules.from_graph(network, drop=entry.no_input == "drop", inhibition=inhibition)


_DEFAULTS = {key: field.default for key, field in WiringFile.model_fields.items()}


def _all_cores() -> int:
    if hasattr(os, "sched_getaffinity"):  # those that this process may use
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _bar(results: Iterable[Any], name: str, total: int) -> Iterable[Any]:
    return tqdm(results, name, total, leave=False, disable=None, delay=1)


@dataclass(frozen=True)
class Request:
    name: str
    question: Question
    config: Config
    notes: tuple[str, ...]  # on how the network was read
    cores: int

    @classmethod
    def of(cls, network: Any, options: Mapping[str, Any]) -> Self:
        """An option of None is not given. Raises a ValueError that names any fault."""
        config, cores = _config(options), options.get("cores")
        if cores is not None and (type(cores) is not int or cores < 1):
            raise ValueError(f"cores = {cores}: write a whole number from 1 up")
        is_file = isinstance(network, str | os.PathLike)
        try:
            wiring = _wiring(network, config)
            question = question_of(wiring, config)
        except ValueError as error:
            raise ValueError(f"{network}: {error}" if is_file else str(error)) from None
        name = Path(network).stem if is_file else str(network.name or "network")
        return cls(name, question, config, wiring.notes, cores or _all_cores())

    def preamble(self) -> Iterator[str]:
        """How the network was read, and what will be done with it."""
        summary, *notes = self.notes
        yield f"{self.name}: {summary}"
        yield from (f"  {note}" for note in notes)
        dynamics = self.question.dynamics
        yield f"Model: {wording.model(dynamics)}."
        if dynamics.map and (warning := dynamics.map.try_out(dynamics.a)):
            yield f"WARNING: {warning}"
        yield wording.method(self.question)

    def answer(self) -> "Tables":
        """With the first columns that the pipeline's tables have."""
        from edgechaos.comparison.survey import Survey

        tables = Survey(self.question, self.cores, _bar).run()
        dynamics, links = self.question.dynamics, self.question.links
        labels: dict[str, Any] = {"N": links.nodes, "k": links.most_inputs, "a": dynamics.a}
        labels |= {"epsilon": dynamics.epsilon, "variant": BASE, "wiring": self.name}
        return tables.labelled(labels)

    def save(self, tables: "Tables", folder: Path) -> None:
        from matplotlib import rc_context

        from edgechaos.comparison.figure import draw
        from edgechaos.figures import style

        settings = self.config.model_dump(mode="json", include={"model", "comparison", "seed"})
        record = {"edgechaos": __version__, "stage": "compare", "settings": settings}
        record["summary"] = {"notes": [*self.preamble(), *tables.cautions]}
        frames: dict[str, pd.DataFrame] = tables.by_name()
        for name, table in frames.items():
            store.write(folder / f"tables/{name}.parquet", table, record)
        with rc_context():
            style.apply(self.config.figures.font_size)
            figure = draw(**frames)
            style.state_model(figure, tables.wirings, self.config.model.description)
            for kind in ("png", "pdf"):
                with atomic(folder / f"figures/wirings.{kind}") as partial:
                    figure.savefig(partial, format=kind, dpi=self.config.figures.dpi)
                figure.set_layout_engine("none")  # once is enough


def prepare_folder(folder: Path) -> None:
    """Find out now, and not after the work, if the results cannot be written."""
    for part in ("tables", "figures"):
        (folder / part).mkdir(parents=True, exist_ok=True)
        if not os.access(folder / part, os.W_OK):
            raise PermissionError(f"{folder / part} cannot be written to; choose another folder")
    if (folder / "cases").is_dir():
        raise ValueError(f"{folder} holds a run of the pipeline; choose another folder")
