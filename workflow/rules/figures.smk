rule fig1_density:
    """D(λ) for each k."""
    input:
        table("density"),
        table("stable_fraction"),
    output:
        figure("fig1_density", "density"),
    log:
        log_of("fig1_density"),
    benchmark:
        timing_of("fig1_density")
    localrule: True
    conda:
        ENV
    params:
        job=plan.job("draw", figure="density"),
    shell:
        JOB


rule fig2_scaling:
    """P(λ<0) against N."""
    input:
        table("stable_fraction"),
        table("scaling"),
    output:
        figure("fig2_scaling", "scaling"),
    log:
        log_of("fig2_scaling"),
    benchmark:
        timing_of("fig2_scaling")
    localrule: True
    conda:
        ENV
    params:
        job=plan.job("draw", figure="scaling"),
    shell:
        JOB


rule fig3_joint_density:
    """D(λ, γ)."""
    input:
        table("joint_density"),
        table("small_gamma"),
        table("stable_fraction"),
    output:
        figure("fig3_joint_density", "joint_density"),
    log:
        log_of("fig3_joint_density"),
    benchmark:
        timing_of("fig3_joint_density")
    localrule: True
    conda:
        ENV
    params:
        job=plan.job("draw", figure="joint_density"),
    shell:
        JOB


rule fig4_annealing:
    """Γ and λ during annealing."""
    input:
        table("annealing_paths"),
    output:
        figure("fig4_annealing", "annealing"),
    log:
        log_of("fig4_annealing"),
    benchmark:
        timing_of("fig4_annealing")
    localrule: True
    conda:
        ENV
    params:
        job=plan.job("draw", figure="annealing"),
    shell:
        JOB


rule fig5_network:
    """A network of small γ."""
    input:
        table("networks"),
    output:
        figure("fig5_network", "network"),
    log:
        log_of("fig5_network"),
    benchmark:
        timing_of("fig5_network")
    localrule: True
    conda:
        ENV
    params:
        job=plan.job("draw", figure="network"),
    shell:
        JOB


rule diagnostics:
    """One case's weights, histograms, walks and replicas."""
    input:
        of_case("weights"),
        plan.of_case("production", "histogram"),
        plan.of_case("production", "trace"),
        plan.of_case("tail", "tail"),
    output:
        figure("diagnostics/{case}", "diagnostics", "Diagnostics", "{case}"),
    log:
        log_of("diagnostics/{case}"),
    benchmark:
        timing_of("diagnostics/{case}")
    localrule: True
    conda:
        ENV
    params:
        job=plan.job("diagnostics"),
    shell:
        JOB
