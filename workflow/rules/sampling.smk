# Sampling: how λ is spread over the networks of each case, far into its rare stable side.


rule pilot:
    """Make a replica's first estimate of D(λ), and starting points for its walkers."""
    input:
        stamp=stamp("pilot"),
    output:
        pilot="results/{run}/cases/{case}/pilot/{replica}.parquet",
        pilot_samples="results/{run}/cases/{case}/pilot_samples/{replica}.parquet",
    log:
        "results/{run}/logs/pilot/{case}/{replica}.log",
    benchmark:
        "results/{run}/timings/pilot/{case}/{replica}.tsv"
    group:
        "{run}_{case}"
    resources:
        **SITE,
        mem_mb=megabytes("pilot"),
        runtime=minutes("pilot"),
    params:
        job=settings("pilot"),
    shell:
        JOB


rule weights:
    """Fix the bias of the walks, from the pooled pilots or from two smaller sizes."""
    input:
        pilot=each("results/{run}/cases/{case}/pilot/{replica}.parquet", chosen_by="weights"),
        pilot_samples=each(
            "results/{run}/cases/{case}/pilot_samples/{replica}.parquet", chosen_by="weights"
        ),
        histogram=each(
            "results/{run}/cases/{case}/histogram/{replica}.parquet", chosen_by="weights"
        ),
        stamp=stamp("weights"),
    output:
        weights="results/{run}/cases/{case}/weights.parquet",
    log:
        "results/{run}/logs/weights/{case}.log",
    benchmark:
        "results/{run}/timings/weights/{case}.tsv"
    group:
        "{run}_{case}"
    resources:
        **SITE,
        mem_mb=megabytes("weights"),
        runtime=minutes("weights"),
    params:
        job=settings("weights"),
    shell:
        JOB


rule production:
    """Run one replica's multicanonical walk."""
    input:
        weights="results/{run}/cases/{case}/weights.parquet",
        pilot_samples="results/{run}/cases/{case}/pilot_samples/{replica}.parquet",
        stamp=stamp("production"),
    output:
        histogram="results/{run}/cases/{case}/histogram/{replica}.parquet",
        trace="results/{run}/cases/{case}/trace/{replica}.parquet",
        samples="results/{run}/cases/{case}/samples/{replica}.parquet",
    log:
        "results/{run}/logs/production/{case}/{replica}.log",
    benchmark:
        "results/{run}/timings/production/{case}/{replica}.tsv"
    group:
        "{run}_{case}"
    resources:
        **SITE,
        mem_mb=megabytes("production"),
        runtime=minutes("production"),
    params:
        job=settings("production"),
    shell:
        JOB


rule tail:
    """Go by splitting from one replica's stable networks to the end of the window."""
    input:
        samples="results/{run}/cases/{case}/samples/{replica}.parquet",
        stamp=stamp("tail"),
    output:
        tail="results/{run}/cases/{case}/tail/{replica}.parquet",
        tail_samples="results/{run}/cases/{case}/tail_samples/{replica}.parquet",
    log:
        "results/{run}/logs/tail/{case}/{replica}.log",
    benchmark:
        "results/{run}/timings/tail/{case}/{replica}.tsv"
    group:
        "{run}_{case}"
    resources:
        **SITE,
        mem_mb=megabytes("tail"),
        runtime=minutes("tail"),
    params:
        job=settings("tail"),
    shell:
        JOB


rule direct:
    """Sample directly, where stable networks are common enough."""
    input:
        weights="results/{run}/cases/{case}/weights.parquet",
        stamp=stamp("direct"),
    output:
        direct="results/{run}/cases/{case}/direct.parquet",
    log:
        "results/{run}/logs/direct/{case}.log",
    benchmark:
        "results/{run}/timings/direct/{case}.tsv"
    group:
        "{run}_{case}"
    resources:
        **SITE,
        mem_mb=megabytes("direct"),
        runtime=minutes("direct"),
    params:
        job=settings("direct"),
    shell:
        JOB


rule descents:
    """Go by splitting from the prior, where direct sampling finds too few stable networks."""
    input:
        weights="results/{run}/cases/{case}/weights.parquet",
        direct="results/{run}/cases/{case}/direct.parquet",
        stamp=stamp("descents"),
    output:
        descents="results/{run}/cases/{case}/descents.parquet",
        late_direct="results/{run}/cases/{case}/late_direct.parquet",
    log:
        "results/{run}/logs/descents/{case}.log",
    benchmark:
        "results/{run}/timings/descents/{case}.tsv"
    group:
        "{run}_{case}"
    resources:
        **SITE,
        mem_mb=megabytes("descents"),
        runtime=minutes("descents"),
    params:
        job=settings("descents"),
    shell:
        JOB
