rule production:
    """One replica's multicanonical run."""
    input:
        of_case("weights"),
        of_replica("pilot_samples"),
    output:
        of_replica("histogram"),
        of_replica("trace"),
        of_replica("samples"),
    log:
        log_of("production/{case}/{replica}"),
    benchmark:
        timing_of("production/{case}/{replica}")
    conda:
        ENV
    resources:
        mem_mb=plan.megabytes("production"),
        runtime=plan.minutes("production"),
    params:
        job=plan.job("production"),
    shell:
        JOB


rule tail:
    """Splitting from one replica's stable networks to the end of the window."""
    input:
        of_replica("samples"),
    output:
        of_replica("tail"),
        of_replica("tail_samples"),
    log:
        log_of("tail/{case}/{replica}"),
    benchmark:
        timing_of("tail/{case}/{replica}")
    conda:
        ENV
    resources:
        mem_mb=plan.megabytes("tail"),
        runtime=plan.minutes("tail"),
    params:
        job=plan.job("tail"),
    shell:
        JOB


rule gamma:
    """γ of one replica's stored networks."""
    input:
        plan.stored_networks,
    output:
        of_replica("gamma"),
        of_replica("horizon"),
    log:
        log_of("gamma/{case}/{replica}"),
    benchmark:
        timing_of("gamma/{case}/{replica}")
    conda:
        ENV
    resources:
        mem_mb=plan.megabytes("gamma"),
        runtime=plan.minutes("gamma"),
    params:
        job=plan.job("gamma"),
    shell:
        JOB


rule direct:
    """Direct sampling, where stable networks are common enough."""
    input:
        of_case("weights"),
    output:
        of_case("direct"),
    log:
        log_of("direct/{case}"),
    benchmark:
        timing_of("direct/{case}")
    conda:
        ENV
    resources:
        mem_mb=plan.megabytes("direct"),
        runtime=plan.minutes("direct"),
    params:
        job=plan.job("direct"),
    shell:
        JOB
