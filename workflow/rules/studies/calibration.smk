# Do the quoted errors match the scatter between seeds?


rule calibration:
    input:
        lambda wildcards: pipeline.targets("calibration"),


rule repeat:
    """Sample one case again, under another seed."""
    input:
        stamp=stamp("repeat"),
    output:
        repeat="results/{run}/cases/{case}/repeat/{replica}.parquet",
        repeat_density="results/{run}/cases/{case}/repeat_density/{replica}.parquet",
    log:
        "results/{run}/logs/repeat/{case}/{replica}.log",
    benchmark:
        "results/{run}/timings/repeat/{case}/{replica}.tsv"
    group:
        "repeat"
    resources:
        **SITE,
        mem_mb=megabytes("repeat"),
        runtime=minutes("repeat"),
    params:
        job=settings("repeat"),
    shell:
        JOB


rule drawn:
    """Estimate D(λ) by direct sampling."""
    input:
        stamp=stamp("drawn"),
    output:
        drawn="results/{run}/cases/{case}/drawn.parquet",
    log:
        "results/{run}/logs/drawn/{case}.log",
    benchmark:
        "results/{run}/timings/drawn/{case}.tsv"
    group:
        "{run}_{case}"
    resources:
        **SITE,
        mem_mb=megabytes("drawn"),
        runtime=minutes("drawn"),
    params:
        job=settings("drawn"),
    shell:
        JOB


rule calibration_tables:
    """Tabulate the scatter between seeds, against the quoted errors."""
    input:
        repeat=each("results/{run}/cases/{case}/repeat/{replica}.parquet"),
        repeat_density=each("results/{run}/cases/{case}/repeat_density/{replica}.parquet"),
        drawn=each("results/{run}/cases/{case}/drawn.parquet"),
        stamp=stamp("calibration_tables"),
    output:
        calibration="results/{run}/tables/calibration.parquet",
        calibration_density="results/{run}/tables/calibration_density.parquet",
        calibration_claims="results/{run}/tables/calibration_claims.parquet",
    log:
        "results/{run}/logs/calibration_tables.log",
    benchmark:
        "results/{run}/timings/calibration_tables.tsv"
    localrule: True
    resources:
        mem_mb=2000,
    params:
        job=settings("calibration_tables"),
    shell:
        JOB


rule draw_calibration:
    """Draw the estimates of every seed."""
    input:
        calibration="results/{run}/tables/calibration.parquet",
        calibration_density="results/{run}/tables/calibration_density.parquet",
        stamp=stamp("draw_calibration"),
    output:
        png=report(
            "results/{run}/figures/calibration.png",
            caption="../../report/calibration.rst",
            category="Studies",
            labels={"name": "calibration"},
        ),
        pdf="results/{run}/figures/calibration.pdf",
    log:
        "results/{run}/logs/draw_calibration.log",
    benchmark:
        "results/{run}/timings/draw_calibration.tsv"
    localrule: True
    resources:
        mem_mb=2000,
    params:
        job=settings("draw_calibration"),
    shell:
        JOB
