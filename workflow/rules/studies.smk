from edgechaos.config.schema import STUDIES

for study in STUDIES:

    rule:
        name:
            study
        input:
            lambda wildcards, study=study: plan.targets(study),


rule repeat:
    """All the sampling of one case again, under another seed."""
    output:
        of_replica("repeat"),
        of_replica("repeat_density"),
    log:
        log_of("repeat/{case}/{replica}"),
    benchmark:
        timing_of("repeat/{case}/{replica}")
    conda:
        ENV
    resources:
        mem_mb=plan.megabytes("repeat"),
        runtime=plan.minutes("repeat"),
    params:
        job=plan.job("repeat"),
    shell:
        JOB


rule calibration_tables:
    """The scatter between seeds, against the quoted errors."""
    input:
        plan.of_all_cases("repeat"),
        plan.of_all_cases("repeat", "repeat_density"),
    output:
        table("calibration"),
        table("calibration_density"),
        table("calibration_claims"),
    log:
        log_of("calibration_tables"),
    benchmark:
        timing_of("calibration_tables")
    localrule: True
    conda:
        ENV
    params:
        job=plan.job("calibration"),
    shell:
        JOB


rule parameters_tables:
    """P(λ<0) and the place of the small-γ networks, over a and ε."""
    input:
        table("stable_fraction"),
        table("small_gamma"),
    output:
        table("parameters"),
        table("parameters_claims"),
    log:
        log_of("parameters_tables"),
    benchmark:
        timing_of("parameters_tables")
    localrule: True
    conda:
        ENV
    params:
        job=plan.job("parameters"),
    shell:
        JOB


rule attractors:
    """The topology and attractor of one replica's stored networks."""
    input:
        of_replica("gamma"),
    output:
        of_replica("features"),
    log:
        log_of("attractors/{case}/{replica}"),
    benchmark:
        timing_of("attractors/{case}/{replica}")
    conda:
        ENV
    resources:
        mem_mb=plan.megabytes("attractors"),
        runtime=plan.minutes("attractors"),
    params:
        job=plan.job("attractors"),
    shell:
        JOB


rule topology_tables:
    """Small γ against large γ, and stable networks against the prior."""
    input:
        table("stable_fraction"),
        table("jackknife"),
        plan.of_all_cases("attractors", "features"),
    output:
        table("topology"),
        table("topology_claims"),
    log:
        log_of("topology_tables"),
    benchmark:
        timing_of("topology_tables")
    localrule: True
    conda:
        ENV
    params:
        job=plan.job("topology"),
    shell:
        JOB


rule protocol_tables:
    """Each variant of the protocol against the base."""
    input:
        table("stable_fraction"),
        table("small_gamma"),
        table("annealing_runs"),
    output:
        table("protocol"),
        table("protocol_claims"),
    log:
        log_of("protocol_tables"),
    benchmark:
        timing_of("protocol_tables")
    localrule: True
    conda:
        ENV
    params:
        job=plan.job("protocol"),
    shell:
        JOB


rule large_tables:
    """The largest sizes against the laws fitted to the rest."""
    input:
        table("stable_fraction"),
    output:
        table("large"),
        table("large_claims"),
    log:
        log_of("large_tables"),
    benchmark:
        timing_of("large_tables")
    localrule: True
    conda:
        ENV
    params:
        job=plan.job("large"),
    shell:
        JOB


rule draw_calibration:
    """The estimates of every seed."""
    input:
        table("calibration"),
        table("calibration_density"),
    output:
        figure("calibration", "calibration", "Studies"),
    log:
        log_of("draw_calibration"),
    benchmark:
        timing_of("draw_calibration")
    localrule: True
    conda:
        ENV
    params:
        job=plan.job("draw", figure="calibration"),
    shell:
        JOB


rule draw_parameters:
    """The phase map, and the map of the small-γ networks."""
    input:
        table("parameters"),
    output:
        figure("parameters", "parameters", "Studies"),
    log:
        log_of("draw_parameters"),
    benchmark:
        timing_of("draw_parameters")
    localrule: True
    conda:
        ENV
    params:
        job=plan.job("draw", figure="parameters"),
    shell:
        JOB


rule draw_topology:
    """The size of each difference."""
    input:
        table("topology"),
    output:
        figure("topology", "topology", "Studies"),
    log:
        log_of("draw_topology"),
    benchmark:
        timing_of("draw_topology")
    localrule: True
    conda:
        ENV
    params:
        job=plan.job("draw", figure="topology"),
    shell:
        JOB


rule draw_protocol:
    """What each variant moves."""
    input:
        table("protocol"),
    output:
        figure("protocol", "protocol", "Studies"),
    log:
        log_of("draw_protocol"),
    benchmark:
        timing_of("draw_protocol")
    localrule: True
    conda:
        ENV
    params:
        job=plan.job("draw", figure="protocol"),
    shell:
        JOB


rule draw_large:
    """Figure 2, extended."""
    input:
        table("large"),
    output:
        figure("large", "large", "Studies"),
    log:
        log_of("draw_large"),
    benchmark:
        timing_of("draw_large")
    localrule: True
    conda:
        ENV
    params:
        job=plan.job("draw", figure="large"),
    shell:
        JOB
