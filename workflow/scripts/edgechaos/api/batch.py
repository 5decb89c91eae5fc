"""The keywords that `describe` and `compare` share, turned into a batch of models.

Every fault raises a ValueError that names it. Among many networks, a bad one is only listed.
"""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from pydantic import field_validator

from edgechaos.api.experiment import Experiment, Request
from edgechaos.api.keywords import Keys, checked, whole
from edgechaos.config import model as config
from edgechaos.config.spelling import SEED, Section, Seed
from edgechaos.config.wiring_file import Options, Reading
from edgechaos.fingerprint import digest
from edgechaos.models import Model
from edgechaos.models.map_model import MapModel
from edgechaos.models.rule_model import RuleModel
from edgechaos.readers import to_network
from edgechaos.readers.to_network import cause_of, files_in, legible
from edgechaos.threads import Pool, all_cores

Answer = TypeVar("Answer")
MODELS = (*config.MODELS, "rules", "threshold")


def given(section: type[Keys], **keywords: Any) -> Keys:
    """Check keywords as the config's keys are checked. One that is None takes its default."""
    return checked(section, {key: value for key, value in keywords.items() if value is not None})


class Running(Section):
    """The keywords that say how any of the commands runs. Each adds its own in a subclass."""

    seed: Seed = SEED
    cores: Any = None

    @field_validator("cores")
    @classmethod
    def _whole(cls, cores: Any) -> int:
        try:
            return whole("cores", cores, 1)
        except ValueError:
            raise ValueError("write a whole number from 1 up") from None

    @property
    def pool(self) -> Pool:
        return Pool(self.cores or all_cores(), show_progress=None)


@dataclass(frozen=True)
class Entry:
    """One network of a batch, under its model."""

    name: str
    file: str  # as it was given. A graph has its name here
    model: Model  # the control: under the conditions, and without the mutation
    experiment: Experiment

    @cached_property
    def mutant(self) -> Model:
        return self.model.holding(self.experiment.fix)


@dataclass
class Batch:
    """The networks that a user gave: one, or the many of a folder or list."""

    is_many: bool
    name: str = ""  # of the whole
    entries: list[Entry] = field(default_factory=list)
    failures: dict[str, str] = field(default_factory=dict)  # the cause, for each file
    paths: list[str] = field(default_factory=list)  # in full
    settings: dict[str, Any] = field(default_factory=dict)  # as records hold them

    def doubts(self) -> list[str]:
        return to_network.doubts_about({each.name: each.model.network for each in self.entries})

    def refusals(self) -> list[str]:
        return [f"NOT USED: {file}: {cause}" for file, cause in self.failures.items()]

    def source(self) -> dict[str, Any]:
        """Return what a record holds of the networks."""
        networks = [repr(each.model.network) for each in self.entries]
        return {"files": self.paths, "networks": digest(networks)}

    def tables(self) -> dict[str, Any]:
        """Return the table ``failures``, which only a batch of many has."""
        import pandas as pd

        failures = pd.DataFrame(self.failures.items(), columns=["file", "cause"])
        return {"failures": failures} if self.is_many else {}

    def answers(self, answer: Callable[[Entry], Answer], pool: Pool) -> list[Answer]:
        """Answer each in turn. Among many, one that fails moves to the failures."""
        if not self.is_many:
            return [answer(self.entries[0])]
        found, answered = [], []
        for entry in pool.in_turn(self.entries, "networks"):
            try:
                found.append(answer(entry))
                answered.append(entry)
            except (ValueError, MemoryError) as error:
                self.failures[entry.file] = cause_of(error) or "it ran out of memory"
        if not found:
            raise ValueError("\n  ".join(["no network could be answered", *self.refusals()[:5]]))
        self.entries = answered
        return found


def read_batch(
    networks: Any,
    model: str | None,
    changes: Mapping[str, Any],
    reading: Reading,
    request: Request,
    check: Callable[[Entry], Any],
    choices: Sequence[str] = MODELS,
) -> Batch:
    """Read a path or a networkx graph, or a folder or list of them.

    A ``model`` of None is the rules where there are any, and else the gene model. ``changes`` has
    the keywords of a map. ``check`` raises a ValueError for an entry that cannot be answered.
    """
    changes = {
        key: list(x) if key == "domain" else x for key, x in changes.items() if x is not None
    }
    changed = [key for key in config.Model.model_fields if changes.get(key, {}) != {}]
    if not isinstance(model, str | None) or model not in (None, *choices):
        raise ValueError(f"model = {model}: write one of {', '.join(choices)}")
    keys = None
    if model not in ("rules", "threshold"):
        keys = given(config.Model, **config.MODELS[model or "genes"] | changes)

    def entry_of(network: Any) -> Entry:
        name, graph = _named_graph(network, reading)
        drop = reading.no_input == "drop"
        if keys and (model or not to_network.has_rules(graph)):
            wiring = to_network.from_graph(graph, drop=drop, inhibition=keys.inhibition)
            # Orbits start anywhere, so that the names of the nodes have no say.
            chosen: Model = MapModel(wiring, keys.dynamics(config.Orbit(initial_state="random")))
        elif changed:
            why = "has no part in its rules; leave it out, or set model to genes"
            raise ValueError(f"{changed[0]} {why}")
        elif model == "threshold":
            chosen = RuleModel(to_network.with_thresholds(graph, drop=drop), "the threshold model")
        else:
            chosen = RuleModel(to_network.with_its_rules(graph, drop=drop))
        experiment = request.on(chosen.network.names, reading.ignore_case)
        file = legible(network) if _is_path(network) else name
        check(entry := Entry(name, file, experiment.control(chosen), experiment))
        return entry

    batch = _collect(networks, entry_of)
    has_map = any(isinstance(each.model, MapModel) for each in batch.entries)
    batch.settings = {
        "model": keys.model_dump(mode="json") if keys and has_map else model or "rules",
        **batch.entries[0].experiment.settings(),
        "reading": reading.model_dump(mode="json"),
    }
    return batch


def _is_path(network: Any) -> bool:
    return isinstance(network, str | os.PathLike)


def _is_folder(network: Any) -> bool:
    return _is_path(network) and Path(network).expanduser().is_dir()


def _collect(networks: Any, entry_of: Callable[[Any], Entry]) -> Batch:
    is_one = _is_path(networks) or hasattr(networks, "is_directed") or hasattr(networks, "shape")
    is_listed = isinstance(networks, Iterable) and not is_one
    listed = list(networks) if is_listed else [networks]
    batch = Batch(is_many=is_listed or _is_folder(networks))
    for number, network in enumerate(_unfolded(listed, batch.failures), 1):
        label = legible(network) if _is_path(network) else f"graph {number}"
        try:
            path = [legible(Path(network).expanduser().resolve())] if _is_path(network) else []
            if path and path[0] in batch.paths:
                raise ValueError("it was given twice, and counts once")
            batch.entries.append(entry_of(network))
            batch.paths += path
        except (OSError, ValueError) as error:
            if batch.is_many:
                batch.failures[label] = cause_of(error)
            elif isinstance(error, ValueError) and _is_path(network):
                raise ValueError(f"{label}: {error}") from None
            else:
                raise
    if not batch.entries:
        causes = [f"\n  {file}: {cause}" for file, cause in batch.failures.items()]
        raise ValueError("there is no network that can be used" + "".join(causes[:5]))
    _tell_apart(batch.entries)
    first, others = listed[0], len(listed) - 1
    batch.name = legible(Path(first).resolve().name) if _is_folder(first) else batch.entries[0].name
    batch.name += f"_and_{others}_more" if others else ""
    return batch


def _unfolded(listed: Iterable[Any], failures: dict[str, str]) -> Iterator[Any]:
    """Replace each folder by its files, or else add it to the failures."""
    for each in listed:
        try:
            yield from files_in(Path(each).expanduser()) if _is_folder(each) else [each]
        except (OSError, ValueError) as error:
            failures[legible(each)] = cause_of(error)


def _tell_apart(entries: list[Entry]) -> None:
    """Give entries of one name the names of their files, and failing that their numbers."""
    files, names = [each.file for each in entries], [each.name for each in entries]
    for n, (file, name) in enumerate(zip(files, names, strict=True)):
        file = f"{file} {n + 1}" if files.count(file) > 1 else file
        entries[n] = replace(entries[n], file=file, name=file if names.count(name) > 1 else name)


def _named_graph(network: Any, reading: Reading) -> tuple[str, Any]:
    if _is_path(network):
        return legible(Path(network).stem), to_network.graph_of(network, reading)
    if not hasattr(network, "is_directed"):
        raise TypeError(f"network must be a path or a networkx graph, not {type(network).__name__}")
    if unused := [key for key, usual in Options() if getattr(reading, key) != usual]:
        raise ValueError(f"{unused[0]} says how to read a file, but the network is a graph")
    return str(network.name or "network"), network
