"""`screen`: what does each knockout and overexpression of a Boolean model do to its readouts?"""

import os
from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any, Literal

import pandas as pd
from pydantic import Field

from edgechaos.api.batch import Entry, Running, given, read_batch
from edgechaos.api.experiment import Request
from edgechaos.api.output import Output
from edgechaos.config.spelling import Whole
from edgechaos.config.wiring_file import Reading
from edgechaos.description.screen import Screen, findings
from edgechaos.models.rule_model import RuleModel

if TYPE_CHECKING:
    import networkx as nx
    from matplotlib.figure import Figure


class _Keys(Running):
    """The keywords that only `screen` has, with those of any run."""

    update: Literal["sync", "async"] = "sync"
    pairs: bool = False
    runs: Annotated[Whole, Field(ge=100, le=10**6)] = 10_000
    steps: Annotated[Whole, Field(ge=10, le=20_000)] = 100


def screen(
    network: "str | os.PathLike[str] | nx.Graph",
    *,
    readout: Any = None,
    inputs: Mapping[Any, int] | None = None,
    initial: Mapping[Any, int] | None = None,
    others: Literal["random", "off", "on"] = "random",
    update: Literal["sync", "async"] = "sync",
    pairs: bool = False,
    runs: int = 10_000,
    steps: int = 100,
    seed: int = 1205,
    model: Literal["rules", "threshold"] = "rules",
    format: str | None = None,
    columns: Any = None,
    undirected: bool | None = None,
    transpose: bool = False,
    ignore_case: bool = False,
    min_weight: float | None = None,
    cores: int | None = None,
    out: "str | os.PathLike[str] | None" = None,
    csv: bool = False,
) -> pd.DataFrame:
    """Hold each regulated gene off and on, and measure what that does to some readouts.

    Every mutant has the control's starts and order of updates, so small changes stand out. Noise
    alone gives any hit at all in at most one screen of twenty. docs/screen.md has the limits.

    Parameters
    ----------
    network : path or networkx graph
        A model with Boolean rules, or with signed links for the threshold model.
    readout : name or list of names
        The nodes whose share of the time on is measured.
    inputs, initial, others, update : optional
        The conditions of the experiment, as in `describe`.
    pairs : bool
        Whether to hold each two genes too.
    runs, steps : int
        How many runs each mutant gets, and how long they are. An asynchronous step has as many
        updates as there are nodes, and a readout is averaged over the last tenth of the steps.
        A synchronous run then goes once round its cycle.
    seed : int
        The same seed gives the same table, on any number of cores.
    model : {"rules", "threshold"}
        The network's own rules, or the majority of each node's signed inputs.
    format, columns, undirected, transpose, ignore_case, min_weight : optional
        How to read the file, as in `read_network`.
    cores : int, optional
        By default, all.
    out : path, optional
        A folder in which to write the table and the figure.
    csv : bool
        Whether to write the table there as CSV too.

    Returns
    -------
    pandas.DataFrame
        A row for each ``mutant``, such as "S1P=0" or "control", and each ``readout``. It has the
        ``value`` and its ``change`` from the control, each with its error, whether that is a
        ``hit``, and whether the mutant has ``settled``. For a pair, ``excess`` is how much further
        it goes than either gene alone, and ``beyond_singles`` says that this is no noise.
        ``table.attrs["words"]`` is all that the command would print.

    Examples
    --------
    Either of two genes keeps a third on, so only the pair turns it off:

    >>> import edgechaos
    >>> import networkx as nx
    >>> rules = {"a": "signal", "b": "signal", "out": "a | b", "signal": "signal"}
    >>> graph = nx.DiGraph()
    >>> graph.add_nodes_from((node, {"rule": rule}) for node, rule in rules.items())
    >>> table = edgechaos.screen(graph, inputs={"signal": 1}, readout="out", pairs=True)
    >>> table[table.beyond_singles][["mutant", "change"]].values.tolist()
    [['a=0, b=0', -1.0]]
    """
    # Read
    keys = given(_Keys, update=update, pairs=pairs, runs=runs, steps=steps, seed=seed, cores=cores)
    reading = given(
        Reading,
        format=format,
        columns=columns,
        undirected=undirected,
        transpose=transpose,
        ignore_case=ignore_case,
        min_weight=min_weight,
    )
    request, check = Request(None, inputs, initial, others, readout), partial(_screen, keys=keys)
    choices = ("rules", "threshold")
    batch = read_batch(network, model or "rules", {}, reading, request, check, choices)
    if batch.is_many:
        raise ValueError("screen takes one model at a time")
    (entry,) = batch.entries
    asked, control = _screen(entry, keys), entry.model.network
    heading = f"{entry.name}: {asked.heading}"
    notes = [*control.notes, *entry.experiment.notes(control), *asked.method(keys.pool.cores)]
    introduction = [f"{heading}.", *(f"  {note}" for note in notes)]

    output = Output.of(out, csv)
    with output.opened("screen", ["screen"], batch, introduction):
        # Measure, and say
        table = asked.measure(keys.seed, keys.pool).assign(file=entry.file)
        lines = list(findings(table, keys.steps))

        # Write
        title = "; ".join(filter(None, [heading, entry.experiment.conditions]))
        settings = {"seed": keys.seed, "screen": keys.model_dump(exclude={"seed", "cores"})}
        draw, said = partial(_draw, table, title), [*introduction, *lines]
        output.write({"screen": table}, draw, settings, lines, said)

    table.attrs.update(notes=introduction, words="\n".join(said))
    return table


def _screen(entry: Entry, keys: _Keys) -> Screen:
    assert isinstance(entry.model, RuleModel)
    readouts = entry.experiment.readouts
    return Screen(entry.model, readouts, keys.update, keys.pairs, keys.runs, keys.steps)


def _draw(table: pd.DataFrame, title: str) -> "Figure":
    from edgechaos.description.screen_figure import draw  # matplotlib is slow to load

    return draw(table, title)
