# Do the laws of Figure 2 go on past the paper's sizes?


rule large:
    input:
        lambda wildcards: pipeline.targets("large"),


rule large_tables:
    """Tabulate the largest sizes against the laws fitted to the rest."""
    input:
        stable_fraction="results/{run}/tables/stable_fraction.parquet",
        cross_check="results/{run}/tables/cross_check.parquet",
        stamp=stamp("large_tables"),
    output:
        large="results/{run}/tables/large.parquet",
        large_claims="results/{run}/tables/large_claims.parquet",
    log:
        "results/{run}/logs/large_tables.log",
    benchmark:
        "results/{run}/timings/large_tables.tsv"
    localrule: True
    resources:
        mem_mb=2000,
    params:
        job=settings("large_tables"),
    shell:
        JOB


rule draw_large:
    """Draw Figure 2, extended."""
    input:
        large="results/{run}/tables/large.parquet",
        stamp=stamp("draw_large"),
    output:
        png=report(
            "results/{run}/figures/large.png",
            caption="../../report/large.rst",
            category="Studies",
            labels={"name": "large"},
        ),
        pdf="results/{run}/figures/large.pdf",
    log:
        "results/{run}/logs/draw_large.log",
    benchmark:
        "results/{run}/timings/draw_large.tsv"
    localrule: True
    resources:
        mem_mb=2000,
    params:
        job=settings("draw_large"),
    shell:
        JOB
