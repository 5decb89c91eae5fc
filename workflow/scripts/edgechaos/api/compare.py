"""`compare`: is a network more stable or robust than chance, and why?"""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any, Literal

import pandas as pd
from pydantic import Field

from edgechaos.api.batch import Batch, Entry, Running, given, read_batch
from edgechaos.api.experiment import Request
from edgechaos.api.output import Output
from edgechaos.comparison import collection, ranking, wording
from edgechaos.comparison.budget import Budget, question_of
from edgechaos.comparison.chance import Comparison
from edgechaos.comparison.quantities import OBSERVABLE, OF_MAPS, OF_RULES
from edgechaos.config.schema import Gamma, LongRun
from edgechaos.config.spelling import Real
from edgechaos.config.wiring_file import ComparisonKeys, Keep, Reading
from edgechaos.fingerprint import digest
from edgechaos.models import Model
from edgechaos.pipeline.cases import BASE
from edgechaos.threads import Pool

if TYPE_CHECKING:
    import networkx as nx
    from matplotlib.figure import Figure

_MODELS = ("genes", "paper", "rules")
_TABLES = ("wirings", "rewirings", "links", "genes", "ladder", "tails")


class _Keys(ComparisonKeys, Running):
    """The keywords that only `compare` has, with those of any run."""

    rarity: list[str] | None = None  # empty for all that lie beyond their nulls
    rarity_minutes: Annotated[Real, Field(gt=0, le=10_000)] = 3


def compare(
    network: "str | os.PathLike[str] | nx.Graph | Iterable[Any]",
    *,
    fix: Mapping[Any, int] | None = None,
    keep: Keep = "degrees",
    rewirings: int = 199,
    draws: int | None = None,
    observable: Callable[[Any], Any] | None = None,
    rarity: bool | Sequence[str] = False,
    rarity_minutes: float = 3,
    seed: int = 1205,
    model: Literal["genes", "paper", "rules"] = "genes",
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
    return_links: bool = False,
    return_all: bool = False,
) -> Any:
    """Rank a network among its rewirings: is it more stable or robust than chance, and why?

    The network and each rewiring are measured over random weights and initial states. A network
    that is itself chance gets a verdict of "higher" or "lower" in at most 1.25 % of its rows.

    Parameters
    ----------
    network : path or networkx graph, or a folder or list of them
        A file that `read_network` reads, or a graph whose edges may have a ``sign`` and a
        ``weight``. It may have up to 10,000 nodes and 30,000 links.
    fix : dict, optional
        The nodes to hold, each at 0 for a knockout or at 1 for overexpression.
    keep : {"degrees", "in_degrees", "wiring", "teams"}
        What the nulls keep: each node's numbers of inputs and outputs; those of inputs alone; the
        links, while the signs or truth tables are shuffled; or the degrees and the two teams that
        best fit the signs. With "degrees", the last two are tried to explain any verdict.
    rewirings : int
        How many are drawn: 199 or more.
    draws : int, optional
        Of weights and initial states, for each wiring. By default from 32 to 512, by the size.
    observable : function, optional
        A number of your own, such as a count of loops, which is ranked in place of our quantities.
        It takes the matrix in which W[i, j] is 1 for a link from j to i, or −1 if that inhibits.
        The nodes are in the order of their names.
    rarity : bool or list of str
        Follow the tail of the nulls down to the network, for the quantities that are named, or
        for all that lie beyond their nulls. The table then has ``log10_tail``, the chance that a
        null is at least as extreme, with its error, or a bound if ``tail_is_bound``.
    rarity_minutes : float
        The nominal core-minutes that each such tail may take.
    seed : int
        The same seed gives the same table, on any number of cores.
    model : {"genes", "paper", "rules"}
        The gene model is tanh(a*x) with a = 3, ε = 1 and signs. The paper's is 1 − a·x² with
        a = 1.8, ε = 0.1 and no signs. "rules" are the network's own Boolean rules.
    map, a, epsilon, inhibition, parameters, domain : optional
        Changes to that model, as in `lyapunov`.
    format, columns, undirected, transpose, ignore_case, min_weight : optional
        How to read the file, as in `read_network`.
    no_input : {"alone", "drop"}
        Whether a node with no input follows the lone map, or is removed.
    cores : int, optional
        By default, all.
    out : path, optional
        A folder in which to write the tables and the figure. With it, a call that was interrupted
        carries on from what it had finished.
    csv : bool
        Whether to write the tables there as CSV too.
    return_links : bool
        Whether to return the table of links too.
    return_all : bool
        Whether to return a dict of all tables instead: wirings, which is the usual one, links,
        genes, ladder, rewirings, and any tails. docs/own.md has their columns.

    Returns
    -------
    table : pandas.DataFrame
        A row for each ``quantity``: log10_p, gamma_median, lambda_mean and knockout, or for rules
        derrida, damage and knockout under each ``keep``. It has the network's ``value``, the
        rewirings' median ``null`` and their central 95 % from ``null_low`` to ``null_high``, the
        ``rank``, the ``p_value``, the ``verdict``, the ``answer`` in words, what it is
        ``explained_by``, and the ``frustration``. Of many networks it has the rows of each
        ``file``, and ``verdict_corrected`` allows for their number. ``table.attrs["notes"]`` says
        how the network was read and measured, and ``table.attrs["words"]`` is all that the
        command would print.
    links : pandas.DataFrame
        Only with ``return_links``. Each link's ``source``, ``target`` and ``knockout``, which is
        how far its loss moves the orbit. The most critical link comes first: that with the
        largest ``excess`` over the links into the same node in the rewirings.

    Examples
    --------
    Two teams of five genes, each of which activates its own team and inhibits the other:

    >>> import edgechaos
    >>> import networkx as nx
    >>> graph = nx.DiGraph()
    >>> for gene in range(10):
    ...     graph.add_edge(gene, (gene + 2) % 10, sign=1)
    ...     graph.add_edge(gene, (gene + 4) % 10, sign=1)
    ...     graph.add_edge(gene, (gene + 1) % 10, sign=-1)
    >>> table = edgechaos.compare(graph, draws=16).set_index("quantity")
    >>> table.verdict["lambda_mean"], table.explained_by["lambda_mean"]
    ('lower', 'teams')
    """
    # Read
    keys = given(
        _Keys,
        keep=keep,
        rewirings=rewirings,
        draws=draws,
        rarity=_names_of(rarity, model, observable),
        rarity_minutes=rarity_minutes,
        seed=seed,
        cores=cores,
    )
    if observable and (model == "rules" or return_links):
        raise ValueError("an observable sees only links, so it takes no rules and ranks no links")
    limits, pool = (LongRun().steps, LongRun().threshold, Gamma().entries), keys.pool
    budget = Budget(keys.keep, keys.rewirings, keys.draws, *limits, keys.seed)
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
    check = partial(_check, budget=budget)
    batch = read_batch(network, model or "genes", changes, reading, Request(fix), check, _MODELS)

    output = Output.of(out, csv)
    with output.opened("compare", _TABLES, batch, _introduction(batch, budget, pool, observable)):
        # Measure
        journal = output.journal()

        def comparison_of(model: Model) -> Comparison:
            return Comparison(question_of(model, budget), pool, journal, observable)

        compared = partial(_compared, comparison_of=comparison_of, keys=keys)
        comparisons, each, cautions = zip(*batch.answers(compared, pool), strict=True)
        tables = {
            name: pd.concat(parts, ignore_index=True)
            for name in _TABLES
            if (parts := [own[name] for own in each if name in own])
        }

        # Say
        if batch.is_many:
            table = collection.with_more_rewirings(tables, comparisons)
            named = zip(batch.entries, cautions, strict=True)
            notes = [f"{entry.name}: {note}" for entry, own in named for note in own]
            lines = [
                "",
                *collection.verdicts(table),
                *collection.in_brief(notes),
                *batch.refusals(),
            ]
        else:
            table, notes = ranking.corrected(tables["wirings"]), cautions[0]
            remarks = wording.remarks(tables, comparisons[0].question)
            floor = wording.at_the_floor(table) if keys.rarity is None else ()
            lines = ["", *wording.verdicts(table), *floor, "", *notes, *remarks]
        # Now only of the networks that could be answered.
        introduction = _introduction(batch, budget, pool, observable)

        # Write
        tables["wirings"] = table
        draw, tables = partial(_draw, tables), tables | batch.tables()
        settings = {"seed": keys.seed, "comparison": keys.model_dump(exclude={"seed", "cores"})}
        if observable:  # its values are all that tells one function from another
            settings["observable"] = digest(tables["rewirings"].observable.tolist())
        all_said = [*introduction, *lines, *(note for note in notes if note not in lines)]
        output.write(tables, draw, settings, lines, all_said)

    table.attrs.update(notes=[*introduction, *notes], words="\n".join([*introduction, *lines]))
    if return_all:
        return tables
    return (table, tables["links"]) if return_links else table


def _names_of(rarity: Any, model: str, observable: Any) -> list[str] | None:
    """Return the quantities whose tails are asked for. An empty list leaves the choice to us."""
    if not (observable is None or callable(observable)):
        raise TypeError(f"observable must be a function of the matrix of links, not {observable!r}")
    if rarity is None or isinstance(rarity, bool):
        return [] if rarity else None
    entries = [rarity] if isinstance(rarity, str) else list(rarity)
    names = [name.strip() for entry in entries for name in str(entry).split(",")]
    quantities = [OBSERVABLE] if observable else OF_RULES if model == "rules" else OF_MAPS
    known = [quantity.name for quantity in quantities]
    if unknown := [name for name in names if name not in known]:
        raise ValueError(
            f"rarity: this model has no {unknown[0]!r}; choose from {', '.join(known)}"
        )
    return names


def _check(entry: Entry, budget: Budget) -> None:
    for model in (entry.model, entry.mutant):
        question_of(model, budget).check()


def _introduction(batch: Batch, budget: Budget, pool: Pool, observable: Any) -> list[str]:
    """Say what is about to be done."""
    first, questions = batch.entries[0], [question_of(x.mutant, budget) for x in batch.entries]
    heading, notes = f"{len(questions)} networks.", batch.doubts()
    if not batch.is_many:
        summary, *notes = first.model.network.notes
        heading = f"{first.name}: {summary}"
    lines = [heading, *(f"  {note}" for note in notes)]
    lines += () if observable else (*first.model.notes(), *questions[0].words().model)
    if first.experiment.fix:
        lines.append(f"Held, and so without inputs: {', '.join(first.experiment.mutation)}.")
    lines.append(wording.method(questions[0], in_detail=not (batch.is_many or observable)))
    minutes = sum(question.seconds for question in questions) / pool.cores / 60
    further = ", and a few times that if verdicts need further nulls" if batch.is_many else ""
    if minutes > 2 and not observable:
        lines.append(f"This may take {minutes:.0f} minutes{further}.")
    return lines


def _compared(
    entry: Entry, comparison_of: Callable[[Model], Comparison], keys: _Keys
) -> tuple[Comparison, dict[str, pd.DataFrame], list[str]]:
    """Compare one network. Its tables begin with the columns that the pipeline's tables have."""
    comparison = comparison_of(entry.mutant)
    tables, cautions = comparison.tables()
    if keys.rarity is not None:
        from edgechaos.comparison.rarity import add_rarity  # it loads scipy

        cautions += add_rarity(comparison, tables, keys.rarity, keys.rarity_minutes)
    table = tables["wirings"]
    name = "your observable" if comparison.observable else entry.model.name
    if entry.experiment.fix:
        intact = comparison_of(entry.model)
        (row,) = intact.rows(intact.question.nulls[0], intact.nulls.quantities, range(1))
        for end in ("", "_err"):
            table[f"wild_type{end}"] = [row[quantity + end] for quantity in table.quantity]
        name += f", with {', '.join(entry.experiment.mutation)}"
    table["model"], links = name, entry.mutant.network.links
    first = {"N": links.nodes, "k": links.most_inputs, **entry.model.labels, "variant": BASE}
    for kind, own in tables.items():
        columns = {**first, "wiring": entry.name, **dict(own.items()), "file": entry.file}
        tables[kind] = pd.DataFrame(columns)
    return comparison, tables, cautions


def _draw(tables: Mapping[str, pd.DataFrame]) -> "Figure":
    from edgechaos.comparison.figure import draw  # matplotlib is slow to load

    return draw(**tables)
