rule pilot:
    """A replica's first estimate of D(λ), and starting points for its walkers."""
    output:
        of_replica("pilot"),
        of_replica("pilot_samples"),
    log:
        log_of("pilot/{case}/{replica}"),
    benchmark:
        timing_of("pilot/{case}/{replica}")
    conda:
        ENV
    resources:
        mem_mb=plan.megabytes("pilot"),
        runtime=plan.minutes("pilot"),
    params:
        job=plan.job("pilot"),
    shell:
        JOB


rule weights:
    """Frozen multicanonical weights, from the pooled pilots or from two smaller sizes."""
    input:
        plan.pooled_pilots,
        plan.smaller_walks,
    output:
        of_case("weights"),
    log:
        log_of("weights/{case}"),
    benchmark:
        timing_of("weights/{case}")
    localrule: not plan.active.config.weights.refinement
    conda:
        ENV
    resources:
        mem_mb=plan.megabytes("weights"),
        runtime=plan.minutes("weights"),
    params:
        job=plan.job("weights"),
    shell:
        JOB
