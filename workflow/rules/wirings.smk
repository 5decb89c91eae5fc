rule given:
    """The network in a file, if it has weights, with its λ and γ."""
    output:
        **writes("given"),
    params:
        job=settings("weights", "entries"),
    shell:
        JOB


rule comparison:
    """One wiring, ranked among its rewirings."""
    output:
        **writes("ranks", "rewired", "knockouts"),
    priority: 1  # the answer comes before the sampling
    params:
        job=settings("question"),
    shell:
        JOB


rule wirings:
    """The comparisons of all wirings."""
    input:
        **reads("ranks", "rewired", "knockouts"),
    output:
        **writes("wirings", "rewirings", "links", "nodes"),
    priority: 1
    params:
        job=settings("names"),
    shell:
        JOB


rule draw_wirings:
    """Each wiring among its rewirings, and its most critical links."""
    input:
        **reads("wirings", "rewirings", "links"),
    output:
        **writes("wirings", caption="../report/wirings.rst"),
    priority: 1
    params:
        job=settings("style"),
    shell:
        JOB
