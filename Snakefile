import sys
from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")
sys.path.insert(0, str(Path(workflow.basedir, "workflow", "scripts")))

from edgechaos.planning import session

# config/config.yaml, under any --configfile, checked before any job starts
plan = session.WorkflowPlan(workflow)
shell.prefix(session.shell_prefix(plan))


report: "workflow/report/workflow.rst"


rule all:
    input:
        plan.targets(),


include: "workflow/rules/common.smk"
include: "workflow/rules/weights.smk"
include: "workflow/rules/production.smk"
include: "workflow/rules/reweighting.smk"
include: "workflow/rules/scaling.smk"
include: "workflow/rules/annealing.smk"
include: "workflow/rules/claims.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/studies.smk"


onstart:
    session.begin(workflow, plan)


onsuccess:
    session.closing_words(plan)
