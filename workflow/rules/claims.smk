rule uniform:
    """λ of the uniform all-to-all network."""
    output:
        **writes("uniform"),
    params:
        job=settings(),
    shell:
        JOB


rule links_only:
    """γ over the links alone, for the stable networks of Figure 5's size."""
    input:
        **reads("networks"),
    output:
        **writes("links_only"),
    params:
        job=settings(),
    shell:
        JOB


rule claims:
    """A verdict on each claim of the paper."""
    input:
        **reads(
            "stable_fraction",
            "density",
            "jackknife",
            "long_run",
            "uniform",
            "small_gamma",
            "networks",
            "lasting",
            "horizon",
            "annealing_runs",
            "annealed_networks",
            "links_only",
            "edge_distance",
            "direct_gamma",
        ),
    output:
        **writes("claims"),
    params:
        job=settings("series", "small", "threshold", "resolution"),
    shell:
        JOB


rule pages:
    """The claims and the convergence table, as pages of the report."""
    input:
        **reads("claims", "convergence", "cross_check"),
    output:
        **writes("claims", "convergence", caption="../report/{}.rst", category="Claims"),
    params:
        job=settings(),
    shell:
        JOB
