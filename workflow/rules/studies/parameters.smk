# Does the result need fine tuning?


rule parameters:
    input:
        lambda wildcards: pipeline.targets("parameters"),


rule parameters_tables:
    """Tabulate P(λ<0) and the place of the small-γ networks, over a and ε."""
    input:
        stable_fraction="results/{run}/tables/stable_fraction.parquet",
        small_gamma="results/{run}/tables/small_gamma.parquet",
        stamp=stamp("parameters_tables"),
    output:
        parameters="results/{run}/tables/parameters.parquet",
        parameters_claims="results/{run}/tables/parameters_claims.parquet",
    log:
        "results/{run}/logs/parameters_tables.log",
    benchmark:
        "results/{run}/timings/parameters_tables.tsv"
    localrule: True
    resources:
        mem_mb=2000,
    params:
        job=settings("parameters_tables"),
    shell:
        JOB


rule draw_parameters:
    """Draw the phase map, and the map of the small-γ networks."""
    input:
        parameters="results/{run}/tables/parameters.parquet",
        stamp=stamp("draw_parameters"),
    output:
        png=report(
            "results/{run}/figures/parameters.png",
            caption="../../report/parameters.rst",
            category="Studies",
            labels={"name": "parameters"},
        ),
        pdf="results/{run}/figures/parameters.pdf",
    log:
        "results/{run}/logs/draw_parameters.log",
    benchmark:
        "results/{run}/timings/draw_parameters.tsv"
    localrule: True
    resources:
        mem_mb=2000,
    params:
        job=settings("draw_parameters"),
    shell:
        JOB
