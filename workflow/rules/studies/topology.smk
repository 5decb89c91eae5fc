rule attractors:
    """The topology and attractor of one replica's stored networks."""
    input:
        **reads("gamma"),
    output:
        **writes("features"),
    params:
        job=settings(),
    shell:
        JOB


rule topology_tables:
    """Small γ against large γ, and stable networks against the prior."""
    input:
        **reads("stable_fraction", "jackknife", "features"),
    output:
        **writes("topology", "topology_claims"),
    params:
        job=settings("small"),
    shell:
        JOB


rule draw_topology:
    """The size of each difference."""
    input:
        **reads("topology"),
    output:
        **writes("topology", caption=caption("topology"), category="Studies"),
    params:
        job=settings("style"),
    shell:
        JOB
