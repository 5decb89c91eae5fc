rule long_orbits:
    """λ over the long run, for a sample of one case's networks with λ < 0."""
    input:
        **reads("samples"),
    output:
        **writes("long_orbits"),
    params:
        job=settings("steps", "networks"),
    shell:
        JOB


rule long_run:
    """The shares of them that stay stable, are marginal, and are chaotic."""
    input:
        **reads("stable_fraction", "long_orbits"),
    output:
        **writes("long_run"),
    params:
        job=settings("threshold", "replicas"),
    shell:
        JOB


rule horizon:
    """The long run of one replica's measured networks, and γ at longer horizons."""
    input:
        **reads("samples", "gamma"),
    output:
        **writes("lasting", "horizon"),
    params:
        job=settings("entries", "steps"),
    shell:
        JOB
