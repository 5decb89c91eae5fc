"""Does robustness put real gene networks at the edge? Asked of a folder of Boolean models."""

from typing import Annotated

from edgechaos.pipeline import cost
from edgechaos.pipeline.cases import Case, Run
from edgechaos.pipeline.job import Job
from edgechaos.pipeline.stage import CaseStage
from edgechaos.pipeline.summary import Drawing, Summary
from edgechaos.stages.wirings import Recorded, question_in
from edgechaos.studies.survey.effort import Effort


class _OfEachModel(CaseStage):
    uses_pandas = True

    wired: Annotated[None, lambda case: None] = None  # the question has the links
    question: Annotated[Recorded, Recorded.of_case]

    @staticmethod
    def cases(run: Run) -> dict[str, Case]:
        return run.compared if run.config.study == "survey" else {}


class Selecting(_OfEachModel):
    """One model's own regime, and that of a null of it that is selected for robustness."""

    name = "selection"
    writes = ("selected",)
    changes = (
        "selection uses the paper's annealer, with one set of starts",
        "a lost link reads as off and as on, and the rarity of `derrida` is measured",
    )

    sweeps: Annotated[int, "survey.sweeps"]
    rarity_minutes: Annotated[float, "survey.rarity_minutes"]

    @classmethod
    def seconds(cls, case: Case) -> float:
        survey, question = case.config.survey, question_in(case)
        selection = survey.sweeps * case.N * question.seconds / question.budget.rewirings / 4
        return cost.START_SECONDS + selection + 30 * survey.rarity_minutes

    def run(self, job: Job) -> None:
        from edgechaos.studies.survey.selected import real_and_selected

        table = real_and_selected(
            self.question.question, self.sweeps, self.rarity_minutes, job.drive
        )
        job.write("selected", table)


class Sampling(_OfEachModel):
    """Random rules on one model's wiring, with its function, its robustness, neither or both."""

    name = "ensembles"
    writes = ("chains",)

    chain_sweeps: Annotated[int, "survey.chain_sweeps"]
    max_minutes: Annotated[float, "survey.max_minutes"]

    @classmethod
    def seconds(cls, case: Case) -> float:
        survey, network = case.config.survey, question_in(case).network
        return cost.START_SECONDS + Effort(network, survey.chain_sweeps, survey.max_minutes).seconds

    def run(self, job: Job) -> None:
        from edgechaos.studies.survey.ensembles import Ensembles

        question = self.question.question
        effort = Effort(question.network, self.chain_sweeps, self.max_minutes)
        job.write("chains", Ensembles(question, effort, job.drive).table())


class Tables(Summary):
    name = "survey_tables"
    about = "wirings"
    reads = ("selected", "chains", "wirings", "nodes")
    writes = ("survey", "survey_models", "survey_ensembles", "survey_claims")
    function = "studies.survey.tables:tables"
    changes = ("the verdict rests on ensembles in equilibrium, and `damage` marks no edge",)


class Figure(Drawing):
    name = "draw_survey"
    about = "wirings"
    reads = ("survey", "survey_models", "survey_ensembles")
    optional = ("survey_ensembles",)
    writes = ("survey",)
    function = "studies.survey.figure:draw"
    changes = ("it shows the ensembles, and `damage` marks no edge",)
