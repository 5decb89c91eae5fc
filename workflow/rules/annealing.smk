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
        job=settings(),
    shell:
        JOB
