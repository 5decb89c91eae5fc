# The few helpers that the rules use. Each rule runs the stage of its name, which is the class in
# workflow/scripts/edgechaos/stages/ or studies/ that has that `name`.
#
# {run} is the config's `name`. A {case} is one size or one wiring under one model, such as
# N10_k2_a1.8_eps0.1, and a {replica} is one of its independent repeats.

import shlex
import sys

from edgechaos.fingerprint import PACKAGE

PYTHON = shlex.join(["env", f"PYTHONPATH={PACKAGE.parent}", sys.executable])
ARGUMENTS = "{params.job:q} --input {input:q} --output {output:q} --log {log:q} 2>> {log:q}"
JOB = f"exec {PYTHON} -m edgechaos.pipeline {ARGUMENTS}"
# A cluster profile's account and the like, in a form that Snakemake does not add up over a group.
SITE = pipeline.site_resources


def each(pattern, chosen_by=None):
    """List the files of a pattern, for every case and replica that the config gives them.

    A job that has a case or a replica of its own gets only those, unless its stage chooses others.
    """
    return lambda wildcards: pipeline.paths(pattern, wildcards, chosen_by)


def stamp(stage):
    """Give an input that counts as new only when the record in a stored output is out of date."""

    def path(wildcards):
        used, known = getattr(rules, stage), dict(wildcards.items(), allow_missing=True)
        outputs, logs = expand(used.output, **known), expand(used.log, **known)
        return pipeline.stamp(stage, wildcards, outputs, logs)

    return path


def settings(stage, keys=None):
    """Give the job, as JSON, the settings that its stage declares. Older rules also pass keys."""
    return lambda wildcards, input, output: pipeline.description(stage, wildcards, input, output)


def minutes(stage):
    """Ask for the time that the stage estimates, within the profile's max_runtime."""
    return lambda wildcards, attempt: pipeline.minutes(stage, wildcards, attempt)


def megabytes(stage):
    """Ask for the memory that the size of the case needs, within the profile's max_mem_mb."""
    return lambda wildcards, attempt: pipeline.megabytes(stage, wildcards, attempt)
