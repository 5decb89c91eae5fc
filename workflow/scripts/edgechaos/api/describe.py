"""`describe`: is a model ordered or chaotic, where does it settle, and which genes matter?"""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import Field

from edgechaos.api.batch import Batch, Entry, Running, given, read_batch
from edgechaos.api.experiment import Request
from edgechaos.api.output import Output
from edgechaos.config.spelling import Whole
from edgechaos.config.wiring_file import Reading
from edgechaos.description import collection, wording
from edgechaos.description.result import TABLES, Describer, Description
from edgechaos.models.map_model import MapModel
from edgechaos.models.rule_model import RuleModel
from edgechaos.storage.journal import Journal

if TYPE_CHECKING:
    import networkx as nx
    from matplotlib.figure import Figure

_TABLES = (*TABLES, *(f"wild_type_{name}" for name in TABLES))


class _Keys(Running):
    """The keywords that only `describe` has, with those of any run."""

    update: Literal["sync", "async"] = "sync"
    starts: Annotated[Whole, Field(ge=16, le=2**20)] | None = None


def describe(
    network: "str | os.PathLike[str] | nx.Graph | Iterable[Any]",
    *,
    fix: Mapping[Any, int] | None = None,
    inputs: Mapping[Any, int] | None = None,
    initial: Mapping[Any, int] | None = None,
    others: Literal["random", "off", "on"] = "random",
    readout: Any = None,
    update: Literal["sync", "async"] = "sync",
    starts: int | None = None,
    seed: int = 1205,
    model: Literal["rules", "threshold", "genes", "paper"] | None = None,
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
    csv: bool = False,
) -> Description:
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
    inputs : dict, optional
        Nodes that are held in the control too, which is the model without ``fix``.
    initial : dict, optional
        The first values of some nodes, in the control and the mutant alike.
    others : {"random", "off", "on"}
        The first value of every other node, among them any input that is not held.
    readout : name or list of names, optional
        The nodes whose share of the time on is reported, for the control and the mutant.
    update : {"sync", "async"}
        Whether rules update all at once, or one random node at a time.
    starts : int, optional
        How many random starts search for attractors. All other sampling grows in proportion.
        By default from 128 to 16,384, by the size and the model.
    seed : int
        The same seed gives the same tables, on any number of cores.
    model : {"rules", "threshold", "genes", "paper"}, optional
        By default the rules, if there are any, and else the gene model, as in `compare`. In the
        threshold model a node follows the majority of its signed inputs that are on.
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
    csv : bool
        Whether to write the tables there as CSV too.

    Returns
    -------
    Description
        Printing it gives the answers in words. With ``fix`` its tables are the mutant's, and
        ``wild_type`` is the description of the control.

        - ``regime``: each ``quantity`` with its ``value``, ``value_err`` and ``reading``. For the
          gene model, ``gains`` has the same at five values of ``a``.
        - ``attractors``: each ``attractor`` by its number, with its ``kind``, ``period`` and
          ``basin``, the share of starts. ``starts`` is None if they are exact, and ``unsettled``
          is the share that is in no basin. Under rules, ``proved`` says that a row is certain.
        - ``states``: the mean ``activity`` of each ``node`` in each ``attractor``.
        - ``cycles``: the ``state`` of each ``node`` at each ``step`` of a synchronous cycle.
        - ``readouts``: the ``value`` of each ``readout`` in each ``mutant``, as from `screen`.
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
    # Read
    keys = given(_Keys, update=update, starts=starts, seed=seed, cores=cores)
    changes: dict[str, Any] = {"map": map, "a": a, "epsilon": epsilon, "inhibition": inhibition}
    changes |= {"parameters": parameters, "domain": domain}
    reading = given(
        Reading,
        format=format,
        columns=columns,
        undirected=undirected,
        transpose=transpose,
        ignore_case=ignore_case,
        min_weight=min_weight,
        no_input=no_input,
    )
    request = Request(fix, inputs, initial, others, readout)
    batch = read_batch(network, model, changes, reading, request, partial(_describer, keys=keys))

    output = Output.of(out, csv)
    with output.opened("describe", _TABLES, batch, _introduction(batch, keys)):
        # Measure, and say
        if batch.is_many:
            one = partial(_one_of_many, keys=keys, journal=output.journal())
            described = collection.joined(batch.answers(one, keys.pool))
            lines = [*collection.summary(described), *batch.refusals()]
        else:
            (entry,) = batch.entries
            described = _measured(entry, keys).labelled({"file": entry.file})
            lines = list(wording.answers(described, _describer(entry, keys)))
        introduction = _introduction(batch, keys)  # of those that could be answered
        if not batch.is_many and (intact := described.wild_type):
            words = "\n".join([*introduction, *wording.answers(intact, _describer(entry, keys))])
            described = replace(described, wild_type=replace(intact, words=words))

        # Write
        tables = described.tables() | batch.tables()
        draw = partial(_draw, described, None if batch.is_many else _title(batch.entries[0], keys))
        settings = {"seed": keys.seed, "description": keys.model_dump(exclude={"seed", "cores"})}
        output.write(tables, draw, settings, lines, [*introduction, *lines])

    words = "\n".join([*introduction, *lines])
    return replace(described, words=words, failures=tables.get("failures"))


def _describer(entry: Entry, keys: _Keys) -> Describer:
    """Return the describer of a model, which checks its limits. Each kind loads its own kernels."""
    if isinstance(entry.model, RuleModel):
        from edgechaos.description.of_rules import RuleDescriber

        return RuleDescriber(entry.model, keys.update, keys.starts)
    from edgechaos.description.of_maps import MapDescriber

    assert isinstance(entry.model, MapModel)
    if keys.update == "async":
        raise ValueError("update = async needs Boolean rules; a map updates all nodes at once")
    return MapDescriber(entry.model, keys.starts)


def _introduction(batch: Batch, keys: _Keys) -> list[str]:
    """Say what is about to be done."""
    first = _describer(batch.entries[0], keys)
    heading, notes = f"{batch.entries[0].name}: {first.heading}.", first.notes()
    if batch.is_many:
        models = [_describer(entry, keys).heading for entry in batch.entries]
        counted = [f"{models.count(model)} under {model}" for model in dict.fromkeys(models)]
        heading, notes = f"{len(models)} networks: {'; '.join(counted)}.", batch.doubts()
    entry = batch.entries[0]
    return [heading, *(f"  {x}" for x in (*notes, *entry.experiment.notes(entry.model.network)))]


def _title(entry: Entry, keys: _Keys) -> str:
    """Word the figure's heading, which has all that its panels are about."""
    experiment = entry.experiment
    parts = [f"{entry.name}: {_describer(entry, keys).heading}", experiment.conditions]
    parts.append(f"the mutant has {', '.join(experiment.mutation)}" if experiment.fix else "")
    return "; ".join(filter(None, parts))


def _measured(entry: Entry, keys: _Keys) -> Description:
    """Describe one model, and beside a mutant its wild type."""
    describe = partial(_describer(entry, keys).describe, keys.seed, keys.pool)
    fix, readouts = entry.experiment.fix, entry.experiment.readouts
    return replace(describe(fix), wild_type=describe({}) if fix else None).reading_out(readouts)


def _one_of_many(entry: Entry, keys: _Keys, journal: Journal | None) -> Description:
    task = [repr(entry.model), repr(entry.experiment), keys.model_dump(exclude={"cores"})]
    described = collection.remembered(task, partial(_measured, entry, keys), journal)
    heading = _describer(entry, keys).heading
    return described.labelled({"file": entry.file, "wiring": entry.name, "model": heading})


def _draw(described: Description, heading: str | None) -> "Figure":
    """Draw one model under its heading, or else many."""
    from edgechaos.description import figure  # matplotlib is slow to load

    return figure.draw(described, heading) if heading else figure.draw_many(described.regime)
