# Does robustness put real gene networks at the edge?


rule survey:
    input:
        lambda wildcards: pipeline.targets("survey"),


rule selection:
    """Measure one model, a null of it, and that null after selection for robustness."""
    input:
        stamp=stamp("selection"),
    output:
        selected="results/{run}/cases/{case}/selected.parquet",
    log:
        "results/{run}/logs/selection/{case}.log",
    benchmark:
        "results/{run}/timings/selection/{case}.tsv"
    group:
        "{run}_{case}"
    resources:
        **SITE,
        mem_mb=megabytes("selection"),
        runtime=minutes("selection"),
    params:
        job=settings("selection"),
    shell:
        JOB


rule ensembles:
    """Sample random rules on one wiring, with and without its function and its robustness."""
    input:
        stamp=stamp("ensembles"),
    output:
        chains="results/{run}/cases/{case}/chains.parquet",
    log:
        "results/{run}/logs/ensembles/{case}.log",
    benchmark:
        "results/{run}/timings/ensembles/{case}.tsv"
    group:
        "{run}_{case}"
    resources:
        **SITE,
        mem_mb=megabytes("ensembles"),
        runtime=minutes("ensembles"),
    params:
        job=settings("ensembles"),
    shell:
        JOB


rule survey_tables:
    """Tabulate medians over the models, with errors from their families, and the verdicts."""
    input:
        selected=each("results/{run}/cases/{case}/selected.parquet"),
        chains=each("results/{run}/cases/{case}/chains.parquet"),
        wirings="results/{run}/tables/wirings.parquet",
        nodes="results/{run}/tables/nodes.parquet",
        stamp=stamp("survey_tables"),
    output:
        survey="results/{run}/tables/survey.parquet",
        survey_models="results/{run}/tables/survey_models.parquet",
        survey_ensembles="results/{run}/tables/survey_ensembles.parquet",
        survey_claims="results/{run}/tables/survey_claims.parquet",
    log:
        "results/{run}/logs/survey_tables.log",
    benchmark:
        "results/{run}/timings/survey_tables.tsv"
    localrule: True
    resources:
        mem_mb=2000,
    params:
        job=settings("survey_tables"),
    shell:
        JOB


rule draw_survey:
    """Draw real models, their nulls, and the ensembles."""
    input:
        survey="results/{run}/tables/survey.parquet",
        survey_models="results/{run}/tables/survey_models.parquet",
        survey_ensembles="results/{run}/tables/survey_ensembles.parquet",
        stamp=stamp("draw_survey"),
    output:
        png=report(
            "results/{run}/figures/survey.png",
            caption="../../report/survey.rst",
            category="Studies",
            labels={"name": "survey"},
        ),
        pdf="results/{run}/figures/survey.pdf",
    log:
        "results/{run}/logs/draw_survey.log",
    benchmark:
        "results/{run}/timings/draw_survey.tsv"
    localrule: True
    resources:
        mem_mb=2000,
    params:
        job=settings("draw_survey"),
    shell:
        JOB
