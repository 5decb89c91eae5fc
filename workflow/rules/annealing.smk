rule annealing:
    """One simulated annealing of Γ."""
    output:
        **writes("annealing", "annealed"),
    params:
        job=settings("steps", "beta_slope", "quench", "draws", "norm", "entries"),
    shell:
        JOB


rule annealing_summary:
    """The outcome and the thinned path of each run."""
    input:
        **reads("annealing"),
    output:
        **writes("annealing_runs", "annealing_paths"),
    params:
        job=settings("resolution"),
    shell:
        JOB


rule example:
    """γ of the annealed networks, and the choice of Figure 5's."""
    input:
        **reads("networks", "annealed"),
    output:
        **writes("annealed_networks", "example"),
    params:
        job=settings("entries"),
    shell:
        JOB
