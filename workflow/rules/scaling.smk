rule scaling:
    """Linear and quadratic fits of log P(λ<0) against N."""
    input:
        **reads("stable_fraction"),
    output:
        **writes("scaling"),
    params:
        job=settings("series"),
    shell:
        JOB
