import sys
from pathlib import Path

from snakemake.utils import min_version

min_version("9.0.1")
HERE = Path(workflow.snakefile).parent
sys.path.insert(0, str(HERE / "workflow/scripts"))

from edgechaos.pipeline.snakefile import Pipeline

# Checks the config, and knows the cases and replicas that it asks for.
pipeline = Pipeline(config, HERE, workflow.basedir)


report: "workflow/report/workflow.rst"


wildcard_constraints:
    run=pipeline.run_names,
    case=r"N\d+_k\d+_[^/]+",
    replica=r"\d+",


rule all:
    input:
        pipeline.targets(),


include: "workflow/rules/common.smk"
include: "workflow/rules/sampling.smk"
include: "workflow/rules/density.smk"
include: "workflow/rules/robustness.smk"
include: "workflow/rules/rare.smk"
include: "workflow/rules/annealing.smk"
include: "workflow/rules/long_run.smk"
include: "workflow/rules/claims.smk"
include: "workflow/rules/wirings.smk"
include: "workflow/rules/studies/calibration.smk"
include: "workflow/rules/studies/large.smk"
include: "workflow/rules/studies/models.smk"
include: "workflow/rules/studies/parameters.smk"
include: "workflow/rules/studies/protocol.smk"
include: "workflow/rules/studies/survey.smk"
include: "workflow/rules/studies/topology.smk"


# Rules of your own can go here. The default profile reruns them only for a newer input, so after
# editing one, run it with `--forcerun <rule>`. See "Rules of your own" in docs/running.md.


onstart:
    pipeline.start()


onsuccess:
    pipeline.finish(succeeded=True)


onerror:
    pipeline.finish(succeeded=False)
