"""The stages that compare a user's wirings with chance."""

from dataclasses import dataclass, fields
from typing import Annotated, Any

import numpy as np

from edgechaos.comparison.budget import Budget, Question, question_of
from edgechaos.models.map_model import MapModel
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.rule_model import RuleModel
from edgechaos.network import Network, scaled
from edgechaos.pipeline import cost
from edgechaos.pipeline.cases import Case, Run
from edgechaos.pipeline.files import question_under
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
            drawn[:] = np.copysign(scaled(sizes), drawn)
        network = network.take(np.arange(1 if self.weights else 0))
        columns = {"lambda": exponents(self.dynamics, network)}
        columns["gamma"] = sensitivities(self.dynamics, network, self.entries == "links")
        job.write("given", {**columns, **network.columns()})


def question_in(case: Case) -> Question:
    assert case.file
    return question_under(case.config, case.file)


def _fields(value: Any, kind: type) -> dict[str, Any]:
    return {field.name: getattr(value, field.name) for field in fields(kind) if field.compare}


@dataclass(frozen=True, kw_only=True)
class Recorded(Network, Budget):
    """A question with all its fields side by side, as stored records have them."""

    dynamics: Dynamics | None

    @staticmethod
    def of_case(case: Case) -> "Recorded":
        asked = question_in(case)
        own = _fields(asked.network, Network) | _fields(asked.budget, Budget)
        return Recorded(**own, dynamics=getattr(asked.model, "dynamics", None))

    @property
    def question(self) -> Question:
        network, budget = Network(**_fields(self, Network)), Budget(**_fields(self, Budget))
        model = MapModel(network, self.dynamics) if self.dynamics else RuleModel(network)
        return question_of(model, budget)


class Comparison(CaseStage):
    """One wiring, ranked among its rewirings."""

    name = "comparison"
    writes = ("ranks", "rewired", "knockouts", "lost_genes", "rungs")
    uses_pandas = True
    changes = ("a verdict is explained, and links and genes are ranked against the rewirings",)

    wired: Annotated[None, lambda case: None] = None  # the question has the links
    question: Annotated[Recorded, Recorded.of_case]
    constants_revision: Annotated[int, lambda case: 1 + case.file.has_constants] = 1

    @staticmethod
    def cases(run: Run) -> dict[str, Case]:
        return run.compared

    @classmethod
    def seconds(cls, case: Case) -> float:
        return cost.START_SECONDS + 2 * question_in(case).seconds

    def run(self, job: Job) -> None:
        import pandas as pd

        from edgechaos.comparison import chance, wording
        from edgechaos.threads import Pool

        question = self.question.question
        with job.journal() as journal:
            tables, cautions = chance.Comparison(question, Pool(say=job.say), journal).tables()
        notes = [*cautions, *wording.remarks(tables, question)]
        for kind, table in zip(self.writes, tables.values(), strict=True):
            columns = {**question.model.labels, **dict(table.items())}  # rules have no a or ε
            job.write(kind, pd.DataFrame(columns), notes=notes, method=wording.method(question))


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

        from edgechaos.comparison import collection, ranking, wording

        said = {name: x.summary for name, x in zip(self.names, job.read("ranks"), strict=True)}
        table = ranking.corrected(job.table("ranks")).assign(model=self.model)
        if self.in_folders:
            table["file"] = [self.in_folders.get(name, "") for name in table.wiring]
        words = [f"Against chance, under {self.model}."]
        for name in [name for name in self.names if name not in self.in_folders]:
            words.append(f"{name} against chance: {said[name]['method']}")
            words += wording.verdicts(table[table.wiring == name])
            words += [f"  {note}" for note in said[name]["notes"]]
        if len(self.names) > 1 or self.in_folders:
            words += collection.verdicts(table)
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

    def arguments(self, job: Job) -> dict[str, Any]:
        """Add the tails, which only a folder that `compare` wrote can have."""
        return super().arguments(job) | ({"tails": job.table("tails")} if job.read("tails") else {})
