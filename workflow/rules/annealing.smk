rule annealing:
    """One simulated annealing of Γ."""
    output:
        of_replica("annealing"),
        of_replica("annealed"),
    log:
        log_of("annealing/{case}/{replica}"),
    benchmark:
        timing_of("annealing/{case}/{replica}")
    conda:
        ENV
    resources:
        mem_mb=plan.megabytes("annealing"),
        runtime=plan.minutes("annealing"),
    params:
        job=plan.job("annealing"),
    shell:
        JOB


rule annealing_summary:
    """The outcome and the thinned path of each run."""
    input:
        plan.of_all_cases("annealing"),
    output:
        table("annealing_runs"),
        table("annealing_paths"),
    log:
        log_of("annealing_summary"),
    benchmark:
        timing_of("annealing_summary")
    localrule: True
    conda:
        ENV
    params:
        job=plan.job("annealing_summary"),
    shell:
        JOB
