rule large_tables:
    """The largest sizes against the laws fitted to the rest."""
    input:
        **reads("stable_fraction", "cross_check"),
    output:
        **writes("large", "large_claims"),
    params:
        job=settings("series"),
    shell:
        JOB


rule draw_large:
    """Figure 2, extended."""
    input:
        **reads("large"),
    output:
        **writes("large", caption=caption("large"), category="Studies"),
    params:
        job=settings("style"),
    shell:
        JOB
