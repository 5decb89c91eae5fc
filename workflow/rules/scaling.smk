rule scaling:
    """Linear and quadratic fits of log P(λ<0) against N."""
    input:
        table("stable_fraction"),
    output:
        table("scaling"),
    log:
        log_of("scaling"),
    benchmark:
        timing_of("scaling")
    localrule: True
    conda:
        ENV
    params:
        job=plan.job("scaling"),
    shell:
        JOB
