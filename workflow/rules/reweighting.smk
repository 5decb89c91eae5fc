rule reweight:
    """D(λ) and P(λ<0), with errors and a verdict on convergence."""
    input:
        plan.of_all_cases("weights"),
        plan.of_all_cases("production", "histogram"),
        plan.of_all_cases("tail"),
    output:
        table("stable_fraction"),
        table("density"),
        table("convergence"),
        table("jackknife"),
    log:
        log_of("reweight"),
    benchmark:
        timing_of("reweight")
    localrule: True
    conda:
        ENV
    params:
        job=plan.job("reweight"),
    shell:
        JOB


rule joint:
    """D(λ, γ), and where the networks of small γ lie."""
    input:
        table("jackknife"),
        plan.of_all_cases("gamma"),
    output:
        table("joint_density"),
        table("small_gamma"),
        table("networks"),
    log:
        log_of("joint"),
    benchmark:
        timing_of("joint")
    localrule: True
    conda:
        ENV
    params:
        job=plan.job("joint"),
    shell:
        JOB


rule cross_check:
    """P(λ<0) beside direct sampling."""
    input:
        table("stable_fraction"),
        plan.of_all_cases("direct"),
    output:
        table("cross_check"),
    log:
        log_of("cross_check"),
    benchmark:
        timing_of("cross_check")
    localrule: True
    conda:
        ENV
    params:
        job=plan.job("cross_check"),
    shell:
        JOB
