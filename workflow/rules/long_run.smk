# Whether networks with λ < 0 stay stable, and how far from the edge those lie that do.


rule long_orbits:
    """Measure λ over the long run, for a sample of one case's networks with λ < 0."""
    input:
        samples=each("results/{run}/cases/{case}/samples/{replica}.parquet"),
        stamp=stamp("long_orbits"),
    output:
        long_orbits="results/{run}/cases/{case}/long_orbits.parquet",
    log:
        "results/{run}/logs/long_orbits/{case}.log",
    benchmark:
        "results/{run}/timings/long_orbits/{case}.tsv"
    group:
        "{run}_{case}"
    resources:
        **SITE,
        mem_mb=megabytes("long_orbits"),
        runtime=minutes("long_orbits"),
    params:
        job=settings("long_orbits"),
    shell:
        JOB


rule long_run:
    """Tabulate the shares of them that stay stable, are marginal, and are chaotic."""
    input:
        stable_fraction="results/{run}/tables/stable_fraction.parquet",
        long_orbits=each("results/{run}/cases/{case}/long_orbits.parquet"),
        stamp=stamp("long_run"),
    output:
        long_run="results/{run}/tables/long_run.parquet",
    log:
        "results/{run}/logs/long_run.log",
    benchmark:
        "results/{run}/timings/long_run.tsv"
    localrule: True
    resources:
        mem_mb=2000,
    params:
        job=settings("long_run"),
    shell:
        JOB


rule draw_long_run:
    """Draw what λ < 0 means in the long run."""
    input:
        long_run="results/{run}/tables/long_run.parquet",
        stamp=stamp("draw_long_run"),
    output:
        png=report(
            "results/{run}/figures/long_run.png",
            caption="../report/long_run.rst",
            category="Figures",
            labels={"name": "long_run"},
        ),
        pdf="results/{run}/figures/long_run.pdf",
    log:
        "results/{run}/logs/draw_long_run.log",
    benchmark:
        "results/{run}/timings/draw_long_run.tsv"
    localrule: True
    resources:
        mem_mb=2000,
    params:
        job=settings("draw_long_run"),
    shell:
        JOB


rule horizon:
    """Follow one replica's measured networks for long, and measure γ at longer horizons."""
    input:
        samples=each("results/{run}/cases/{case}/samples/{replica}.parquet"),
        gamma="results/{run}/cases/{case}/gamma/{replica}.parquet",
        stamp=stamp("horizon"),
    output:
        lasting="results/{run}/cases/{case}/lasting/{replica}.parquet",
        horizon="results/{run}/cases/{case}/horizon/{replica}.parquet",
    log:
        "results/{run}/logs/horizon/{case}/{replica}.log",
    benchmark:
        "results/{run}/timings/horizon/{case}/{replica}.tsv"
    group:
        "{run}_{case}"
    resources:
        **SITE,
        mem_mb=megabytes("horizon"),
        runtime=minutes("horizon"),
    params:
        job=settings("horizon"),
    shell:
        JOB


rule edge_orbits:
    """Measure the long run and γ of a sample of one case's networks with λ < 0."""
    input:
        weights="results/{run}/cases/{case}/weights.parquet",
        samples=each("results/{run}/cases/{case}/samples/{replica}.parquet"),
        tail_samples=each("results/{run}/cases/{case}/tail_samples/{replica}.parquet"),
        stamp=stamp("edge_orbits"),
    output:
        edge_orbits="results/{run}/cases/{case}/edge_orbits.parquet",
    log:
        "results/{run}/logs/edge_orbits/{case}.log",
    benchmark:
        "results/{run}/timings/edge_orbits/{case}.tsv"
    group:
        "{run}_{case}"
    resources:
        **SITE,
        mem_mb=megabytes("edge_orbits"),
        runtime=minutes("edge_orbits"),
    params:
        job=settings("edge_orbits"),
    shell:
        JOB


rule edge_distance:
    """Tabulate how far from the edge those lie that stay stable, and the law of that in N."""
    input:
        stable_fraction="results/{run}/tables/stable_fraction.parquet",
        edge_orbits=each("results/{run}/cases/{case}/edge_orbits.parquet"),
        stamp=stamp("edge_distance"),
    output:
        edge_distance="results/{run}/tables/edge_distance.parquet",
        edge_scaling="results/{run}/tables/edge_scaling.parquet",
        edge_profile="results/{run}/tables/edge_profile.parquet",
    log:
        "results/{run}/logs/edge_distance.log",
    benchmark:
        "results/{run}/timings/edge_distance.tsv"
    localrule: True
    resources:
        mem_mb=2000,
    params:
        job=settings("edge_distance"),
    shell:
        JOB


rule draw_edge_distance:
    """Draw the distance from the edge against N, and its distribution."""
    input:
        edge_distance="results/{run}/tables/edge_distance.parquet",
        edge_scaling="results/{run}/tables/edge_scaling.parquet",
        edge_profile="results/{run}/tables/edge_profile.parquet",
        stamp=stamp("draw_edge_distance"),
    output:
        png=report(
            "results/{run}/figures/edge_distance.png",
            caption="../report/edge_distance.rst",
            category="Figures",
            labels={"name": "edge_distance"},
        ),
        pdf="results/{run}/figures/edge_distance.pdf",
    log:
        "results/{run}/logs/draw_edge_distance.log",
    benchmark:
        "results/{run}/timings/draw_edge_distance.tsv"
    localrule: True
    resources:
        mem_mb=2000,
    params:
        job=settings("draw_edge_distance"),
    shell:
        JOB
