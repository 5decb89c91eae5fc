rule fig1_density:
    """D(λ) for each k."""
    input:
        **reads("density", "stable_fraction"),
    output:
        **writes("fig1_density", caption="../report/density.rst"),
    params:
        job=settings("style", "series"),
    shell:
        JOB


rule fig2_scaling:
    """P(λ<0) against N."""
    input:
        **reads("stable_fraction", "scaling"),
    output:
        **writes("fig2_scaling", caption="../report/scaling.rst"),
    params:
        job=settings("style", "series"),
    shell:
        JOB


rule fig3_joint_density:
    """D(λ, γ)."""
    input:
        **reads("small_gamma", "joint_density", "stable_fraction"),
    output:
        **writes("fig3_joint_density", caption="../report/joint_density.rst"),
    params:
        job=settings("style", "small"),
    shell:
        JOB


rule fig4_annealing:
    """Γ and λ during annealing."""
    input:
        **reads("annealing_paths"),
    output:
        **writes("fig4_annealing", caption="../report/annealing.rst"),
    params:
        job=settings("style"),
    shell:
        JOB


rule fig5_network:
    """A network of small γ."""
    input:
        **reads("example"),
    output:
        **writes("fig5_network", caption="../report/network.rst"),
    params:
        job=settings("style"),
    shell:
        JOB


rule diagnostics:
    """One case's weights, histograms, walks and replicas."""
    input:
        **reads("pilot", "weights", "histogram", "trace", "tail"),
    output:
        **writes("diagnostics", caption="../report/diagnostics.rst", category="Diagnostics"),
    params:
        job=settings("style", "window", "convergence"),
    shell:
        JOB


rule draw_long_run:
    """What λ < 0 means in the long run."""
    input:
        **reads("long_run"),
    output:
        **writes("long_run", caption="../report/long_run.rst"),
    params:
        job=settings("style", "series"),
    shell:
        JOB
