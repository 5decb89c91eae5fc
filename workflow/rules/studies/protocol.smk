rule protocol_tables:
    """Each variant of the protocol against the base."""
    input:
        **reads("stable_fraction", "small_gamma", "annealing_runs"),
    output:
        **writes("protocol", "protocol_claims"),
    params:
        job=settings("small"),
    shell:
        JOB


rule draw_protocol:
    """What each variant moves."""
    input:
        **reads("protocol"),
    output:
        **writes("protocol", caption=caption("protocol"), category="Studies"),
    params:
        job=settings("style"),
    shell:
        JOB
