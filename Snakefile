import sys
from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")
sys.path.insert(0, str(Path(workflow.snakefile).parent / "workflow/scripts"))

from edgechaos.engine.bridge import Bridge

# Checks the config. Gives each rule the paths, settings, log and resources of its stage.
bridge = Bridge(workflow)
reads, writes, settings, JOB = bridge.reads, bridge.writes, bridge.settings, bridge.command


report: "workflow/report/workflow.rst"


wildcard_constraints:
    run=bridge.run_names,
    case=r"N\d+_k\d+_[^/]+",
    replica=r"\d+",


rule all:
    input:
        bridge.targets(),


include: "workflow/rules/weights.smk"
include: "workflow/rules/production.smk"
include: "workflow/rules/reweighting.smk"
include: "workflow/rules/scaling.smk"
include: "workflow/rules/long_run.smk"
include: "workflow/rules/annealing.smk"
include: "workflow/rules/claims.smk"
include: "workflow/rules/wirings.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/studies.smk"
