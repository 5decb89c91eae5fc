"""`describe`, as a Python function and as a command: options in, and words and files out."""

import argparse
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import Field

from edgechaos.api import options as shared
from edgechaos.api.asking import Answer, Asking
from edgechaos.api.subject import Subject
from edgechaos.comparison.budget import other_gains
from edgechaos.config.spelling import Whole
from edgechaos.storage.journal import Journal

if TYPE_CHECKING:
    import networkx as nx

    from edgechaos.description.of_maps import Maps
    from edgechaos.description.of_rules import Rules
    from edgechaos.description.result import Description

_UPDATES = {"sync": "all nodes at once", "async": "one random node at a time"}


def describe(
    network: "str | os.PathLike[str] | nx.Graph | Iterable[Any]",
    *,
    fix: Mapping[Any, int] | None = None,
    update: Literal["sync", "async"] = "sync",
    starts: int | None = None,
    seed: int = 1205,
    model: Literal["rules", "genes", "paper"] | None = None,
    map: str | None = None,
    a: float | None = None,
    epsilon: float | None = None,
    inhibition: float | None = None,
    parameters: Mapping[str, float] | None = None,
    domain: Sequence[float] | None = None,
    format: str | None = None,
    columns: Any = None,
    undirected: bool | None = None,
    transpose: bool = False,
    ignore_case: bool = False,
    min_weight: float | None = None,
    no_input: Literal["alone", "drop"] = "alone",
    cores: int | None = None,
    out: "str | os.PathLike[str] | None" = None,
) -> "Description":
    """Is a model ordered or chaotic, where does it settle, and which of its genes matter?

    It runs the network's own Boolean rules if it has them, and otherwise the gene model, over
    random weights and starts. docs/describe.md has the definitions.

    Parameters
    ----------
    network : path or networkx graph, or a folder or list of them
        A file that `read_network` reads, or a graph whose nodes may have a ``rule``, and whose
        edges a ``sign`` and a ``weight``. It may have 2,000 nodes with rules, or 1,000 without.
    fix : dict, optional
        The nodes to hold, each at 0 for a knockout or at 1 for overexpression.
    update : {"sync", "async"}
        Whether rules update all at once, or one random node at a time.
    starts : int, optional
        How many random starts search for attractors. All other sampling grows in proportion.
        By default from 128 to 16,384, by the size and the model.
    seed : int
        The same seed gives the same tables, on any number of cores.
    model : {"rules", "genes", "paper"}, optional
        By default the rules, if there are any, and else the gene model, as in `compare`.
    map, a, epsilon, inhibition, parameters, domain : optional
        Changes to the gene model or the paper's, as in `lyapunov`.
    format, columns, undirected, transpose, ignore_case, min_weight : optional
        How to read the file, as in `read_network`.
    no_input : {"alone", "drop"}
        Whether a node with no input follows the lone map, or is removed. Not for rules.
    cores : int, optional
        By default, all.
    out : path, optional
        A folder in which to write the tables and the figure. With it, a call on many networks that
        was interrupted carries on from those that it had finished.

    Returns
    -------
    Description
        Printing it gives the answers in words. With ``fix`` its tables are the mutant's, and
        ``wild_type`` is the description without it.

        - ``regime``: each ``quantity`` with its ``value``, ``value_err`` and ``reading``. For the
          gene model, ``gains`` has the same at five values of ``a``.
        - ``attractors``: each ``attractor`` by its number, with its ``kind``, ``period`` and
          ``basin``, the share of starts. ``starts`` is None if they are exact.
        - ``states``: the mean ``activity`` of each ``node`` in each ``attractor``.
        - ``nodes``: how many others end differently when a ``node`` is held ``off``, and ``on``,
          and its mean ``activity`` over all starts, each with its error.

        Of many networks, each table has the rows of every ``file``, and ``failures`` lists those
        that could not be used.

    Examples
    --------
    Two genes that inhibit each other:

    >>> import edgechaos
    >>> import networkx as nx
    >>> switch = nx.DiGraph()
    >>> switch.add_nodes_from([("x", {"rule": "!y"}), ("y", {"rule": "!x"})])
    >>> mutant = edgechaos.describe(switch, fix={"x": 0})
    >>> mutant.wild_type.attractors[["period", "basin"]].values.tolist()
    [[2.0, 0.5], [1.0, 0.25], [1.0, 0.25]]
    >>> mutant.states[["node", "activity"]].values.tolist()
    [['x', 0.0], ['y', 1.0]]
    """
    request = Request(network, locals())  # each keyword is an option of the same name
    answer = request.from_python(out)
    words = "\n".join([*request.introduction(), *answer.lines])
    described: Description = answer.result
    return replace(described, words=words, failures=answer.tables.get("failures"))


def add_flags(parser: argparse.ArgumentParser) -> None:
    shared.add_file_flags(parser, "describe")
    own = parser.add_argument_group("the description")
    own.add_argument(
        "--update", choices=_UPDATES, help="of rules: all at once (the default), or one at a time"
    )
    own.add_argument("--starts", metavar="COUNT", help="random ones (default: by the size)")
    shared.add_model_flags(parser, usual="rules if it has any, and else genes")
    shared.add_reading_flags(parser)


class _Options(shared.Options):
    update: Literal["sync", "async"] = "sync"
    starts: Annotated[Whole, Field(ge=16, le=2**20)] | None = None


class Request(Asking):
    name, options_type = "describe", _Options

    def _describer(self, subject: Subject) -> "Rules | Maps":
        """Each kind loads numba, and checks its limits."""
        network, options = subject.wild_type, self.options
        if subject.dynamics is None:
            from edgechaos.description.of_rules import Rules
            from edgechaos.models.boolean.model import BooleanModel

            model = BooleanModel.written(network.names, network.rules or ())
            return Rules(model, options.update, options.starts)
        from edgechaos.description.of_maps import Maps

        if options.update == "async":
            raise ValueError("update = async needs Boolean rules; a map updates all nodes at once")
        return Maps(network, subject.dynamics, options.starts)

    def check(self, subject: Subject) -> None:
        self._describer(subject)

    def variation(self) -> list[str]:
        words = [self.options.model, self.options.update]
        return [word for word in words if word in ("genes", "paper", "async")]

    def _model_of(self, subject: Subject) -> str:
        if subject.dynamics is None:
            return f"its own Boolean rules, updating {_UPDATES[self.options.update]}"
        model = "the gene model" if other_gains(subject.dynamics) else "a model of maps"
        drawn = "starts, with its own weights" if subject.wiring.weights else "weights and starts"
        return f"{model} at a = {subject.dynamics.a:g}, over random {drawn}"

    def notes_on(self, subject: Subject) -> list[str]:
        summary, *notes = subject.wiring.notes
        if subject.wiring.weights:
            notes.insert(0, "the sizes of each node's weights are scaled to sum to 1")
        elif subject.dynamics and subject.has_weights:  # or else the wiring has a note of its own
            notes.insert(0, "its weights are not used, since they are all of one size")
        return [summary, *notes, *subject.on_the_map()]

    def introduction(self) -> list[str]:
        first = self.subjects[0]
        heading, notes = f"{first.name}: {self._model_of(first)}.", self.notes_on(first)
        if self.is_many:
            models = [self._model_of(subject) for subject in self.subjects]
            counted = [f"{models.count(model)} under {model}" for model in dict.fromkeys(models)]
            heading, notes = f"{len(models)} networks: {'; '.join(counted)}.", self.doubts()
        return [heading, *(f"  {note}" for note in notes)]

    def _described(self, subject: Subject) -> "Description":
        describer, seed, pool = self._describer(subject), self.options.seed, self.options.pool
        described = describer.describe(subject.fixed, seed, pool)
        if subject.fixed:
            described = replace(described, wild_type=describer.describe({}, seed, pool))
        return described

    def _of_one(self, subject: Subject) -> Answer:
        from edgechaos.description import figure, wording

        described = self._described(subject).labelled({"file": subject.file})
        update = None if subject.dynamics else self.options.update
        if intact := described.wild_type:
            words = "\n".join([*self.introduction(), *wording.answers(intact, update)])
            described = replace(described, wild_type=replace(intact, words=words))
        draw = partial(figure.draw, described, f"{subject.name}: {self._model_of(subject)}")
        return Answer(
            described.tables(), list(wording.answers(described, update)), draw, [], described
        )

    def answer(self, journal: Journal) -> Answer:
        from edgechaos.description import collection, figure

        if not self.is_many:
            return self._of_one(self.subjects[0])

        def described(subject: Subject) -> "Description":
            settings = self.options.model_dump(mode="json", include={"seed", "update", "starts"})
            task = [repr(subject.wild_type), repr(subject.dynamics), subject.fixed, settings]
            own = collection.remembered(task, partial(self._described, subject), journal)
            labels = {
                "file": subject.file,
                "wiring": subject.name,
                "model": self._model_of(subject),
            }
            return own.labelled(labels)

        whole = collection.joined(self.each_answered(described))
        draw = partial(figure.draw_many, whole.regime)
        return Answer(whole.tables(), list(collection.summary(whole)), draw, [], whole)
