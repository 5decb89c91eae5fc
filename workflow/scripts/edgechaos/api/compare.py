"""`compare`, as a Python function and as a command: options in, and words and files out."""

import argparse
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, get_args

from edgechaos.api import options as shared
from edgechaos.api.asking import Answer, Asking
from edgechaos.api.subject import Subject
from edgechaos.comparison import report, wording
from edgechaos.comparison.budget import Budget, Question
from edgechaos.config.model import model_name
from edgechaos.config.schema import Gamma, LongRun
from edgechaos.config.wiring_file import ComparisonKeys, Keep, check_size
from edgechaos.pipeline.cases import BASE
from edgechaos.storage.journal import Journal

if TYPE_CHECKING:
    import networkx as nx

    from edgechaos.comparison.chance import Comparison, Tables


def compare(
    network: "str | os.PathLike[str] | nx.Graph | Iterable[Any]",
    *,
    fix: Mapping[Any, int] | None = None,
    keep: Keep = "degrees",
    rewirings: int = 199,
    draws: int | None = None,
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
    return_links: bool = False,
    return_all: bool = False,
) -> Any:
    """Rank a network among its rewirings: is it more stable or robust than chance, and why?

    The network and each rewiring are measured over random weights and initial states. At most 5 %
    of the networks that are themselves chance get any verdict of "higher" or "lower".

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
    return_links : bool
        Whether to return the table of links too.
    return_all : bool
        Whether to return a dict of all tables instead: wirings, which is the usual one, links,
        genes, ladder and rewirings. docs/own.md has their columns.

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
    request = Request(network, locals())  # each keyword is an option of the same name
    answer = request.from_python(out)
    table, introduction = answer.tables["wirings"], request.introduction()
    table.attrs["notes"] = [*introduction, *answer.notes]
    table.attrs["words"] = "\n".join([*introduction, *answer.lines])
    if return_all:
        return answer.tables
    return (table, answer.tables["links"]) if return_links else table


def add_flags(parser: argparse.ArgumentParser) -> None:
    shared.add_file_flags(parser, "compare")
    test = parser.add_argument_group("the comparison")
    test.add_argument(
        "--keep",
        choices=get_args(Keep),
        type=lambda text: text.replace("-", "_"),
        help="what the nulls keep (default: degrees, and then more, to explain a verdict)",
    )
    test.add_argument("--rewirings", metavar="COUNT", help="199 or more")
    test.add_argument("--draws", metavar="COUNT", help="for each wiring (default: by its size)")
    shared.add_model_flags(parser, usual="genes")
    shared.add_reading_flags(parser)


class _Options(ComparisonKeys, shared.Options):
    model: str = "genes"


class Request(Asking):
    name, options_type = "compare", _Options

    def question(self, subject: Subject) -> Question:
        budget = Budget(
            keep=self.options.keep,
            rewirings=self.options.rewirings,
            draws=self.options.draws,
            long_steps=LongRun().steps,
            threshold=LongRun().threshold,
            entries=Gamma().entries,
            seed=self.options.seed,
        )
        return Question(subject.wild_type.fixing(subject.fixed), subject.dynamics, budget)

    def check(self, subject: Subject) -> None:
        check_size(subject.wiring.sources)
        self.question(subject).network.check_null(self.options.keep)

    def variation(self) -> list[str]:
        words = [self.options.model, f"keep_{self.options.keep}"]
        return [word for word in words if word in ("rules", "keep_wiring", "keep_teams")]

    def _model_of(self, subject: Subject) -> str:
        mutation = f", with {', '.join(subject.mutation)}" if subject.fixed else ""
        return model_name(subject.dynamics) + mutation

    def introduction(self) -> list[str]:
        first, questions = self.subjects[0], list(map(self.question, self.subjects))
        lines = [f"{len(self.subjects)} networks.", *(f"  {note}" for note in self.doubts())]
        if not self.is_many:
            summary, *notes = first.wiring.notes
            lines = [f"{first.name}: {summary}", *(f"  {note}" for note in notes)]
        lines += first.on_the_map()
        if first.dynamics is None:
            lines.append("Model: its own Boolean rules, updating all nodes at once.")
        if first.fixed:
            lines.append(f"Held, and so without inputs: {', '.join(first.mutation)}.")
        lines.append(wording.method(questions[0], in_detail=not self.is_many))
        minutes = sum(question.seconds for question in questions) / self.options.pool.cores / 60
        further = ", and a few times that if verdicts need further nulls" if self.is_many else ""
        return lines + [f"This may take {minutes:.0f} minutes{further}."] * (minutes > 2)

    def _compared(self, subject: Subject, journal: Journal) -> tuple["Comparison", "Tables"]:
        """With the first columns that the pipeline's tables have."""
        from edgechaos.comparison.chance import Comparison  # these load numba
        from edgechaos.kernels.jit import compile_elsewhere

        question, pool = self.question(subject), self.options.pool
        if pool.cores > 1 and question.dynamics and question.allowance.gamma_draws:
            compile_elsewhere("edgechaos.models.maps.sparse.sensitivity", "stable_gamma")
        comparison = Comparison(question, pool, journal)
        tables = comparison.tables()
        if subject.fixed:
            intact = Comparison(replace(question, network=subject.wild_type), pool, journal)
            (row,) = intact.rows(question.nulls[0], intact.trial.quantities, range(1))
            for end in ("", "_err"):
                tables.wirings[f"wild_type{end}"] = [row[x + end] for x in tables.wirings.quantity]
        links, dynamics = question.network.links, subject.dynamics
        labels: dict[str, Any] = {"N": links.nodes, "k": links.most_inputs}
        labels |= {key: getattr(dynamics, key, float("nan")) for key in ("a", "epsilon")}
        tables.wirings["model"] = self._model_of(subject)
        return comparison, tables.labelled(
            labels | {"variant": BASE, "wiring": subject.name}, subject.file
        )

    def answer(self, journal: Journal) -> Answer:
        import pandas as pd

        from edgechaos.comparison import collection
        from edgechaos.comparison.chance import TABLES
        from edgechaos.comparison.figure import draw

        comparisons, each = zip(
            *self.each_answered(partial(self._compared, journal=journal)), strict=True
        )
        tables = {
            x: pd.concat([getattr(own, x) for own in each], ignore_index=True) for x in TABLES
        }
        table = collection.with_more_rewirings(tables["wirings"], tables["rewirings"], comparisons)
        tables["wirings"], cautions = table, each[0].cautions
        if self.is_many:
            named = zip(self.subjects, each, strict=True)
            cautions = [f"{x.name}: {note}" for x, own in named for note in own.cautions]
            lines = ["", *report.on_collection(table), *report.in_brief(cautions)]
        else:
            remarks = report.remarks(each[0], comparisons[0].question)
            lines = ["", *report.verdicts(table), "", *remarks]
        return Answer(tables, lines, partial(draw, **tables), cautions)
