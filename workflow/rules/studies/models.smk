# Does the result depend on the map?


rule models:
    input:
        lambda wildcards: pipeline.targets("models"),


rule collect:
    """Draw networks of one case, and measure λ, and for the stable ones γ and the long run."""
    input:
        stamp=stamp("collect"),
    output:
        collected="results/{run}/cases/{case}/collected.parquet",
    log:
        "results/{run}/logs/collect/{case}.log",
    benchmark:
        "results/{run}/timings/collect/{case}.tsv"
    group:
        "{run}_{case}"
    resources:
        **SITE,
        mem_mb=megabytes("collect"),
        runtime=minutes("collect"),
    params:
        job=settings("collect"),
    shell:
        JOB


rule periods:
    """Find the period at which each of those stable networks ends."""
    input:
        collected="results/{run}/cases/{case}/collected.parquet",
        stamp=stamp("periods"),
    output:
        periods="results/{run}/cases/{case}/periods.parquet",
    log:
        "results/{run}/logs/periods/{case}.log",
    benchmark:
        "results/{run}/timings/periods/{case}.tsv"
    group:
        "{run}_{case}"
    resources:
        **SITE,
        mem_mb=megabytes("periods"),
        runtime=minutes("periods"),
    params:
        job=settings("periods"),
    shell:
        JOB


rule models_tables:
    """Tabulate each map's phase, where its robust networks lie, and how N moves them."""
    input:
        stable_fraction="results/{run}/tables/stable_fraction.parquet",
        jackknife="results/{run}/tables/jackknife.parquet",
        gamma=each("results/{run}/cases/{case}/gamma/{replica}.parquet"),
        direct_gamma=each("results/{run}/cases/{case}/direct_gamma.parquet"),
        edge_orbits=each("results/{run}/cases/{case}/edge_orbits.parquet"),
        collected=each("results/{run}/cases/{case}/collected.parquet"),
        periods=each("results/{run}/cases/{case}/periods.parquet"),
        stamp=stamp("models_tables"),
    output:
        models="results/{run}/tables/models.parquet",
        models_claims="results/{run}/tables/models_claims.parquet",
        oscillation="results/{run}/tables/oscillation.parquet",
    log:
        "results/{run}/logs/models_tables.log",
    benchmark:
        "results/{run}/timings/models_tables.tsv"
    localrule: True
    resources:
        mem_mb=2000,
    params:
        job=settings("models_tables"),
    shell:
        JOB


rule draw_models:
    """Draw each map's stability and robust networks against N."""
    input:
        models="results/{run}/tables/models.parquet",
        stamp=stamp("draw_models"),
    output:
        png=report(
            "results/{run}/figures/models.png",
            caption="../../report/models.rst",
            category="Studies",
            labels={"name": "models"},
        ),
        pdf="results/{run}/figures/models.pdf",
    log:
        "results/{run}/logs/draw_models.log",
    benchmark:
        "results/{run}/timings/draw_models.tsv"
    localrule: True
    resources:
        mem_mb=2000,
    params:
        job=settings("draw_models"),
    shell:
        JOB


rule draw_oscillation:
    """Draw where the robust networks lie that have stopped, and those that have to oscillate."""
    input:
        oscillation="results/{run}/tables/oscillation.parquet",
        stamp=stamp("draw_oscillation"),
    output:
        png=report(
            "results/{run}/figures/oscillation.png",
            caption="../../report/oscillation.rst",
            category="Studies",
            labels={"name": "oscillation"},
        ),
        pdf="results/{run}/figures/oscillation.pdf",
    log:
        "results/{run}/logs/draw_oscillation.log",
    benchmark:
        "results/{run}/timings/draw_oscillation.tsv"
    localrule: True
    resources:
        mem_mb=2000,
    params:
        job=settings("draw_oscillation"),
    shell:
        JOB
