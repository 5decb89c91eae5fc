rule given:
    """λ and γ of the network in a file, if it has weights."""
    output:
        **writes("given"),
    params:
        job=settings("weights", "entries"),
    shell:
        JOB


rule wirings:
    """Each wiring against its null model."""
    input:
        **reads("stable_fraction", "jackknife", "gamma", "given"),
    output:
        **writes("wirings", "nodes"),
    params:
        job=settings("names"),
    shell:
        JOB


rule draw_wirings:
    """Their D(λ) and γ, side by side."""
    input:
        **reads("density", "networks", "wirings"),
    output:
        **writes("wirings", caption="../report/wirings.rst"),
    params:
        job=settings("style"),
    shell:
        JOB
