"""Does robustness put real gene networks at the edge? Asked of a folder of Boolean models."""

from typing import Annotated

from edgechaos.pipeline import cost
from edgechaos.pipeline.cases import Case, Run
from edgechaos.pipeline.job import Job
from edgechaos.pipeline.stage import CaseStage
from edgechaos.pipeline.summary import Drawing, Summary
from edgechaos.stages.wirings import Recorded, question_in


class Selecting(CaseStage):
    """One model's own regime, and that of a null of it that is selected for robustness."""

    name = "selection"
    writes = ("selected",)
    changes = ("selection uses the paper's annealer, with one set of starts",)
    uses_pandas = True

    wired: Annotated[None, lambda case: None] = None  # the question has the links
    question: Annotated[Recorded, Recorded.of_case]
    sweeps: Annotated[int, "survey.sweeps"]

    @staticmethod
    def cases(run: Run) -> dict[str, Case]:
        return run.compared if run.config.study == "survey" else {}

    @classmethod
    def seconds(cls, case: Case) -> float:
        moves, question = case.config.survey.sweeps * case.N, question_in(case)
        return cost.START_SECONDS + moves * question.seconds / question.budget.rewirings / 4

    def run(self, job: Job) -> None:
        from edgechaos.studies.survey.selected import real_and_selected

        job.write("selected", real_and_selected(self.question.question, self.sweeps, job.drive))


class Tables(Summary):
    name = "survey_tables"
    about = "wirings"
    reads = ("selected", "wirings", "nodes")
    writes = ("survey", "survey_models", "survey_claims")
    function = "studies.survey.tables:tables"


class Figure(Drawing):
    name = "draw_survey"
    about = "wirings"
    reads = ("survey", "survey_models")
    writes = ("survey",)
    function = "studies.survey.figure:draw"
