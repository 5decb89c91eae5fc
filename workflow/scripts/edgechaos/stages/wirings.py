"""A user's wirings against chance."""

from dataclasses import dataclass, fields
from typing import Annotated, Any

import numpy as np

from edgechaos.comparison.budget import Budget, Question
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.network import Network
from edgechaos.pipeline import cost
from edgechaos.pipeline.cases import Case, Run
from edgechaos.pipeline.job import Job
from edgechaos.pipeline.stage import CaseStage, Stage
from edgechaos.pipeline.summary import Drawing


class Given(CaseStage):
    """The very network in a file, with its λ and γ. It has no row if the file has no weights."""

    name = "given"
    about = "wirings"
    writes = ("given",)
    kernels = ("lambda", "gamma")
    target = True

    weights: Annotated[Any, lambda case: case.file.weights]
    entries: Annotated[str, "gamma.entries"]

    @staticmethod
    def cases(run: Run) -> dict[str, Case]:
        return {name: case for name, case in run.wired.items() if case.file}

    def run(self, job: Job) -> None:
        from edgechaos.models.maps.lyapunov import exponents
        from edgechaos.models.maps.sensitivity import sensitivities

        network = self.landscape().draw(1, job.rng()).members
        for row, sizes in enumerate(self.weights or ()):
            drawn = network.weights[0, row, : len(sizes)]
            drawn[:] = np.copysign(np.divide(sizes, sum(sizes)), drawn)
        network = network.take(np.arange(1 if self.weights else 0))
        columns = {"lambda": exponents(self.dynamics, network)}
        columns["gamma"] = sensitivities(self.dynamics, network, self.entries == "links")
        job.write("given", {**columns, **network.columns()})


def question_of(case: Case) -> Question:
    config = case.config
    budget = Budget(
        keep=config.comparison.keep,
        rewirings=config.comparison.rewirings,
        draws=config.comparison.draws,
        long_steps=config.long_run.steps,
        threshold=config.long_run.threshold,
        entries=config.gamma.entries,
        seed=config.seed,
    )
    network = Network.of(case.file)
    return Question(network, None if network.rules else config.dynamics, budget)


def _fields(value: Any, kind: type) -> dict[str, Any]:
    return {field.name: getattr(value, field.name) for field in fields(kind)}


@dataclass(frozen=True, kw_only=True)
class Recorded(Network, Budget):
    """A question with all its fields side by side, as stored records have them."""

    dynamics: Dynamics | None

    @staticmethod
    def of_case(case: Case) -> "Recorded":
        asked = question_of(case)
        own = _fields(asked.network, Network) | _fields(asked.budget, Budget)
        return Recorded(**own, dynamics=asked.dynamics)

    @property
    def question(self) -> Question:
        network, budget = Network(**_fields(self, Network)), Budget(**_fields(self, Budget))
        return Question(network, self.dynamics, budget)


class Comparison(CaseStage):
    """One wiring, ranked among its rewirings."""

    name = "comparison"
    writes = ("ranks", "rewired", "knockouts", "lost_genes", "rungs")
    uses_pandas = True
    changes = ("a verdict is explained, and links and genes are ranked against the rewirings",)

    wired: Annotated[None, lambda case: None] = None  # the question has the links
    question: Annotated[Recorded, Recorded.of_case]

    @staticmethod
    def cases(run: Run) -> dict[str, Case]:
        return run.compared

    @classmethod
    def seconds(cls, case: Case) -> float:
        return cost.START_SECONDS + 2 * question_of(case).seconds

    def run(self, job: Job) -> None:
        from edgechaos.comparison import chance, report, wording
        from edgechaos.threads import Pool

        question = self.question.question
        with job.journal() as journal:
            tables = chance.Comparison(question, Pool(say=job.say), journal).tables()
        notes = list(report.remarks(tables, question))
        for kind, table in zip(self.writes, tables.by_name().values(), strict=True):
            if question.dynamics is None:  # the config's map has no part
                table = table.assign(a=np.nan, epsilon=np.nan)
            job.write(kind, table, notes=notes, method=wording.method(question))


class Wirings(Stage):
    """The comparisons of all wirings, gathered and corrected for their number."""

    name = about = "wirings"
    reads = Comparison.writes
    writes = ("wirings", "rewirings", "links", "nodes", "genes", "ladder")
    changes = (
        "a wiring is ranked among single rewirings, from any initial state",
        "verdicts are also corrected for the number of wirings",
    )

    names: Annotated[dict[str, Any], lambda run: {n: w.names for n, w in run.wirings.items()}]
    model: Annotated[str, lambda run: run.files.model]
    in_folders: Annotated[dict[str, str], lambda run: run.files.in_folders] = {}  # noqa: RUF012

    def run(self, job: Job) -> None:
        import pandas as pd

        from edgechaos.comparison import collection, report

        said = {name: x.summary for name, x in zip(self.names, job.read("ranks"), strict=True)}
        table = collection.corrected(job.table("ranks")).assign(model=self.model)
        if self.in_folders:
            table["file"] = [self.in_folders.get(name, "") for name in table.wiring]
        words = [f"Against chance, under {self.model}."]
        for name in [name for name in self.names if name not in self.in_folders]:
            words.append(f"{name} against chance: {said[name]['method']}")
            words += report.verdicts(table[table.wiring == name])
            words += [f"  {note}" for note in said[name]["notes"]]
        if len(self.names) > 1 or self.in_folders:
            words += report.on_collection(table)
        job.write("wirings", table, notes={name: said[name]["notes"] for name in said}, words=words)
        for whole, part in zip(
            ("rewirings", "links", "genes", "ladder"), self.reads[1:], strict=True
        ):
            job.write(whole, job.table(part))
        nodes = [(wiring, *node) for wiring, own in self.names.items() for node in enumerate(own)]
        job.write("nodes", pd.DataFrame(nodes, columns=["wiring", "node", "name"]))


class WiringsFigure(Drawing):
    name = "draw_wirings"
    about = "wirings"
    reads = ("wirings", "rewirings", "links", "genes", "ladder")
    optional = ("genes", "ladder")
    writes = ("wirings",)
    function = "comparison.figure:draw"
    changes = (
        "it shows each wiring among its rewirings, and its critical links",
        "it shows the teams, and many wirings at a glance",
    )
