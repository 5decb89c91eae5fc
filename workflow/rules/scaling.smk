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


rule edge_orbits:
    """The long run and γ of a sample of one case's networks with λ < 0."""
    input:
        **reads("weights", "samples", "tail_samples"),
    output:
        **writes("edge_orbits"),
    params:
        job=settings("steps", "entries", "has_gamma", "networks"),
    shell:
        JOB


rule edge_distance:
    """How far from the edge those lie that stay stable, and the law of that in N."""
    input:
        **reads("stable_fraction", "edge_orbits"),
    output:
        **writes("edge_distance", "edge_scaling", "edge_profile"),
    params:
        job=settings("series", "small", "threshold", "replicas"),
    shell:
        JOB


rule draw_edge_distance:
    """The distance from the edge against N, and its distribution."""
    input:
        **reads("edge_distance", "edge_scaling", "edge_profile"),
    output:
        **writes("edge_distance", caption="../report/edge_distance.rst"),
    params:
        job=settings("style", "series"),
    shell:
        JOB
