rule uniform:
    """λ of the uniform all-to-all network."""
    output:
        table("uniform"),
    log:
        log_of("uniform"),
    benchmark:
        timing_of("uniform")
    localrule: True
    conda:
        ENV
    params:
        job=plan.job("uniform"),
    shell:
        JOB


rule claims:
    """A verdict on each claim of the paper."""
    input:
        table("stable_fraction"),
        table("density"),
        table("jackknife"),
        table("uniform"),
        table("annealing_runs"),
        plan.of_all_cases("gamma"),
        plan.of_all_cases("gamma", "horizon"),
    output:
        table("claims"),
    log:
        log_of("claims"),
    benchmark:
        timing_of("claims")
    localrule: True
    conda:
        ENV
    params:
        job=plan.job("claims"),
    shell:
        JOB


rule pages:
    """The claims and the convergence table, as pages of the report."""
    input:
        table("claims"),
        table("convergence"),
        table("cross_check"),
    output:
        report(
            "results/{run}/claims.html",
            "../report/claims.rst",
            category="Claims",
            labels={"table": "claims"},
        ),
        report(
            "results/{run}/convergence.html",
            "../report/convergence.rst",
            category="Claims",
            labels={"table": "convergence"},
        ),
    log:
        log_of("pages"),
    benchmark:
        timing_of("pages")
    localrule: True
    conda:
        ENV
    params:
        job=plan.job("pages"),
    shell:
        JOB
