rule parameters_tables:
    """P(λ<0) and the place of the small-γ networks, over a and ε."""
    input:
        **reads("stable_fraction", "small_gamma"),
    output:
        **writes("parameters", "parameters_claims"),
    params:
        job=settings("small"),
    shell:
        JOB


rule draw_parameters:
    """The phase map, and the map of the small-γ networks."""
    input:
        **reads("parameters"),
    output:
        **writes("parameters", caption=caption("parameters"), category="Studies"),
    params:
        job=settings("style"),
    shell:
        JOB
